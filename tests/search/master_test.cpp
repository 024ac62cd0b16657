#include "search/master.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <optional>

#include "search/kept_stacks.hpp"
#include "search/run_log.hpp"
#include "support/instances.hpp"

namespace qap {
namespace {

class MasterTest : public testing::Test {
 protected:
  MasterTest() {
    start_.opening_done = true;
    start_.open.push_back(Node{});
  }

  Master& start() { return master_.emplace(instance_, settings_, start_, limits_, capacity_); }
  Lease next_lease() { return master_->dispatch().leases.at(0); }
  void report(const Lease& lease, std::vector<Node> open) {
    Report report;
    report.lease = lease.id;
    report.open = std::move(open);
    report.statistics.work = 1;
    master_->apply(std::move(report));
  }
  static Node node(double bound, double estimate = 0, std::size_t warm_start_floats = 0) {
    Node made;
    made.bound = bound;
    made.estimate = estimate;
    made.share = 0;
    if (warm_start_floats > 0) {
      made.warm_start = std::make_shared<WarmStart>(warm_start_floats * sizeof(float));
    }
    return made;
  }
  double bound_selected() {
    start();
    report(next_lease(), {node(1, 9), node(2, 7), node(3, 8)});
    return next_lease().nodes.back().bound;
  }

