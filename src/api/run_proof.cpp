#include "api/run_proof.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <stdexcept>

namespace qap {

namespace fs = std::filesystem;

RunProof::RunProof(const Request& request, Task& task, const Instance& instance,
                   const Snapshot& start)
    : request_(request), task_(task), instance_(instance) {
  if (request.proof.empty() && task.proof.folder.empty()) return;
  try {
    open(start);
    run_ = folder_.value().begin_run();
    task.proof.id = folder_.value().id();
    claim(start);
  } catch (const std::runtime_error& error) {
    // A finished search is reported even if its proof has been taken away.
    if (!start.finished() || !request.proof.empty()) throw InputError(error.what());
    folder_.reset();
    request_.warn(error.what());
  }
}

void RunProof::open(const Snapshot& start) {
  if (!proves(task_.settings.bound) || start.unproved) {
    throw InputError(fmt::format("{} is not a bound, so it can give no proof", name_of(kCr1Local)));
  }
  const bool under_way = start.runs > 0;
  if (under_way && task_.proof.folder.empty()) {
    throw InputError(fmt::format(
        "checkpoint {} holds a search that has written no proof so far: start a new one",
        request_.checkpoint));
  }
  fs::path base;
  if (!request_.checkpoint.empty()) {
    base = fs::weakly_canonical(fs::absolute(request_.checkpoint)).parent_path();
  }
  const fs::path path =
      request_.proof.empty() ? base / task_.proof.folder : fs::path(request_.proof);
  const proof::Folder& folder =
      folder_.emplace(path, task_.problem, instance_, task_.settings.use_symmetry);
  const bool ours = !task_.proof.id.empty() && folder.id() == task_.proof.id;
  if (under_way && !ours) {
    throw InputError(fmt::format(
        "{} does not hold the proof that checkpoint {} has begun: name the folder that does",
        path.string(), request_.checkpoint));
  }
  if (!ours && folder.proves_something()) {
    throw InputError(fmt::format(
        "{} holds the proof of another search: remove it, or name another folder", path.string()));
  }
  // Only a warning, since a power cut may take records on which nothing rests.
  if (under_way && folder.record_bytes() < task_.proof.bytes) {
    request_.warn(fmt::format(
        "{} has lost records since the checkpoint, so the proof may be rejected", path.string()));
  }
  if (!base.empty()) task_.proof.folder = fs::proximate(folder.path(), base);
  if (task_.settings.bound == kCr1) {
    request_.warn(
        "dnn takes the place of cr1, since their certificates are of one size and it needs far "
        "fewer");
    task_.settings.bound = kDnn;
  }
}

void RunProof::measure() {
  if (folder_) task_.proof.bytes = folder_->record_bytes();
}

void RunProof::claim(const Snapshot& snapshot) const {
  if (!folder_) return;
  const Solution& best = snapshot.incumbent;
  folder_->claim(snapshot.lower_bound(instance_),
                 best.found() ? best.permutation : instance_.fallback());
}

}  // namespace qap
