#include "node/probe.hpp"

#include <gtest/gtest.h>

#include "files/generators.hpp"
#include "heuristics/heuristic.hpp"
#include "support/depth_first.hpp"
#include "support/instances.hpp"

namespace qap {
namespace {

TEST(Probe, ClaimsASubtreeOnlyAfterFindingItsOptimum) {
  std::mt19937_64 random(1);
  int unfinished = 0;
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    SCOPED_TRACE(seed);
    const Instance instance(test::random_problem(7, seed));
    Node node;
    node.fixings = test::random_fixings(instance, random);
    const double optimum = test::brute_force(SubproblemPath(instance).move_to(node.fixings));
    Probe probe(instance, {});
    test::Incumbent incumbent(instance);
    BoundCounts counts;
    if (!probe.exhausts(node, 3 * GlbBound::work(SubproblemPath(instance).move_to({})), incumbent,
                        counts)) {
      ++unfinished;
      ASSERT_TRUE(probe.exhausts(node, kInfinity, incumbent, counts));
    }
    ASSERT_GE(incumbent.cost(), optimum - instance.rounding);
    ASSERT_LT(incumbent.cutoff(), optimum);
  }
  EXPECT_GT(unfinished, 0);
}

TEST(Probe, TellsATinyTreeFromAHopelessOne) {
  for (const int size : {5, 30}) {
    const Instance instance(test::random_problem(size, 0));
    test::Incumbent incumbent(instance);
    EXPECT_EQ(Probe(instance, {}).work_below({}, 1000, 0, incumbent) < 1000, size == 5);
  }
}

// glb stays near 0 until half of the vertices are placed, but only under the first children.
TEST(Probe, SeesThatTheTreeOfABisectionIsLarge) {
  const Instance instance(files::generate("partition", 60, 1));
  test::Incumbent incumbent(instance);
  Heuristic(instance, {}, 1).run(20'000, incumbent);
  constexpr Work kStake = 0.01;
  Settings settings;
  for (settings.seed = 0; settings.seed < 100; ++settings.seed) {
    EXPECT_GT(Probe(instance, settings).work_below({}, 10 * kStake, kStake, incumbent), kStake)
        << settings.seed;
  }
}

}  // namespace
}  // namespace qap
