#include "search/master.hpp"

#include <algorithm>
#include <cassert>
#include <utility>

namespace qap {
namespace {

// Worker 0 leaves the opening to the others after this much work, and starts on the root: no one
// else can work on the tree until that is done, and the incumbent is by then close to its best.
constexpr Work kHeadStart = 0.05;
// Under a time limit, the opening gets this much work for each second: the rest is for the bound.
constexpr double kOpeningShareOfTime = 0.5;
// After this much work, an opening that was cut short has found most of what it would, and is not
// run again: short allocations must get on with the proof.
constexpr Work kUsefulOpening = 1;

// The automatic order is best-bound, which raises the lower bound and opens large subtrees early,
// but only while checkpoints stay small and few warm starts are at stake. Otherwise it is
// depth-first, which finishes siblings. Many workers do that anyway, on the stacks that they keep.
constexpr std::size_t kRoomyList = 20'000;
constexpr std::size_t kRoomyListPerWorker = 100;
constexpr std::size_t kSpareWarmStarts = 6;
// Only best-bound order meets a gap limit early, so it is worth a longer list.
constexpr std::size_t kRoomyListUnderGapLimit = 1'000'000;

// The lower bound never falls: what replaces some nodes starts from their least bound.
void inherit_bound(const std::vector<Node>& replaced, std::vector<Node>& nodes) {
  if (replaced.empty()) return;
  const double least = std::ranges::min_element(replaced, {}, &Node::bound)->bound;
  for (Node& node : nodes) node.bound = std::max(node.bound, least);
}

}  // namespace

Master::Master(const Instance& instance, const Settings& settings, const Snapshot& start,
               const Limits& limits, const MasterCapacity& capacity)
    : instance_(instance),
      settings_(settings),
      limits_(limits),
      capacity_(capacity),
      opening_budget_(kOpeningShareOfTime * std::min(limits.seconds_after(start.usage.wall_seconds),
                                                     limits.allocation_seconds)),
      list_(settings.node_selection == NodeSelection::estimate),
      book_(capacity.workers),
      warm_starts_(capacity.warm_start_bytes, capacity.bytes_with_unfinished),
      pacing_(capacity.workers),
      incumbent_(start.incumbent),
      statistics_(start.statistics),
      nodes_left_(limits.nodes),
      opening_due_(!start.opening_done && !start.finished()),
      opening_done_(start.opening_done),
      unproved_(start.unproved_with(settings)) {
  // Any saved warm start may be that of an unfinished bound.
  start.open.for_each([&](Node node) { admit(node, true); });
}

void Master::offer(const Solution& solution) {
  if (!(solution.cost < incumbent_.cost)) return;
  incumbent_ = solution;
  prune();
}

std::optional<int> Master::apply(Report report) {
  const auto out = book_.leases().find(report.lease);
  if (out == book_.leases().end()) return std::nullopt;
  offer(report.incumbent);
  if (out->second.terms.openers > 0) raise_instance_bound(report.bound);
  if (report.interim) {
    apply_interim(out->second, std::move(report));
    return std::nullopt;
  }

  const std::optional<Lease> lease = book_.close(report.lease);
  const auto standing = standings_.extract(report.lease);
  ++new_reports_;
  statistics_ += report.statistics;
  if (limits_.nodes != kNoNodeLimit) nodes_left_ -= report.statistics.nodes();
  if (lease->terms.openers > 0) {
    opening_done_ = opening_done_ || report.opening_complete;
    return lease->worker;
  }

  pacing_.learn(lease->worker, standing ? standing.mapped().batch_size : lease->nodes.size(),
                report);
  for (const Node& node : lease->nodes) retire(node);
  inherit_bound(lease->nodes, report.open);
  assert(report.kept <= report.open.size());
  const auto kept = report.open.end() - static_cast<std::ptrdiff_t>(report.kept);
  std::for_each(report.open.begin(), kept, [&](Node& node) {
    admit(node, report.interrupted && &node == &report.open.back());
  });
  if (report.kept > 0) continue_lease(*lease, {kept, report.open.end()});
  return lease->worker;
}

// The lease stays out, and its last report will cover all of it again. So this changes what a
// checkpoint and the lower bound show, and nothing that the search decides.
void Master::apply_interim(const Lease& lease, Report report) {
  Standing& standing = standings_.try_emplace(lease.id, Standing{lease.nodes.size()}).first->second;
  standing.iterations = report.iterations;
  std::vector<Node>& nodes = report.open;
  if (nodes.empty()) {
    nodes = lease.nodes;
  } else {
    standing.statistics = std::move(report.statistics);
    inherit_bound(lease.nodes, nodes);
    for (const Node& node : lease.nodes) retire(node);
    std::for_each(nodes.rbegin(), nodes.rend(),
                  [&](Node& node) { hold(node, &node == &nodes.back()); });
  }
  for (Node& node : nodes) node.bound = std::max(node.bound, report.bound);
  book_.replace_nodes(lease.id, std::move(nodes));
}

void Master::raise_instance_bound(double bound) {
  if (!(bound > instance_bound_)) return;
  instance_bound_ = bound;
  prune();
}

void Master::admit(Node& node, bool unfinished) {
  if (std::max(node.bound, instance_bound_) > instance_.cutoff(incumbent_.cost)) return;
  // This run has no more use for it, and would turn depth-first for lack of room. But the last
  // open node ends the run, and the next may want a smaller gap.
  if (node.bound >= sufficient_bound() && open_nodes() > 0) node.warm_start.reset();
  hold(node, unfinished);
  list_.push(node);
}

void Master::hold(Node& node, bool unfinished) {
  warm_starts_.admit(node, unfinished);
  open_share_ += node.share;
}

void Master::retire(const Node& node) {
  warm_starts_.release(node);
  open_share_ -= node.share;
}

void Master::prune() {
  const double cutoff = instance_.cutoff(incumbent_.cost);
  list_.prune(cutoff, [&](const Node& node) { retire(node); });
  if (instance_bound_ <= cutoff) return;
  if (!list_.empty() && statistics_.nodes() == 0) {  // the opening's bound closes the root
    statistics_.at(0).nodes = 1;
    statistics_.at(0).bounds[kGlb] += {.calls = 1, .prunes = 1};
  }
  while (!list_.empty()) retire(list_.pop_newest());
}

Orders Master::dispatch() {
  Orders orders;
  orders.leases = std::exchange(unsent_, {});
  if (incumbent_.cost < announced_cost_) orders.incumbent_cost = announced_cost_ = incumbent_.cost;
  if (std::exchange(opening_due_, false)) lease_opening(orders);
  lease_nodes(orders);
  // While nodes are scarce, each report recalls one lease, whose report may recall the next.
  const int recalls = std::exchange(new_reports_, 0);
  for (int i = 0; i < recalls && pacing_.scarce(list_.size()); ++i) {
    if (const std::optional<Recall> recall = book_.recall_oldest()) {
      orders.recalls.push_back(*recall);
    }
  }
  check_invariants();
  return orders;
}

// Without the heuristic, the opening still gives a bound, and one worker is enough for that.
void Master::lease_opening(Orders& orders) {
  const int workers = settings_.use_heuristic ? capacity_.workers : 1;
  for (int worker = 0; worker < workers; ++worker) {
    Lease& lease = orders.leases.emplace_back();
    lease.worker = worker;
    lease.terms.openers = std::max(1, workers - 1);
    lease.terms.gap_percent = limits_.gap_percent;
    lease.terms.slice = opening_budget_;
    if (worker == 0 && workers > 1) lease.terms.slice = std::min(opening_budget_, kHeadStart);
    book_.open(lease);
  }
}

void Master::lease_nodes(Orders& orders) {
  while (!list_.empty() && nodes_left_ > book_.nodes_promised()) {
    if (sets_nodes_aside() && list_.least_bound() >= sufficient_bound()) return;
    const bool in_advance = book_.idle_workers().empty();
    const std::set<int>& workers =
        in_advance ? book_.workers_without_spare() : book_.idle_workers();
    if (workers.empty() || (in_advance && !pacing_.plentiful(list_.size()))) return;
    orders.leases.push_back(make_lease(*workers.begin()));
    book_.open(orders.leases.back());
  }
}

void Master::continue_lease(const Lease& ended, std::vector<Node> nodes) {
  Lease& lease = unsent_.emplace_back(Lease{0, ended.worker, {}, std::move(nodes)});
  for (Node& node : lease.nodes) hold(node);
  lease.terms = terms_for(lease);
  lease.terms.continues = ended.id;
  book_.open(lease);
}

Lease Master::make_lease(int worker) {
  Lease lease;
  lease.worker = worker;
  lease.nodes.resize(pacing_.batch_size(worker, list_.size()));
  std::generate(lease.nodes.rbegin(), lease.nodes.rend(), [&] { return select(); });
  for (Node& node : lease.nodes) {
    node.bound = std::max(node.bound, instance_bound_);
    if (!Pacing::cold_start_is_cheaper(busy_workers()) || warm_starts_.is_unfinished(node))
      continue;
    warm_starts_.release(node);
    node.warm_start.reset();
  }
  lease.terms = terms_for(lease);
  return lease;
}

LeaseTerms Master::terms_for(const Lease& lease) const {
  LeaseTerms terms;
  terms.slice = pacing_.slice(list_.size(), busy_workers());
  terms.haste = pacing_.haste(open_nodes() + lease.nodes.size(), 1 - open_share_);
  if (limits_.nodes != kNoNodeLimit) {
    const std::int64_t unpromised = nodes_left_ - book_.nodes_promised();
    terms.max_nodes = std::max<std::int64_t>(1, unpromised / capacity_.workers);
  }
  if (sets_nodes_aside()) terms.gap_percent = limits_.gap_percent;
  // A worker that keeps its nodes takes them out of the master's order.
  terms.may_keep = pacing_.traffic_matters() && limits_.nodes == kNoNodeLimit &&
                   limits_.gap_percent <= 0 && settings_.node_selection == NodeSelection::automatic;
  return terms;
}

Node Master::select() {
  if (sets_nodes_aside() && list_.newest_bound() >= sufficient_bound()) {
    return list_.pop_least_bound();
  }
  if (memory_is_short()) return list_.pop_newest();
  switch (settings_.node_selection) {
    case NodeSelection::best_bound:
      return list_.pop_least_bound();
    case NodeSelection::estimate:
      return list_.pop_least_estimate();
    case NodeSelection::automatic:
      if (best_bound_is_cheap()) return list_.pop_least_bound();
      break;
    case NodeSelection::newest:
      break;
  }
  return list_.pop_newest();
}

bool Master::memory_is_short() const {
  return list_.bytes() > capacity_.list_bytes || warm_starts_.half_full();
}

bool Master::best_bound_is_cheap() const {
  if (limits_.gap_percent > 0) return list_.size() < kRoomyListUnderGapLimit;
  return list_.size() < kRoomyList + kRoomyListPerWorker * capacity_.workers &&
         (pacing_.traffic_matters() || warm_starts_.count() < kSpareWarmStarts + capacity_.workers);
}

// Whether there is room to leave the nodes that meet the gap limit unsearched.
bool Master::sets_nodes_aside() const {
  return limits_.gap_percent > 0 && list_.size() < kRoomyListUnderGapLimit &&
         list_.bytes() <= capacity_.list_bytes;
}

double Master::lower_bound() const {
  const double least = std::min(list_.least_bound(), book_.least_bound());
  return std::min(incumbent_.cost, instance_.round_up(std::max(least, instance_bound_)));
}

double Master::share_done() const { return finished() ? 1 : std::clamp(1 - open_share_, 0.0, 1.0); }

int Master::busy_workers() const {
  return capacity_.workers - static_cast<int>(book_.idle_workers().size());
}

int Master::iterations() const {
  int most = 0;
  for (const auto& [id, standing] : standings_) most = std::max(most, standing.iterations);
  return most;
}

// Those that are cheap enough to check at every dispatch.
void Master::check_invariants() const {
  assert(unsent_.empty() && announced_cost_ == incumbent_.cost);
  assert(list_.empty() || list_.least_bound() <= instance_.cutoff(incumbent_.cost));
  assert(nodes_left_ >= book_.nodes_promised());
  assert(book_.leases().size() >= std::max<std::size_t>(busy_workers(), standings_.size()));
  assert(!finished() || warm_starts_.count() == 0);
  // No search is stuck: if nothing is on lease, it has reached its end or a limit.
  assert(!book_.leases().empty() || finished() || node_limit_reached() || gap_limit_reached());
}

void Master::save(Snapshot& snapshot) const {
  PackedNodes& open = snapshot.open = {};
  std::size_t pairs = list_.pair_count();
  for (const auto& [id, lease] : book_.leases()) {
    for (const Node& node : lease.nodes) {
      pairs += node.fixings.assigned.size() + node.fixings.forbidden.size();
    }
  }
  open.reserve(open_nodes(), pairs);
  list_.for_each([&](const Node& node) { open.push_back(node); });
  for (const auto& [id, lease] : book_.leases()) {
    for (const Node& node : lease.nodes) open.push_back(node);
  }
  for (double& bound : open.bounds) bound = std::max(bound, instance_bound_);
  assert(open.size() == open_nodes() && open.consistent(instance_.size));
  snapshot.incumbent = incumbent_;
  snapshot.statistics = statistics_;
  for (const auto& [id, standing] : standings_) snapshot.statistics += standing.statistics;
  snapshot.opening_done =
      opening_done_ || (settings_.use_heuristic && statistics_.work >= kUsefulOpening);
  snapshot.unproved = unproved_;
}

}  // namespace qap
