#include "search/estimate.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "node/expander.hpp"
#include "support/depth_first.hpp"
#include "support/instances.hpp"

namespace qap {
namespace {

void expect_ordered(const Estimate& estimate) {
  EXPECT_GE(estimate.cpu_seconds_low, 0);
  EXPECT_LE(estimate.cpu_seconds_low, estimate.cpu_seconds);
  EXPECT_LE(estimate.cpu_seconds, estimate.cpu_seconds_high);
  EXPECT_TRUE(std::isfinite(estimate.cpu_seconds_high));
}

TEST(Estimate, PredictsTheNodesOfAGlbProof) {
  const Instance instance(test::random_problem(13, 0));
  Settings settings;
  settings.bound = kGlb;
  settings.use_heuristic = false;
  Expander expander(instance, settings, 0);
  test::Incumbent incumbent(instance);
  test::search_depth_first(expander, incumbent);
  const auto nodes = static_cast<double>(test::search_depth_first(expander, incumbent).nodes());

  // Dives are random, so one estimate may stray.
  int close = 0;
  for (settings.seed = 0; settings.seed < 9; ++settings.seed) {
    Control control;
    const Estimate estimate = estimate_proof(instance, settings, {}, control, incumbent.cost());
    expect_ordered(estimate);
    close += estimate.nodes > nodes / 3 && estimate.nodes < nodes * 3 ? 1 : 0;
  }
  EXPECT_GE(close, 6);
}

TEST(Estimate, RepeatsItsDives) {
  const Instance instance(test::random_problem(14, 0));
  Control control;
  const Estimate first = estimate_proof(instance, {}, {}, control);
  const Estimate second = estimate_proof(instance, {}, {}, control);
  EXPECT_GT(first.dives, 0);
  EXPECT_EQ(first.dives, second.dives);
  EXPECT_EQ(first.nodes, second.nodes);
}

TEST(Estimate, CoversATinyTreeWhole) {
  for (int size = 1; size <= 3; ++size) {
    const Problem problem = test::random_problem(size, 0);
    Control control;
    const Estimate estimate = estimate_proof(Instance(problem), {}, {}, control);
    expect_ordered(estimate);
    EXPECT_TRUE(estimate.exact);
    EXPECT_EQ(estimate.objective, test::brute_force(problem));
  }
}

TEST(Estimate, StaysFiniteWithNothingLeftToAssign) {
  Problem problem = test::random_problem(3, 0);
  problem.fixed = {{0, 0}, {1, 1}, {2, 2}};
  Control control;
  expect_ordered(estimate_proof(Instance(problem), {}, {.seconds = 0}, control));
}

TEST(Estimate, SaysWhenBoundsWereCutShort) {
  struct Impatient : Control {
    Work patience() const override { return 1e-4; }
  } impatient;
  const Instance instance(test::random_problem(14, 0));
  Control patient;
  const Prediction whole = estimate_proof(instance, {}, {}, patient);
  const Prediction cut = estimate_proof(instance, {}, {}, impatient);
  expect_ordered(cut);
  EXPECT_FALSE(whole.hurried);
  EXPECT_TRUE(cut.hurried);
  EXPECT_FALSE(cut.exact);
}

TEST(Estimate, StaysFiniteWithNoTimeOrNoHope) {
  const Instance instance(test::random_problem(60, 0));
  Control control;
  const Estimate hurried = estimate_proof(instance, {}, {.seconds = 0}, control);
  expect_ordered(hurried);
  EXPECT_EQ(hurried.dives, 0);
  EXPECT_GT(hurried.cpu_seconds, 1e6);

  Settings settings;
  settings.bound = kGlb;
  settings.use_heuristic = false;
  const Estimate hopeless = estimate_proof(instance, settings, {}, control);
  expect_ordered(hopeless);
  EXPECT_GT(hopeless.cpu_seconds, 1e20);
}

}  // namespace
}  // namespace qap
