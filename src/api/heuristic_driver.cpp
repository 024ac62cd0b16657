#include "api/heuristic_driver.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <future>

#include "api/broadcast.hpp"
#include "cluster/resources.hpp"
#include "heuristics/parallel.hpp"
#include "model/stopwatch.hpp"

namespace qap {
namespace {

// How often the ranks compare notes: seldom enough to cost nothing, and soon enough for a user.
constexpr std::chrono::milliseconds kPollInterval{50};
constexpr double kSecondsBetweenReports = 0.5;

// With no limit given: under a second at size 12, and the full ten from size 45.
double default_seconds(int size) { return std::min(size * size / 200.0, 10.0); }

// Joins this rank's searching threads to the calling thread, which talks to the other ranks.
class Watch : public Control {
 public:
  Watch(const Request& request, const Instance& instance, Clock::time_point began, double deadline)
      : request_(request), instance_(instance), began_(began), deadline_(deadline) {}

  bool cancelled() const override { return stopped_ || seconds_since(began_) >= deadline_; }
  void offer(std::span<const int> permutation) override { best_ = instance_.cost(permutation); }

  // Collective. Returns once every rank's search has ended; a cancellation or the target ends all.
  Ending follow(const std::future<HeuristicResult>& search, double target, int workers,
                Communicator& ranks) try {
    bool interrupted = false;
    for (bool running = true; running;) {
      const bool done = search.wait_for(kPollInterval) == std::future_status::ready;
      const double best = ranks.best({{}, best_}).cost;
      if (ranks.any(request_.cancelled && request_.cancelled())) interrupted = true;
      if (interrupted || best <= target) stopped_ = true;
      running = ranks.any(!done);
      if (running && request_.on_progress && ranks.rank() == 0) report(best, workers);
    }
    if (interrupted) return Ending::cancelled;
    return seconds_since(began_) >= deadline_ ? Ending::time_limit : Ending::finished;
  } catch (...) {
    stopped_ = true;
    throw;
  }

  Progress progress(double cost, int workers) const {
    return {.objective = instance_.to_objective(cost),
            .bound = instance_.to_objective(-kInfinity),
            .gap_percent = kInfinity,
            .workers = workers,
            .busy_workers = workers,
            .wall_seconds = seconds_since(began_)};
  }

 private:
  void report(double best, int workers) {
    const double now = seconds_since(began_);
    if (best >= reported_ || now < next_report_) return;
    request_.on_progress({progress(best, workers), ProgressEvent::incumbent});
    reported_ = best;
    next_report_ = now + kSecondsBetweenReports;
  }

  const Request& request_;
  const Instance& instance_;
  Clock::time_point began_;
  double deadline_;
  std::atomic<bool> stopped_ = false;
  std::atomic<double> best_ = kInfinity;
  double reported_ = kInfinity;
  double next_report_ = 0;
};

double cost_that_meets(std::optional<double> target, const Instance& instance) {
  if (!target) return -kInfinity;
  const double cost = instance.from_objective(*target);
  return instance.integral() ? cost : cost + kRelativeTolerance * std::abs(cost);
}

}  // namespace

HeuristicSummary drive_heuristic(const Request& request, std::optional<double> target,
                                 Communicator& ranks) {
  const Clock::time_point began = Clock::now();
  const double cpu_seconds_before = process_cpu_seconds();
  Settings settings;
  Problem problem;
  Permutation start;
  ranks.agree([&] {
    validate_limits(request);
    if (request.choose_settings) request.choose_settings(settings);
    if (ranks.rank() != 0) return;
    problem = request.read_problem();
    if (request.read_start) start = request.read_start(problem);
    if (request.on_start) request.on_start({problem, settings});
  });
  broadcast(problem, ranks);
  const Instance instance(problem);
  HeuristicJob job{.settings = settings.heuristic,
                   .seed = settings.seed,
                   .threads = worker_threads(request.limits.threads, ranks),
                   .rank = ranks.rank(),
                   .start = {},
                   .target = cost_that_meets(target, instance)};
  if (!start.empty()) job.start = to_incumbent(problem, instance, start).permutation;
  const std::string note = crowding_note(job.threads);
  if (!note.empty() && ranks.rank() == 0) request.warn(note);
  double deadline = request.limits.seconds;
  if (deadline == kInfinity && job.settings.iterations == 0) {
    deadline = seconds_since(began) + default_seconds(instance.size);
  }

  const int workers = static_cast<int>(ranks.sum(job.threads));
  Watch watch(request, instance, began, deadline);
  auto search = std::async(std::launch::async, [&] { return run_heuristic(instance, job, watch); });
  HeuristicSummary summary;
  summary.ending = watch.follow(search, job.target, workers, ranks);
  HeuristicResult own;
  ranks.agree([&] { own = search.get(); });

  const Solution best = ranks.best({own.permutation, own.cost});
  static_cast<Progress&>(summary) = watch.progress(best.cost, workers);
  summary.status = Status::heuristic;
  summary.permutation = instance.to_problem(best.permutation);
  summary.objective = cost(problem, summary.permutation);
  summary.cpu_seconds = ranks.sum(process_cpu_seconds() - cpu_seconds_before);
  summary.iterations = ranks.sum(own.iterations);
  summary.reached_target = best.cost <= job.target;
  return summary;
}

}  // namespace qap
