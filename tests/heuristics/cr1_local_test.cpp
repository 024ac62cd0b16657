#include "heuristics/cr1_local.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>

#include "model/unmerged.hpp"
#include "support/instances.hpp"

namespace qap {
namespace {

double relaxed_cost(const CostModel& model, const Matrix& x) {
  const int n = model.size;
  double cost = model.constant;
  for (int p = 0; p < n * n; ++p) {
    double slope = model.linear.data()[p];
    for (int q = 0; q < n * n; ++q) {
      slope += model.flow(p / n, q / n) * model.distance(p % n, q % n) * x.data()[q];
    }
    cost += slope * x.data()[p];
  }
  return cost;
}

// The least cost a short way from x towards an allowed permutation.
double least_nearby(const CostModel& subproblem, const Matrix& x, double distance) {
  Permutation p(subproblem.size);
  std::iota(p.begin(), p.end(), 0);
  double least = kInfinity;
  do {
    Matrix near = x;
    for (double& entry : near) entry *= 1 - distance;
    bool allowed = true;
    for (int i = 0; i < subproblem.size; ++i) {
      near(i, p[i]) += distance;
      allowed = allowed && subproblem.allowed(i, p[i]);
    }
    if (allowed) least = std::min(least, relaxed_cost(subproblem, near));
  } while (std::next_permutation(p.begin(), p.end()));
  return least;
}

void expect_feasible(const CostModel& subproblem, const Matrix& x) {
  for (int i = 0; i < subproblem.size; ++i) {
    double row = 0;
    double column = 0;
    for (int k = 0; k < subproblem.size; ++k) {
      EXPECT_GE(x(i, k), 0);
      EXPECT_TRUE(subproblem.allowed(i, k) || x(i, k) == 0);
      row += x(i, k);
      column += x(k, i);
    }
    EXPECT_NEAR(row, 1, 1e-9);
    EXPECT_NEAR(column, 1, 1e-9);
  }
}

TEST(Cr1Local, EndsAtAFeasibleLocalMinimumFromEveryStart) {
  for (int seed = 0; seed < 420; ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937_64 random(seed);
    const Instance instance(test::random_problem(2 + seed % 5, seed));
    SubproblemPath path(instance);
    const Subproblem& node = path.move_to(test::random_fixings(instance.size, random));
    const Unmerged subproblem(node);
    const LocalMinimum result =
        Cr1Local(static_cast<InteriorStart>(seed % 3)).solve(subproblem, {});
    ASSERT_EQ(result.value == kInfinity, test::brute_force(node) == kInfinity);
    if (result.value == kInfinity) continue;
    expect_feasible(subproblem, result.x);
    EXPECT_LT(result.iterations, 200);
    EXPECT_GE(least_nearby(subproblem, result.x, 1e-3), result.value - 1e-9 * instance.magnitude);
  }
}

// On this cycle the barycentre is stationary, and costs 8; the least value is 0.
TEST(Cr1Local, LeavesASymmetricSaddlePoint) {
  Problem problem;
  problem.flow = problem.distance = Matrix(8, 8);
  for (int i = 0; i < 8; ++i) {
    problem.flow(i, (i + 1) % 8) = problem.flow((i + 1) % 8, i) = 1;
    problem.distance(i, (i + 1) % 8) = problem.distance((i + 1) % 8, i) = 2;
  }
  const Instance instance(problem);
  const LocalMinimum result = Cr1Local().solve(instance, {});
  EXPECT_NEAR(result.value, 0, 1e-3);
}

TEST(Cr1Local, SaysWhenItIsCutShort) {
  struct Cancelled : Control {
    bool cancelled() const override { return true; }
  };
  const Instance instance(test::random_problem(6, 0));
  const LocalMinimum result = Cr1Local().solve(instance, Cancelled());
  EXPECT_FALSE(result.converged);
  EXPECT_LE(result.iterations, 1);
}

TEST(Cr1Local, MatchesTheDissertationAndCanExceedTheOptimum) {
  const auto value = [](const Problem& problem) {
    const Instance instance(problem);
    const LocalMinimum result = Cr1Local().solve(instance, {});
    return result.value;
  };
  if (!test::qaplib("had12")) GTEST_SKIP() << "QAPLIB_DIR is not set";
  EXPECT_NEAR(value(*test::qaplib("had12")), 1602.6, 0.05);
  EXPECT_GT(value(*test::qaplib("tai12a")), 224416);
}

}  // namespace
}  // namespace qap
