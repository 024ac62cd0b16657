#include "api/library.hpp"

#include <fmt/format.h>

#include <atomic>
#include <thread>

#include "api/blas_loan.hpp"
#include "api/bound_driver.hpp"
#include "api/estimate_driver.hpp"
#include "api/heuristic_driver.hpp"
#include "cluster/communicator.hpp"
#include "qap/bound.hpp"
#include "qap/heuristic.hpp"
#include "qap/mpi.hpp"
#include "search/setting_table.hpp"

namespace qap {
namespace {

BoundKind bound_named(const std::string& name, bool (*suits)(BoundKind)) {
  if (const std::optional<BoundKind> kind = from_name<BoundKind>(name); kind && suits(*kind)) {
    return *kind;
  }
  throw InputError(
      fmt::format("the bound is '{}', but must be {}", name, alternatives(bound_names(suits))));
}

}  // namespace

Request request_of(const Problem* problem, const Options& options) {
  Request request;
  if (problem != nullptr) request.read_problem = [problem] { return *problem; };
  if (!options.start.empty()) request.read_start = [&](const Problem&) { return options.start; };
  request.choose_settings = [&](Settings& settings) {
    if (options.seed) settings.seed = *options.seed;
    if (options.bound) settings.bound = bound_named(*options.bound, can_search);
  };
  request.limits = {.seconds = options.time_limit,
                    .nodes = options.node_limit,
                    .gap_percent = options.gap_percent,
                    .threads = options.threads,
                    .memory = options.memory_limit};
  request.checkpoint = options.checkpoint;
  request.checkpoint_seconds = options.checkpoint_every;
  request.proof = options.proof;
  if (options.on_progress) request.on_progress = std::cref(options.on_progress);
  request.on_warning = options.on_warning;
  request.cancelled = options.cancelled;
  return request;
}

Summary solve_or_resume(MPI_Comm handle, const Problem* problem, const Options& options) {
  const BlasLoan blas;
  Communicator communicator(handle);
  const Request request = request_of(problem, options);
  Summary summary = drive(request, communicator);
  if (!summary.loss.empty()) request.warn(summary.loss);
  return summary;
}

Result solve(MPI_Comm communicator, const Problem& problem, const Options& options) {
  return static_cast<Result>(solve_or_resume(communicator, &problem, options));
}

Result resume(MPI_Comm communicator, const Options& options) {
  return static_cast<Result>(solve_or_resume(communicator, nullptr, options));
}

Result solve(const Problem& problem, const Options& options) {
  return solve(MPI_COMM_NULL, problem, options);
}

Result resume(const Options& options) { return resume(MPI_COMM_NULL, options); }

Result heuristic(const Problem& problem, const Options& options, std::optional<double> target) {
  const BlasLoan blas;
  Communicator alone;
  return static_cast<Result>(drive_heuristic(request_of(&problem, options), target, alone));
}

ProvedBound bound(const Problem& problem, const Options& options) {
  const BlasLoan blas;
  Request request = request_of(&problem, options);
  // The helpers ask too, but the caller's function may only be called on its own thread.
  std::atomic<bool> cancelled = false;
  request.cancelled = [&, caller = std::this_thread::get_id()] {
    if (options.cancelled && std::this_thread::get_id() == caller && options.cancelled()) {
      cancelled = true;
    }
    return cancelled.load();
  };
  const BoundSummary summary =
      drive_bound(request, bound_named(options.bound.value_or("auto"), proves), {});
  if (!summary.loss.empty()) request.warn(summary.loss);
  const Instance instance(problem);
  const RootBound& root = summary.bound;
  return {.value = instance.to_objective(root.value),
          .rounded = instance.to_objective(instance.round_up(root.value)),
          .method = std::string(name_of(root.kind)),
          .iterations = root.iterations,
          .converged = root.converged};
}

Estimate estimate(const Problem& problem, const Options& options) {
  const BlasLoan blas;
  return drive_estimate(request_of(&problem, options), Communicator());
}

}  // namespace qap
