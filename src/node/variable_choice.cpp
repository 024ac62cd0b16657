#include "node/variable_choice.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace qap {
namespace {

// An interior-point method ends near a vertex, never on it.
constexpr double kIntegralTolerance = 1e-4;

bool is_fractional(double x) { return std::min(x, 1 - x) > kIntegralTolerance; }

std::vector<int> candidates(const Subproblem& subproblem, const Matrix& relaxed) {
  std::vector<int> fractional;
  std::vector<int> ones;
  std::vector<int> first_allowed;
  for (int pair = 0; pair < subproblem.pairs(); ++pair) {
    if (!subproblem.allowed(pair / subproblem.cols(), pair % subproblem.cols())) continue;
    if (first_allowed.empty()) first_allowed.push_back(pair);
    const double x = relaxed.empty() ? 0 : relaxed.data()[pair];
    if (is_fractional(x)) fractional.push_back(pair);
    if (x > 0.5) ones.push_back(pair);
  }
  if (!fractional.empty()) return fractional;
  return ones.empty() ? first_allowed : ones;
}

// Lets trial solves run to their end, whatever the cutoff.
class WithoutCutoff : public Control {
 public:
  explicit WithoutCutoff(const Control& control) : control_(control) {}
  bool cancelled() const override { return control_.cancelled(); }

 private:
  const Control& control_;
};

}  // namespace

bool is_integral(const Matrix& relaxed) {
  return !relaxed.empty() && std::none_of(relaxed.begin(), relaxed.end(), is_fractional);
}

PseudoCosts::PseudoCosts(const Instance& instance, bool merge_twins)
    : path_(instance, merge_twins), down_(instance.size, instance.size, -1), up_(down_) {}

void PseudoCosts::measure(const Subproblem& subproblem, const Fixings& fixings,
                          const Matrix& relaxed, const TrialSolver& solver,
                          const Control& control) {
  if (subproblem.rows() < 3 || relaxed.empty()) return;  // a bound needs two rows left
  const auto solve = [&](const Fixings& trial) {
    return solver(path_.move_to(trial), WithoutCutoff(control));
  };
  double value = -kInfinity;
  for (const int pair : candidates(subproblem, relaxed)) {
    const int row = pair / subproblem.cols();
    const int col = pair % subproblem.cols();
    const Pair variable = pair_of(subproblem.flow.ids[row], subproblem.distance.ids[col]);
    if (down_(variable.facility, variable.location) >= 0) continue;
    if (value == -kInfinity) value = solve(fixings);
    // An infeasible side says nothing of the variable at other nodes.
    const auto rate = [&](const Fixings& side, double change) {
      const double rise = solve(side) - value;
      return std::isfinite(rise) && change > kIntegralTolerance ? std::max(rise, 0.0) / change : 0;
    };
    Fixings without = fixings;
    Fixings with = fixings;
    subproblem.append_twins(row, col, without.forbidden);
    with.assigned.push_back(subproblem.first_pair(row, col));
    const double down = rate(without, relaxed.data()[pair]);
    const double up = rate(with, 1 - relaxed.data()[pair]);
    if (control.cancelled()) return;
    down_(variable.facility, variable.location) = down;
    up_(variable.facility, variable.location) = up;
  }
}

PseudoCosts::Rises PseudoCosts::rises(const Subproblem& subproblem, int pair, double x) const {
  const int facility = subproblem.flow.ids[pair / subproblem.cols()];
  const int location = subproblem.distance.ids[pair % subproblem.cols()];
  return {std::max(0.0, down_(facility, location)) * std::max(0.0, x),
          std::max(0.0, up_(facility, location)) * std::max(0.0, 1 - x)};
}

void PseudoCosts::estimate(const Subproblem& subproblem, const Node& parent, const Matrix& relaxed,
                           std::span<Node> children) const {
  const int cols = relaxed.cols();
  std::vector<double> by_facility(down_.rows());
  std::vector<double> by_location(down_.rows());
  double total = 0;
  for (int pair = 0; pair < relaxed.rows() * cols; ++pair) {
    const auto [down, up] = rises(subproblem, pair, relaxed.data()[pair]);
    by_facility[subproblem.flow.ids[pair / cols]] += std::min(down, up);
    by_location[subproblem.distance.ids[pair % cols]] += std::min(down, up);
    total += std::min(down, up);
  }
  for (Node& child : children) {
    double rise = total;
    if (child.fixings.assigned.size() > parent.fixings.assigned.size()) {
      const auto [member, col] = subproblem.classes->oriented(child.fixings.assigned.back());
      rise -= by_facility[subproblem.classes->class_of[member]] + by_location[col];
    }
    child.estimate = child.bound + std::max(0.0, rise);
  }
}

int choose_variable(Branching rule, const Subproblem& subproblem, const Matrix& relaxed,
                    const PseudoCosts* pseudo_costs) {
  const std::vector<int> pairs = candidates(subproblem, relaxed);
  if (pairs.empty()) return -1;
  if (rule == Branching::lowest_index || relaxed.empty()) return pairs.front();
  return std::ranges::max(pairs, {}, [&](int pair) {
    const double x = relaxed.data()[pair];
    if (rule != Branching::pseudo_cost) return std::pair(std::min(x, 1 - x), 0.0);
    // Equation (6.1). It is 0 for every variable of an integral solution, hence the tie-break.
    const auto [down, up] = pseudo_costs->rises(subproblem, pair, x);
    return std::pair(std::min(down, up), std::max(down, up));
  });
}

}  // namespace qap
