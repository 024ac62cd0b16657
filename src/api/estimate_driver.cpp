#include "api/estimate_driver.hpp"

#include <algorithm>

#include "cluster/layout.hpp"
#include "model/stopwatch.hpp"
#include "node/root_bound.hpp"
#include "search/estimate.hpp"

namespace qap {
namespace {

class RequestControl : public Control {
 public:
  explicit RequestControl(const Request& request) : request_(request) {}

  bool cancelled() const override {
    cancelled_ = cancelled_ || (request_.cancelled && request_.cancelled());
    return cancelled_;
  }

 private:
  const Request& request_;
  mutable bool cancelled_ = false;
};

// So much that the dives' bounds, which get three quarters of it, have what they would in the
// proof.
std::size_t memory_of_a_worker(Limits limits, std::size_t root_bytes, const Communicator& ranks) {
  limits.threads = worker_threads(limits.threads, ranks);
  Communicator alone;
  const Layout layout(limits, root_bytes, alone);
  return (layout.worker_memory(0).bound_bytes / 3 + 1) * 4;
}

}  // namespace

Estimate drive_estimate(const Request& request, const Communicator& ranks) {
  const Clock::time_point began = Clock::now();
  validate_limits(request);
  Settings settings;
  if (request.choose_settings) request.choose_settings(settings);
  const Problem problem = request.read_problem();
  const Instance instance(problem);
  const double incumbent = request.read_start
                               ? to_incumbent(problem, instance, request.read_start(problem)).cost
                               : kInfinity;
  const Limits limits{
      .seconds = std::max(request.limits.seconds - seconds_since(began), 0.0),
      .memory = memory_of_a_worker(request.limits, bytes_at_root(instance, settings), ranks)};
  if (request.on_start) request.on_start({problem, settings});
  RequestControl control(request);
  const Prediction estimate = estimate_proof(instance, settings, limits, control, incumbent);
  if (!estimate.exact && estimate.dives == 0) {
    request.warn("no dive was finished, so the proof may take far longer: allow more time");
  } else if (estimate.hurried) {
    request.warn(
        "bounds were cut short to fit the time limit, so the estimate is rough: allow more time");
  }
  return static_cast<Estimate>(estimate);
}

}  // namespace qap
