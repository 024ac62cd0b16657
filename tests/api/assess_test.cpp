// heuristic(), bound() and estimate() of the public API.
#include <gmock/gmock.h>

#include <array>
#include <cmath>
#include <thread>

#include "options.hpp"
#include "qap/bound.hpp"
#include "qap/estimate.hpp"
#include "qap/heuristic.hpp"
#include "support/instances.hpp"

extern "C" {
void openblas_set_num_threads(int threads);
int openblas_get_num_threads();
}

namespace qap {
namespace {

using test::quick_options;
using test::refusal;
using testing::HasSubstr;

double slack(double optimum) { return 1e-8 * std::abs(optimum); }

TEST(HeuristicCall, ReachesTheOptimumAsATargetAndProvesNothing) {
  Options options = quick_options();
  options.time_limit = 200;
  for (int seed = 0; seed < 20; ++seed) {
    SCOPED_TRACE(seed);
    const Problem problem = test::varied_problem(5, seed);
    const double optimum = test::brute_force(problem);
    const double sign = problem.maximize ? -1 : 1;
    const Result result = heuristic(problem, options, optimum + sign * slack(optimum));
    EXPECT_EQ(result.status, Status::heuristic);
    EXPECT_NEAR(result.objective, optimum, 2 * slack(optimum));
    EXPECT_EQ(result.objective, cost(problem, result.permutation));
    EXPECT_EQ(result.bound, -sign * INFINITY);
  }
}

TEST(HeuristicCall, EndsItsThreadsWhenACallbackThrows) {
  Options options;
  options.threads = 2;
  options.time_limit = 1e9;
  options.on_progress = [](const Progress&) { throw std::runtime_error("enough"); };
  EXPECT_THROW(heuristic(test::random_problem(20, 0), options), std::runtime_error);
}

TEST(BoundCall, HoldsInEitherSense) {
  for (int seed = 0; seed < 20; ++seed) {
    SCOPED_TRACE(seed);
    const Problem problem = test::varied_problem(5, seed);
    Options options = quick_options();
    options.bound = std::array{"glb", "cr1", "cr2", "dnn"}[seed % 4];
    const ProvedBound proved = bound(problem, options);
    const double sign = problem.maximize ? -1 : 1;
    const double optimum = test::brute_force(problem);
    EXPECT_LE(sign * proved.value, sign * proved.rounded);
    EXPECT_LE(sign * proved.rounded, sign * optimum + slack(optimum));
    EXPECT_EQ(proved.method, options.bound);
    EXPECT_TRUE(proved.converged);
  }
}

// Its shift puts cr2 far below every cost, and the dissertation's tables rest on that very value.
TEST(BoundCall, GivesTheValueOfAWeakBoundAsItIs) {
  const auto problem = test::qaplib("had12");
  if (!problem) GTEST_SKIP() << "QAPLIB_DIR is not set";
  Options options = quick_options();
  options.bound = "cr2";
  EXPECT_NEAR(bound(problem.value(), options).value, -29740.9, 0.05);
}

TEST(BoundCall, AsksOnlyTheCallingThreadWhetherItIsCancelled) {
  Options options;
  options.threads = 2;
  int polls = 0;
  options.cancelled = [&, caller = std::this_thread::get_id()] {
    EXPECT_EQ(std::this_thread::get_id(), caller);
    return ++polls == 300;
  };
  EXPECT_FALSE(bound(test::random_problem(20, 0), options).converged);
}

TEST(EstimateCall, CoversATinyTreeInEitherSense) {
  for (int seed = 0; seed < 10; ++seed) {
    const Problem problem = test::varied_problem(4, seed);
    const Estimate predicted = estimate(problem);
    const double optimum = test::brute_force(problem);
    EXPECT_TRUE(predicted.exact) << seed;
    EXPECT_NEAR(predicted.objective, optimum, slack(optimum)) << seed;
  }
}

TEST(Calls, RefuseBadOptions) {
  const Problem problem = test::random_problem(4, 0);
  Options options;
  options.time_limit = -1;
  EXPECT_THAT(refusal([&] { heuristic(problem, options); }), HasSubstr("time limit"));
  EXPECT_THAT(refusal([&] { bound(problem, options); }), HasSubstr("time limit"));
  EXPECT_THAT(refusal([&] { estimate(problem, options); }), HasSubstr("time limit"));
  options = {};
  options.start = {0, 0, 1, 2};
  EXPECT_THAT(refusal([&] { heuristic(problem, options); }), HasSubstr("both"));
  EXPECT_THAT(refusal([&] { estimate(problem, options); }), HasSubstr("both"));
  options = {};
  options.bound = "cr1-local";
  EXPECT_THAT(refusal([&] { bound(problem, options); }), HasSubstr("cr2"));
}

TEST(Calls, GiveBackTheCallersSettingOfBlas) {
  openblas_set_num_threads(2);
  const int before = openblas_get_num_threads();
  Options options = quick_options();
  options.on_progress = [](const Progress&) { EXPECT_EQ(openblas_get_num_threads(), 1); };
  solve(test::random_problem(4, 0), options);
  bound(test::random_problem(4, 0), options);
  EXPECT_EQ(openblas_get_num_threads(), before);
  openblas_set_num_threads(1);
}

}  // namespace
}  // namespace qap
