#include "bounds/cr2.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "bounds/separable_form.hpp"
#include "support/instances.hpp"

namespace qap {
namespace {

Cr2Result solve(const Instance& instance, Cr2Method method,
                InteriorStart start = InteriorStart::barycentre) {
  return solve_cr2(instance, method, start, {});
}

TEST(Cr2, EveryMethodAndStartGivesTheSameValidBound) {
  for (int seed = 0; seed < 210; ++seed) {
    SCOPED_TRACE(seed);
    Problem problem = test::random_problem(2 + seed % 5, seed);
    // A large linear cost pushes the minimum to the boundary.
    for (double& entry : problem.linear) entry *= seed % 2 == 0 ? 1 : 500;
    const Instance instance(problem);
    const auto start = static_cast<InteriorStart>(seed % 3);
    const Cr2Result direct = solve(instance, Cr2Method::interior_point, start);
    const double separable = solve(instance, Cr2Method::separable, start).value;
    const double first_order = solve(instance, Cr2Method::first_order).value;
    const double optimum = test::brute_force(SubproblemPath(instance).move_to({}));
    for (const double value : {direct.value, separable, first_order}) {
      EXPECT_LE(value, optimum);
      EXPECT_NEAR(value, direct.value, 1e-7 * (direct.shift + instance.magnitude));
    }
  }
}

TEST(Cr2, IsStillABoundWhenCancelled) {
  struct Cancelled : Control {
    bool cancelled() const override { return true; }
  };
  const Instance instance(test::random_problem(6, 1));
  for (const auto method :
       {Cr2Method::interior_point, Cr2Method::separable, Cr2Method::first_order}) {
    const Cr2Result result = solve_cr2(instance, method, InteriorStart::vertex, Cancelled());
    EXPECT_EQ(result.iterations, 0);
    EXPECT_TRUE(std::isfinite(result.value));
    EXPECT_LE(result.value, solve(instance, method).value);
  }
}

TEST(Cr2, TheSeparableFormRefusesLargeSizesAndLongEntries) {
  const Instance large(test::random_problem(kLargestSeparableSize + 1, 0));
  EXPECT_THROW(solve(large, Cr2Method::separable), InputError);
  const Instance fractional(test::random_problem(12, 2));
  EXPECT_THROW(solve(fractional, Cr2Method::separable), InputError);
}

TEST(Cr2, MatchesTheReferenceValuesAndTheGapsOfTheDissertation) {
  struct Case {
    const char* name;
    double value;
    double optimum;
    double gap;
  };
  for (const auto [name, value, optimum, gap] :
       {Case{"nug12", -11807.06, 578, 86.7}, Case{"had12", -29740.90, 1652, 87.2},
        Case{"nug15", -35076.42, 1150, 89.8}, Case{"nug20", -104514.28, 2570, 92.3}}) {
    const auto problem = test::qaplib(name);
    if (!problem) GTEST_SKIP() << "QAPLIB_DIR is not set";
    const Instance instance(*problem);
    const Cr2Result result = solve(instance, default_cr2_method(instance.size));
    EXPECT_NEAR(result.value, value, 0.01) << name;
    EXPECT_NEAR(100 * (optimum - result.value) / (optimum + result.shift * instance.size), gap, 0.2)
        << name;
  }
}

}  // namespace
}  // namespace qap
