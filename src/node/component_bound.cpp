#include "node/component_bound.hpp"

#include <algorithm>

#include "heuristics/heuristic.hpp"
#include "model/components.hpp"
#include "node/expander.hpp"
#include "proof/folder.hpp"

namespace qap {
namespace {

// For the searches of all groups, when they may end the proof and when they only raise the bound.
constexpr Work kWorkToClose = 300;
constexpr Work kWorkToRaise = 0.1;
// Of the heuristic, for each pair of a group's facilities.
constexpr std::int64_t kMovesPerPair = 20;

class GroupSearch : public Control {
 public:
  GroupSearch(Problem problem, const Control& outer)
      : problem_(std::move(problem)), instance_(problem_), outer_(outer) {
    keep(instance_.fallback());
  }

  double cutoff() const override { return instance_.cutoff(best_); }
  Work patience() const override { return budget_ - statistics_.work; }
  bool cancelled() const override { return outer_.cancelled(); }
  Team* team() const override { return outer_.team(); }
  void offer(std::span<const int> permutation) override { keep(permutation); }

  void run_heuristic(const Settings& settings) {
    Heuristic heuristic(instance_, {}, settings.seed);
    const MergedModel& merged = heuristic.merged();
    const std::int64_t moves = std::min(kMovesPerPair * merged.facilities * merged.facilities,
                                        merged.moves_in(kWorkToRaise));
    heuristic.run(moves, *this);
    statistics_.work += static_cast<double>(heuristic.moves()) * merged.work_of_move();
  }

  // Returns a bound on the group's optimum, and proves it in the folder if one is named.
  double bound(const Settings& settings, std::size_t memory_budget, Work budget,
               const std::filesystem::path& proof_folder) {
    budget_ = statistics_.work + budget;
    if (proof_folder.empty())
      return instance_.to_objective(search(settings, memory_budget, nullptr));
    if (!instance_.integral()) return -kInfinity;
    const proof::Folder folder(proof_folder, problem_, instance_, settings.use_symmetry);
    proof::Log log(folder.begin_run(), 0);
    const double bound = search(settings, memory_budget, &log);
    log.sync();
    folder.claim(bound, solution_);
    return instance_.to_objective(bound);
  }

  double best() const { return instance_.to_objective(best_); }
  Work work() const { return statistics_.work; }

 private:
  void keep(std::span<const int> permutation) {
    const double cost = instance_.cost(permutation);
    if (cost < best_) solution_.assign(permutation.begin(), permutation.end());
    best_ = std::min(best_, cost);
  }

  // Depth-first, and the root whatever the budget.
  double search(const Settings& settings, std::size_t memory_budget, proof::Log* proof) {
    Expander expander(instance_, settings, memory_budget, {.proof = proof});
    std::vector<Node> stack(1);
    stack[0].hints = kNoMoreComponentTries;  // a group is not split again
    do {
      Node node = std::move(stack.back());
      stack.pop_back();
      if (!expander.expand(node, *this, stack, statistics_)) stack.push_back(std::move(node));
    } while (!stack.empty() && patience() > 0 && !cancelled());
    double bound = instance_.integral() ? best_ : cutoff() - instance_.rounding;
    for (const Node& node : stack) bound = std::min(bound, instance_.round_up(node.bound));
    return bound;
  }

  Problem problem_;
  Instance instance_;
  const Control& outer_;
  double best_ = kInfinity;
  Permutation solution_;
  Work budget_ = 0;
  Statistics statistics_;
};

}  // namespace

ComponentBound bound_by_components(const Instance& instance, const Settings& settings,
                                   std::size_t memory_budget, const Control& control,
                                   proof::Log* proof) try {
  const Components components(instance);
  if (components.groups.empty()) return {};
  // Each instance is as large as the whole, so one is kept at a time.
  const auto for_each_group = [&](const auto& visit) {
    ComponentBound sum{instance.constant - 2 * instance.rounding};
    for (const std::vector<int>& members : components.groups) {
      if (control.cancelled()) return ComponentBound{.work = sum.work};
      GroupSearch group(components.problem_of(instance, members), control);
      if (settings.use_heuristic) group.run_heuristic(settings);
      sum.value += visit(group, sum.work);
      sum.work += group.work();
    }
    return sum;
  };
  const ComponentBound reach =
      for_each_group([](GroupSearch& group, Work) { return group.best(); });
  const Work budget =
      std::min(reach.value > control.cutoff() ? kWorkToClose / control.haste() : kWorkToRaise,
               control.patience());
  std::vector<std::string> folders;
  ComponentBound bound = for_each_group([&](GroupSearch& group, Work spent) {
    const std::filesystem::path folder = proof != nullptr ? proof->new_folder() : "";
    folders.push_back(folder.filename());
    return group.bound(settings, memory_budget, budget - spent, folder);
  });
  bound.work += reach.work;
  if (proof != nullptr && bound.value > -kInfinity)
    bound.proof = proof::components_part(components, folders);
  return bound;
} catch (const InputError&) {
  return {};  // folding has left a group's data outside the limits on a problem
}

}  // namespace qap