  Instance instance_{test::random_problem(6, 0)};
  Settings settings_;
  Snapshot start_;
  Limits limits_;
  MasterCapacity capacity_;
  std::optional<Master> master_;
};

TEST_F(MasterTest, FollowsEachNodeSelection) {
  EXPECT_EQ(bound_selected(), 1);
  settings_.node_selection = NodeSelection::best_bound;
  EXPECT_EQ(bound_selected(), 1);
  settings_.node_selection = NodeSelection::estimate;
  EXPECT_EQ(bound_selected(), 2);
  settings_.node_selection = NodeSelection::newest;
  EXPECT_EQ(bound_selected(), 3);
}

TEST_F(MasterTest, TurnsDepthFirstNearItsMemoryLimit) {
  settings_.node_selection = NodeSelection::best_bound;
  capacity_.list_bytes = 100;
  EXPECT_EQ(bound_selected(), 3);
}

TEST_F(MasterTest, LeavesNodesThatMeetTheGapAsideWhenWarmStartsFillItsMemory) {
  limits_.gap_percent = 50;
  capacity_.warm_start_bytes = 6000;
  start().offer({{0, 1, 2, 3, 4, 5}, 1000});
  report(next_lease(), {node(100, 0, 1000), node(900, 0, 100)});
  const Lease lease = next_lease();
  EXPECT_EQ(lease.nodes.back().bound, 100);
  EXPECT_EQ(lease.terms.gap_percent, 50);
  report(lease, {});
  EXPECT_TRUE(master_->gap_limit_reached());
}

TEST_F(MasterTest, FinishesSiblingsWhenManyWarmStartsAreAlive) {
  start();
  std::vector<Node> open(20);
  for (int i = 0; i < 20; ++i) open[i] = node(i, 0, 1);
  report(next_lease(), open);
  EXPECT_EQ(next_lease().nodes.back().bound, 19);
}

TEST_F(MasterTest, CountsASharedWarmStartOnceAndDropsWhatIsOverBudget) {
  capacity_.warm_start_bytes = 100 * sizeof(float);
  start();
  const Node sibling = node(1, 0, 80);
  report(next_lease(), {sibling, sibling, node(2, 0, 80)});
  for (const bool warm : {false, true, true}) {
    const Lease lease = next_lease();
    EXPECT_EQ(lease.nodes.at(0).warm_start, warm ? sibling.warm_start : nullptr);
    report(lease, {});
  }
  EXPECT_EQ(sibling.warm_start.use_count(), 1);
}

TEST_F(MasterTest, AmongVeryManyWorkersSendsOnlyTheStatesOfUnfinishedBounds) {
  constexpr int kWorkers = 600;
  capacity_.workers = kWorkers;
  start_.open = {};
  for (int i = 0; i < kWorkers; ++i) start_.open.push_back(node(1, 0, 1));
  const std::vector<Lease> resumed = start().dispatch().leases;
  ASSERT_EQ(resumed.size(), kWorkers);
  EXPECT_NE(resumed.back().nodes.at(0).warm_start, nullptr);
  report(resumed.back(), {node(2, 0, 1)});
  EXPECT_EQ(next_lease().nodes.at(0).warm_start, nullptr);
}

TEST_F(MasterTest, ShortensSlicesWhenWorkersRunOutOfNodes) {
  capacity_.workers = 2;
  start();
  const Lease root = next_lease();
  EXPECT_EQ(root.terms.slice, kShortSlice);
  report(root, {node(1), node(2), node(3), node(4)});
  const Orders plenty = master_->dispatch();
  ASSERT_EQ(plenty.leases.size(), 2);
  EXPECT_GT(plenty.leases[0].terms.slice, kShortSlice);
  EXPECT_TRUE(plenty.recalls.empty());

  report(plenty.leases[1], {});
  const Orders scarce = master_->dispatch();
  ASSERT_EQ(scarce.recalls.size(), 1);
  EXPECT_EQ(scarce.recalls[0].lease, plenty.leases[0].id);
}

TEST_F(MasterTest, LeasesKeptNodesBackWithoutSeeingTheirWarmStarts) {
  capacity_.workers = 64;
  start();
  const Lease root = next_lease();
  ASSERT_TRUE(root.terms.may_keep);
  const Node shallow = node(1, 0, 1);
  const Node deep = node(2, 0, 1);
  Report report;
  report.lease = root.id;
  report.open = {shallow, shallow, deep, deep};
  KeptStacks kept;
  kept.keep_top(report);
  master_->apply(report);
  EXPECT_EQ(master_->open_nodes(), 4);

  std::vector<Lease> leases = master_->dispatch().leases;
  ASSERT_EQ(leases.size(), 3);
  EXPECT_EQ(leases[1].nodes.at(0).warm_start, shallow.warm_start);
  EXPECT_EQ(leases[0].worker, root.worker);
  EXPECT_EQ(leases[0].nodes.at(1).warm_start, nullptr);
  kept.restore(leases[0]);
  EXPECT_EQ(leases[0].nodes.at(1).warm_start, deep.warm_start);
}

TEST_F(MasterTest, HurriesTheRootOnlyAmongManyWorkers) {
  capacity_.workers = 2;
  start();
  EXPECT_EQ(next_lease().terms.haste, 1);
  capacity_.workers = 64;
  start();
  EXPECT_GT(next_lease().terms.haste, 1);
}

TEST_F(MasterTest, ShowsAndSavesWhatAnInterimReportTells) {
  capacity_.warm_start_bytes = capacity_.bytes_with_unfinished = 1;
  start();
  const Lease root = next_lease();
  Report interim;
  interim.lease = root.id;
  interim.interim = true;
  interim.bound = 100;
  interim.iterations = 7;
  master_->apply(interim);
  EXPECT_EQ(master_->lower_bound(), instance_.round_up(100));
  EXPECT_EQ(master_->iterations(), 7);

  interim.open = {node(300), node(200, 0, 50)};
  interim.statistics.at(0).nodes = 1;
  master_->apply(interim);
  Snapshot saved;
  master_->save(saved);
  EXPECT_EQ(saved.open.bounds, (std::vector<double>{300, 200}));
  EXPECT_EQ(saved.open.warm_starts.at(0).second, interim.open[1].warm_start);
  EXPECT_EQ(saved.statistics.nodes(), 1);
  EXPECT_TRUE(master_->dispatch().leases.empty());

  Report last;
  last.lease = root.id;
  last.statistics.at(0).nodes = 3;
  master_->apply(last);
  master_->save(saved);
  EXPECT_EQ(saved.statistics.nodes(), 3);
  EXPECT_EQ(master_->iterations(), 0);
  EXPECT_TRUE(saved.finished());
}

TEST_F(MasterTest, MeetsTheGapByAPublishedBoundAndAFallingIncumbent) {
  limits_.gap_percent = 50;
  start().offer({{0, 1, 2, 3, 4, 5}, 1000});
  Report interim;
  interim.lease = next_lease().id;
  interim.interim = true;
  interim.bound = 400;
  master_->apply(interim);
  EXPECT_FALSE(master_->gap_limit_reached());
  master_->offer({{0, 1, 2, 3, 4, 5}, 800});
  EXPECT_TRUE(master_->gap_limit_reached());
}

TEST_F(MasterTest, LeasesNoNodeThatMeetsTheGap) {
  limits_.gap_percent = 50;
  capacity_.workers = 2;
  start().offer({{0, 1, 2, 3, 4, 5}, 1000});
  report(next_lease(), {node(100), node(900)});
  EXPECT_EQ(master_->dispatch().leases.size(), 1);
}

TEST_F(MasterTest, ResumesANodeWithItsWarmStart) {
  const Node root = node(1, 0, 50);
  start_.open = {};
  start_.open.push_back(root);
  start();
  EXPECT_EQ(next_lease().nodes.at(0).warm_start, root.warm_start);
}

TEST_F(MasterTest, DoesNotRepeatACompleteOpening) {
  start_ = Snapshot::fresh();
  start();
  const Lease opening = next_lease();
  EXPECT_EQ(opening.terms.openers, 1);
  Report done;
  done.lease = opening.id;
  done.bound = 5;
  done.opening_complete = true;
  master_->apply(done);
  master_->save(start_);
  start();
  const Lease root = next_lease();
  EXPECT_EQ(root.terms.openers, 0);
  EXPECT_EQ(root.nodes.at(0).bound, 5);
}

TEST_F(MasterTest, GivesTheOpeningWorkInProportionToTheTimeLeft) {
  start_ = Snapshot::fresh();
  start_.usage.wall_seconds = 7;
  limits_.total_seconds = 10;
  start();
  EXPECT_EQ(next_lease().terms.slice, 1.5);
}

TEST_F(MasterTest, RemembersThatAnUnprovedBoundWasUsed) {
  settings_.bound = kCr1Local;
  start().save(start_);
  settings_.bound = kGlb;
  Snapshot later;
  start().save(later);
  EXPECT_TRUE(later.unproved);
}

TEST_F(MasterTest, TheLogAddsUpOverRunsAndStaysBounded) {
  start();
  for (int run = 0; run < 10; ++run) {
    RunLog log(start_, 3 - run % 3);
    for (int i = 0; i < 2000; ++i) log.add_point(*master_, i * 0.001);
    log.add_busy_seconds(0, 1);
    log.set_cpu_seconds(3, 0.5);
    log.save(start_, 2);
  }
  EXPECT_EQ(start_.runs, 10);
  EXPECT_EQ(start_.usage, (Usage{20, 30, 42, 5, {10, 0, 0}}));
  EXPECT_LT(start_.history.size(), 10'000);
  EXPECT_EQ(start_.history.front().run, 0);
  EXPECT_EQ(start_.history.back().run, 9);
  EXPECT_TRUE(std::ranges::is_sorted(start_.history, {}, &HistoryPoint::seconds));
}

}  // namespace
}  // namespace qap
