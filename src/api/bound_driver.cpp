#include "api/bound_driver.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "api/session.hpp"
#include "api/summary.hpp"
#include "cluster/communicator.hpp"
#include "cluster/resources.hpp"
#include "cluster/threads.hpp"
#include "model/stopwatch.hpp"
#include "search/checkpoint_schedule.hpp"

namespace qap {
namespace {

constexpr double kProgressSeconds = 1;

// The root as earlier runs have left it.
Node saved_root(const Snapshot& start, const std::string& path) {
  if (start.open.size() != 1 || !start.open.pairs.empty() || start.unproved) {
    throw InputError(fmt::format(
        "checkpoint {} holds a search that has left the root: use another file, or qap resume",
        path));
  }
  Node root;
  start.open.for_each([&](const Node& node) { root = node; });
  root.bound = std::min(root.bound, start.incumbent.cost);
  return root;
}

// Shows and saves what the bound publishes.
class RootRun {
 public:
  RootRun(const Request& request, Session& session, int threads, Clock::time_point began)
      : request_(request),
        session_(session),
        began_(began),
        schedule_(request.checkpoint.empty() ? kInfinity : session.task().checkpoint_seconds),
        root_(saved_root(session.start(), request.checkpoint)),
        snapshot_(std::move(session.start())),
        earlier_(snapshot_.usage),
        deadline_(std::min(request.limits.seconds_after(earlier_.wall_seconds),
                           request.limits.allocation_seconds)) {
    ++snapshot_.runs;
    snapshot_.workers = threads;
  }

  const Node& root() const { return root_; }
  bool over() const {
    return seconds() >= deadline_ || (request_.cancelled && request_.cancelled());
  }
  bool save_due() const { return schedule_.due(seconds(), false); }

  void follow(const BoundProgress& progress) {
    // A bound in progress has no record yet, so under a proof it is only shown.
    published_ = std::max(published_, progress.value);
    raise(session_.proof().run().empty() ? progress.value : -kInfinity, progress.warm_start);
    if (request_.on_progress && seconds() - shown_ >= kProgressSeconds) {
      shown_ = seconds();
      request_.on_progress(
          to_progress({point(), 0, progress.iterations}, session_.instance(), false));
    }
    if (save_due()) save();
  }

  // Returns what was lost, if the checkpoint could not be written.
  std::string finish(const RootBound& bound) {
    raise(bound.value, bound.warm_start);
    snapshot_.statistics.work += bound.work;
    save();
    return session_.close(snapshot_);
  }

 private:
  double seconds() const { return seconds_since(began_); }

  void raise(double value, const std::shared_ptr<const WarmStart>& warm_start) {
    root_.bound = std::max(root_.bound, value);
    if (warm_start) root_.warm_start = warm_start;
  }

  HistoryPoint point() const {
    return {.seconds = earlier_.wall_seconds + seconds(),
            .open_nodes = 1,
            .incumbent = snapshot_.incumbent.cost,
            .lower_bound = std::max(root_.bound, published_),
            .busy_workers = static_cast<double>(snapshot_.workers),
            .workers = snapshot_.workers,
            .run = snapshot_.runs - 1};
  }

  void save() {
    const double began = seconds();
    snapshot_.open = {};
    snapshot_.open.push_back(root_);
    snapshot_.history.push_back(point());
    snapshot_.usage.wall_seconds = earlier_.wall_seconds + began;
    snapshot_.usage.cpu_seconds =
        earlier_.cpu_seconds + process_cpu_seconds() - cpu_seconds_before_;
    session_.save(snapshot_);
    schedule_.record(began, seconds());
  }

  const Request& request_;
  Session& session_;
  Clock::time_point began_;
  CheckpointSchedule schedule_;
  Node root_;
  Snapshot snapshot_;
  Usage earlier_;
  double deadline_;
  double cpu_seconds_before_ = process_cpu_seconds();
  double shown_ = 0;
  double published_ = -kInfinity;
};

class RootControl : public Control {
 public:
  RootControl(RootRun& run, Team& team) : run_(run), team_(team) {}

  bool cancelled() const override { return run_.over(); }
  Team* team() const override { return &team_; }
  void publish(const BoundProgress& progress) const override { run_.follow(progress); }
  bool wants_warm_start() const override { return run_.save_due(); }

 private:
  RootRun& run_;
  Team& team_;
};

}  // namespace

BoundSummary drive_bound(Request request, BoundKind kind, const BoundOptions& options) {
  const Clock::time_point began = Clock::now();
  if (!proves(kind) && !(request.checkpoint.empty() && request.proof.empty())) {
    throw InputError(fmt::format(
        "{} is not a bound, so no checkpoint can keep it, and it has no proof", name_of(kind)));
  }
  validate_limits(request);
  request.choose_settings = nullptr;  // they are for a search that goes on from the checkpoint
  const Allowance allowance = find_allowance(request.limits, Communicator());
  Session session(request, allowance.bytes);
  session.announce();
  RootRun run(request, session, allowance.threads, began);
  for (const std::string& note : allowance.notes) request.warn(note);

  Team team;
  const auto helpers = start_helpers(team, allowance.threads - 1);
  const Node saved = run.root();
  std::optional<proof::Log> log;
  if (!session.proof().run().empty()) log.emplace(session.proof().run(), 0);
  RootBound bound = root_bound(session.instance(),
                               {kind, options, allowance.bytes, saved.warm_start.get(),
                                session.task().settings.use_symmetry, log ? &*log : nullptr},
                               RootControl(run, team));
  if (log) log->sync();
  const bool from_checkpoint = saved.bound > bound.value;
  bound.value = std::max(bound.value, saved.bound);
  return {session.task().problem, bound, from_checkpoint, allowance.threads, run.finish(bound)};
}

}  // namespace qap
