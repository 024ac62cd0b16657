#include "heuristics/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <future>
#include <mutex>
#include <vector>

#include "heuristics/heuristic.hpp"
#include "heuristics/random.hpp"

namespace qap {
namespace {

// Keeps the best result of all threads, and takes their calls to the caller's control in turn.
class SharedControl : public Control {
 public:
  SharedControl(const CostModel& model, double target, Control& control)
      : model_(model), target_(target), control_(control) {}

  bool cancelled() const override {
    // If another thread is asking, its answer will do.
    const std::unique_lock lock(mutex_, std::try_to_lock);
    if (lock && control_.cancelled()) stopped_ = true;
    return stopped_;
  }

  void offer(std::span<const int> permutation) override {
    const double cost = model_.cost(permutation);
    const std::lock_guard lock(mutex_);
    if (cost >= result_.cost) return;
    result_.permutation.assign(permutation.begin(), permutation.end());
    result_.cost = cost;
    if (cost <= target_) stopped_ = true;
    control_.offer(permutation);
  }

  void stop() { stopped_ = true; }
  const HeuristicResult& result() const { return result_; }

 private:
  const CostModel& model_;
  double target_;
  Control& control_;
  mutable std::mutex mutex_;
  mutable std::atomic<bool> stopped_ = false;
  HeuristicResult result_;
};

// The first thread of the first rank keeps the job's own seed.
std::uint64_t thread_seed(const HeuristicJob& job, int thread) {
  return job.seed ^ scramble((static_cast<std::uint64_t>(job.rank) << 32) + thread);
}

}  // namespace

HeuristicResult run_heuristic(const CostModel& model, const HeuristicJob& job, Control& control) {
  SharedControl shared(model, job.target, control);
  const auto stop_all_on_error = [&](const auto& work) {
    try {
      return work();
    } catch (...) {
      shared.stop();
      throw;
    }
  };
  const auto search = [&](int thread) {
    return stop_all_on_error([&] {
      Heuristic heuristic(model, job.settings, thread_seed(job, thread), job.start);
      heuristic.run(kUnlimitedMoves, shared, job.target);
      return heuristic.iterations();
    });
  };

  std::vector<std::future<std::int64_t>> others;
  // A future that a failed push_back dropped would wait for its thread before any stop.
  others.reserve(std::max(job.threads, 1));
  stop_all_on_error([&] {
    for (int thread = 1; thread < job.threads; ++thread) {
      others.push_back(std::async(std::launch::async, search, thread));
    }
  });
  std::int64_t iterations = search(0);
  for (auto& other : others) iterations += other.get();
  HeuristicResult result = shared.result();
  result.iterations = iterations;
  return result;
}

}  // namespace qap
