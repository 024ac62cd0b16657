#include "api/session.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <exception>
#include <system_error>
#include <utility>

#include "model/placements.hpp"
#include "node/policy.hpp"

namespace qap {
namespace {

// Of the memory, for the warm starts that are read back: about the master's share.
constexpr std::size_t kMemoryPerWarmStartByte = 7;

HistoryPoint extent_of(const Snapshot& snapshot) {
  return {.seconds = snapshot.usage.wall_seconds,
          .nodes = snapshot.statistics.nodes(),
          .incumbent = snapshot.incumbent.cost};
}

bool same_linear_cost(const Matrix& a, const Matrix& b) {
  const auto is_zero = [](const Matrix& matrix) {
    return std::ranges::all_of(matrix, [](double x) { return x == 0; });
  };
  return a == b || (is_zero(a) && is_zero(b));
}

void require_same_problem(const Problem& given, const Problem& stored, const std::string& path) {
  const auto refuse = [&](const char* difference) {
    throw InputError(fmt::format(
        "checkpoint {} holds {}: use another checkpoint file, or resume that one as it is", path,
        difference));
  };
  if (given.flow != stored.flow || given.distance != stored.distance ||
      !same_linear_cost(given.linear, stored.linear)) {
    refuse("a different problem");
  }
  if (given.maximize != stored.maximize) {
    refuse(stored.maximize ? "a search in the other objective sense (maximize)"
                           : "a search in the other objective sense (minimize)");
  }
  if (set_of(given.fixed) != set_of(stored.fixed)) refuse("a search with different fixings");
  if (set_of(given.forbidden) != set_of(stored.forbidden)) {
    refuse("a search with different forbidden pairs");
  }
}

// A finished search can be reported without the claim, so its failure is handed back for later.
std::exception_ptr try_claim(CheckpointStore& store) {
  try {
    store.claim();
    return nullptr;
  } catch (const InputError&) {
    return std::current_exception();
  }
}

}  // namespace

Session::Session(const Request& request, std::size_t memory_bytes) : request_(request) {
  task_.checkpoint_seconds = kDefaultCheckpointSeconds;
  if (request.read_problem) {
    task_.problem = request.read_problem();
    task_.source = request.source;
    instance_.emplace(task_.problem);
  } else if (request.checkpoint.empty()) {
    throw InputError("there is no checkpoint to resume: name its file");
  }

  std::exception_ptr unclaimed;
  if (!request.checkpoint.empty()) {
    store_.emplace(request.checkpoint, request.on_warning);
    unclaimed = try_claim(*store_);
    if (!request.read_problem || !store_->vacant()) adopt(store_->read());
  }
  const bool improved = use_start_solution();
  const bool idle = start_.finished() && !improved;
  if (unclaimed && !idle) std::rethrow_exception(unclaimed);
  if (!start_.finished()) choose_settings();
  proof_.emplace(request, task_, *instance_, start_);
  if (idle) return;
  if (resumed_ && !start_.finished()) {
    store_->read_warm_starts(*instance_, start_, memory_bytes / kMemoryPerWarmStartByte);
  }
  if (store_ && (improved || !store_->current())) save_start();
  on_disk_ = extent_of(start_);
}

void Session::adopt(Checkpoint checkpoint) {
  Problem& stored = checkpoint.task.problem;
  if (request_.read_problem) {
    const Problem& given = task_.problem;
    require_same_problem(given, stored, request_.checkpoint);
    if (!given.facility_labels.empty()) stored.facility_labels = given.facility_labels;
    if (!given.location_labels.empty()) stored.location_labels = given.location_labels;
  } else {
    instance_.emplace(stored);
  }
  if (!request_.source.empty()) checkpoint.task.source = request_.source;
  task_ = std::move(checkpoint.task);
  start_ = std::move(checkpoint.snapshot);
  resumed_ = true;
}

bool Session::use_start_solution() {
  if (!request_.read_start) return false;
  Solution given = to_incumbent(task_.problem, *instance_, request_.read_start(task_.problem));
  if (!(given.cost < start_.incumbent.cost)) return false;
  start_.incumbent = std::move(given);
  return true;
}

void Session::choose_settings() {
  if (request_.choose_settings) request_.choose_settings(task_.settings);
  if (request_.checkpoint_seconds > 0) task_.checkpoint_seconds = request_.checkpoint_seconds;
  require_search_bound(task_.settings.bound);
  if (start_.unproved && proves(task_.settings.bound)) {
    request_.warn(
        "an earlier run of this search used a method that proves nothing, so neither can this one");
  }
  start_.unproved = start_.unproved_with(task_.settings);
}

void Session::save_start() {
  try {
    store_->write(task_, *instance_, start_);
  } catch (const std::system_error& error) {
    throw InputError(store_->cannot_write(error));
  }
}

void Session::announce() const {
  if (!request_.on_start) return;
  request_.on_start({.problem = task_.problem,
                     .settings = task_.settings,
                     .resumed = resumed_,
                     .nodes = start_.statistics.nodes(),
                     .open_nodes = static_cast<std::int64_t>(start_.open.size())});
}

bool Session::save(const Snapshot& snapshot) {
  if (!store_) return false;
  written_ = true;
  proof_.value().measure();
  try {
    store_->write(task_, *instance_, snapshot);
  } catch (const std::system_error& error) {
    if (failure_.empty()) request_.warn(store_->cannot_write(error) + "; the last good one stays");
    failure_ = store_->cannot_write(error);
    return false;
  }
  if (!failure_.empty()) {
    request_.warn(fmt::format("checkpoint {} is being written again", request_.checkpoint));
  }
  failure_.clear();
  on_disk_ = extent_of(snapshot);
  proof().claim(snapshot);
  return true;
}

std::string Session::close(const Snapshot& snapshot) {
  proof().claim(snapshot);
  if (written_ && failure_.empty()) store_->flush_warm_starts(*instance_, snapshot);
  if (failure_.empty() || snapshot.finished()) return "";
  const HistoryPoint now = extent_of(snapshot);
  return fmt::format("{}; it lacks the last {:.1f} s of the search, with {} nodes{}", failure_,
                     now.seconds - on_disk_.seconds, now.nodes - on_disk_.nodes,
                     now.incumbent < on_disk_.incumbent ? " and the best solution" : "");
}

void Session::require_claim() const {
  if (store_) store_->require_claim();
}

}  // namespace qap
