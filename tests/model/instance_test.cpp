#include "model/instance.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "support/instances.hpp"

namespace qap {
namespace {

// A random problem that may also be maximised, have a fixing, or have a spare location.
Problem varied_problem(int size, std::uint64_t seed) {
  Problem problem = test::random_problem(size, seed);
  problem.maximize = seed % 2 == 1;
  if (seed % 3 == 0) problem.fixed = {{0, size - 1}};
  if (seed % 5 == 0 && size > 1) {
    problem.flow = test::random_problem(size - 1, seed).flow;
    if (!problem.linear.empty()) problem.linear.resize(size - 1, size);
  }
  return problem;
}

TEST(Instance, KeepsEveryCostAndAllCostsLieOnTheStep) {
  for (std::uint64_t seed = 0; seed < 600; ++seed) {
    SCOPED_TRACE(seed);
    const Problem problem = varied_problem(1 + static_cast<int>(seed / 7 % 5), seed);
    const Instance instance(problem);
    Permutation p(instance.size);
    std::iota(p.begin(), p.end(), 0);
    do {
      const double value = instance.cost(p);
      const Permutation solution = instance.to_problem(p);
      ASSERT_NEAR(instance.to_objective(value), cost(problem, solution), instance.rounding);
      ASSERT_EQ(instance.to_problem(instance.from_problem(solution)), solution);
      ASSERT_EQ(instance.round_up(value), value);
      ASSERT_LT(instance.cutoff(value), value);
    } while (std::next_permutation(p.begin(), p.end()));
  }
}

TEST(Instance, SymmetricIntegerDataHaveEvenDifferences) {
  Problem problem;
  problem.flow = problem.distance = Matrix(3, 3);
  problem.flow(0, 1) = problem.flow(1, 0) = 3;
  problem.distance(1, 2) = problem.distance(2, 1) = 5;
  const Instance instance(problem);
  EXPECT_EQ(instance.step(), 30);
  EXPECT_EQ(instance.round_up(0.5), 30);
  EXPECT_EQ(instance.cutoff(30), 0);
}

TEST(Instance, TheToleranceCoversWhatCancellationHides) {
  Problem problem;
  problem.flow = problem.distance = Matrix(2, 2);
  problem.linear = Matrix(2, 2, 0.01);
  problem.linear(0, 0) = problem.linear(1, 1) = 0.05;
  problem.distance(0, 0) = problem.distance(1, 1) = 1e8;
  problem.flow(0, 0) = problem.flow(1, 1) = 1e7;
  EXPECT_EQ(Instance(problem).tolerance(2e15), kRelativeTolerance);
  problem.flow(1, 1) = -1e7;
  EXPECT_GE(Instance(problem).tolerance(0.1), (0.1 - 0.02) / 0.1);
}

TEST(Instance, RoundsUpExactlyWhenTheStepIsTooLargeForADouble) {
  const double large = 3 * 0x1p50;
  Problem problem;
  problem.flow = problem.distance = Matrix(2, 2);
  problem.linear = Matrix(2, 2, large);
  problem.linear(0, 1) = -large;
  problem.linear(1, 0) = 3 - large;
  EXPECT_EQ(Instance(problem).round_up(3 - 2 * large), 3 - 2 * large);
}

TEST(Instance, RefusesCostsPastExactArithmetic) {
  Problem problem;
  problem.flow = problem.distance = Matrix(3, 3, 1e8);
  EXPECT_THROW(Instance{problem}, InputError);
}

TEST(SubproblemPath, KeepsCostsAsItMovesBetweenFixings) {
  std::mt19937_64 random(1);
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    const int size = seed == 0 ? 200 : 7;  // a large one drops levels, and builds them again
    const Instance instance(test::random_problem(size, seed));
    SubproblemPath path(instance);
    Fixings fixings;
    for (int move = 0; move < 20; ++move) {
      if (move % 4 == 0) fixings = test::random_fixings(size, random);
      fixings.assigned.resize(fixings.assigned.size() * 2 / 3);
      const Subproblem& sub = path.move_to(fixings);
      ASSERT_EQ(sub.assigned, fixings.assigned);
      Permutation p(sub.size);
      std::iota(p.begin(), p.end(), 0);
      std::shuffle(p.begin(), p.end(), random);
      ASSERT_NEAR(sub.cost(p), instance.cost(path.complete(p)), instance.rounding);
    }
  }
}

}  // namespace
}  // namespace qap
