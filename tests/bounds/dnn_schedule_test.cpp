#include <gtest/gtest.h>

#include "bounds/dnn/schedule.hpp"
#include "model/instance.hpp"

namespace qap::dnn {
namespace {

// Of a cold start whose bound nears -gap as 1 / iteration, under a cutoff of 0.
int iterations_before_branching(int size, double gap, double haste) {
  Schedule schedule({.size = size,
                     .converge = false,
                     .haste = haste,
                     .scale = 1,
                     .ancestor_bound = -kInfinity,
                     .iteration_work = 1,
                     .child_iteration_work = 1,
                     .certificate_work = 1},
                    {});
  int iteration = 0;
  while (!schedule.finished()) {
    schedule.advance();
    const double bound = -gap - 10.0 / ++iteration;
    if (schedule.check_due()) schedule.record({bound, bound, kInfinity}, 0, 0);
  }
  return iteration;
}

TEST(DnnSchedule, IsMorePatientAboveALargerTree) {
  const int small = iterations_before_branching(30, 0.3, 1);
  EXPECT_GT(iterations_before_branching(30, 1.5, 1), 2 * small);
  EXPECT_GT(iterations_before_branching(50, 0.3, 1), 2 * small);
}

TEST(DnnSchedule, BranchesSoonerWhileWorkersWaitButNotBlindly) {
  const int alone = iterations_before_branching(50, 0.3, 1);
  const int hurried = iterations_before_branching(50, 0.3, 16);
  EXPECT_LT(hurried, alone / 2);
  EXPECT_GT(hurried, alone / 8);
  EXPECT_GE(iterations_before_branching(50, 0.3, 1e9), 50);
}

}  // namespace
}  // namespace qap::dnn
