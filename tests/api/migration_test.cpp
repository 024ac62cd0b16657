// The fixtures of format 1 were written by release 1.0.0, and that of format 2 by 1.1.0. They must
// never be written again. Each holds a search with glb and no heuristic, stopped before it had
// found the optimum.
#include <gtest/gtest.h>

#include <filesystem>

#include "api/driver.hpp"
#include "options.hpp"
#include "support/instances.hpp"
#include "support/scratch.hpp"

namespace qap {
namespace {

class StoredCheckpoint : public testing::Test {
 protected:
  // Resumes in two runs, so that the second reads what the first has converted.
  Result finish(const std::string& name) {
    Options options = test::quick_options();
    options.checkpoint = scratch_ / "run.h5";
    std::filesystem::copy_file(QAP_TESTS_DIR "/checkpoint/fixtures/" + name + ".h5",
                               options.checkpoint);
    before_ = inspect(options.checkpoint, {});
    const double optimum = test::brute_force(before_.problem);
    const double sign = before_.problem.maximize ? -1 : 1;
    EXPECT_EQ(before_.status, Status::stopped);
    EXPECT_GT(sign * before_.objective, sign * optimum);
    EXPECT_LE(sign * before_.bound, sign * optimum);

    options.node_limit = 1;
    EXPECT_EQ(resume(options).status, Status::stopped);
    options.node_limit = kNoNodeLimit;
    Result after = resume(options);
    EXPECT_EQ(after.status, Status::optimal);
    EXPECT_EQ(after.objective, optimum);
    return after;
  }

  test::Scratch scratch_;
  Summary before_;
};

TEST_F(StoredCheckpoint, IsExactOnDecimalsWhoseStepExceedsItsTolerance) {
  EXPECT_EQ(finish("format1-decimals").tolerance, 0);
  EXPECT_EQ(before_.bound, 2119.14);  // the release had 2119.1399999997843
}

TEST_F(StoredCheckpoint, KeepsItsToleranceOnLongerDecimals) {
  EXPECT_EQ(finish("format1-long-decimals").tolerance, kRelativeTolerance);
  EXPECT_EQ(before_.bound, 1584354.87158);  // the release had 1584354.8715800869
  EXPECT_EQ(solve(before_.problem, test::quick_options()).tolerance, 0);
}

TEST_F(StoredCheckpoint, MayHoldProhibitiveCostsInItsIncumbentAndItsNodes) {
  finish("format1-huge-costs");
  EXPECT_EQ(before_.open_nodes, 4);  // of 8
}

TEST_F(StoredCheckpoint, KeepsItsNumberingOfTwinFacilitiesAndSpareLocations) {
  finish("format1-twin-facilities");
  EXPECT_TRUE(before_.settings.use_symmetry);
}

TEST_F(StoredCheckpoint, KeepsItsNumberingOfTwinLocationsWithoutSymmetry) {
  finish("format1-twin-locations");
  EXPECT_FALSE(before_.settings.use_symmetry);
}

TEST_F(StoredCheckpoint, OfFormat2KeepsItsScaleTwinsAndForbiddenPairs) {
  EXPECT_EQ(finish("format2").tolerance, 0);
  EXPECT_EQ(before_.problem.forbidden.size(), 3);
  EXPECT_EQ(before_.nodes, 7);
}

}  // namespace
}  // namespace qap
