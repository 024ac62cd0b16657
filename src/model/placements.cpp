#include "model/placements.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "model/instance.hpp"
#include "model/matching.hpp"
#include "model/validation.hpp"

namespace qap {
namespace {

using Labels = std::vector<std::string>;

std::string label_of(const Labels& labels, int index) {
  return labels.empty() ? std::to_string(index + 1) : labels[index];
}

std::string list_of(const Labels& labels, const std::vector<int>& indices) {
  constexpr std::size_t kMostNamed = 20;
  std::string list;
  for (std::size_t i = 0; i < indices.size(); ++i) {
    if (i == kMostNamed) return fmt::format("{} and {} more", list, indices.size() - i);
    if (i > 0) list += i + 1 == indices.size() ? " and " : ", ";
    list += label_of(labels, indices[i]);
  }
  return list;
}

std::string shortage(const Problem& problem, const Matching& failure) {
  const std::string facilities = list_of(problem.facility_labels, failure.crowded_facilities);
  const std::size_t count = failure.crowded_locations.size();
  const char* kind = problem.fixed.empty() ? "location" : "free location";
  if (count == 0) return fmt::format("facility {} is forbidden at every {}", facilities, kind);
  return fmt::format("the {} facilities {} are allowed at only {} {}{}: {}", count + 1, facilities,
                     count, kind, count == 1 ? "" : "s",
                     list_of(problem.location_labels, failure.crowded_locations));
}

std::span<double> row_of(Matrix& matrix, int row) {
  return {&matrix(row, 0), static_cast<std::size_t>(matrix.cols())};
}

// By how much each pair's linear cost is worse than the best of its facility. It is infinite where
// a constraint rules the pair out.
Matrix surcharges(const Problem& problem) {
  Matrix table = problem.linear;
  if (table.empty()) table = Matrix(problem.flow.rows(), problem.distance.rows());
  for (double& entry : table) entry = problem.maximize ? -entry : entry;
  Permutation fixed_at(table.rows(), -1);
  for (const auto [facility, location] : problem.fixed) {
    fixed_at[facility] = location;
    std::ranges::fill(row_of(table, facility), kInfinity);
    for (int i = 0; i < table.rows(); ++i) table(i, location) = kInfinity;
    table(facility, location) = 0;
  }
  for (const auto [facility, location] : problem.forbidden) {
    if (fixed_at[facility] == location) {
      throw InputError(fmt::format("facility {} is both fixed and forbidden at location {}",
                                   label_of(problem.facility_labels, facility),
                                   label_of(problem.location_labels, location)));
    }
    table(facility, location) = kInfinity;
  }
  for (int i = 0; i < table.rows(); ++i) {
    const double best = std::ranges::min(row_of(table, i));
    for (double& entry : row_of(table, i)) entry -= best < kInfinity ? best : 0;
  }
  return table;
}

}  // namespace

Placements find_placements(const Problem& problem) {
  const Matrix surcharge = surcharges(problem);
  const double quadratic_range = 2 * quadratic_magnitude(problem);
  const Matching matching = match_at_least_price(surcharge, quadratic_range);
  if (matching.locations.empty()) {
    throw InputError("no assignment is left: " + shortage(problem, matching));
  }
  // No solution gains more than this on the matching, through its flows and its other pairs. It
  // is doubled, which leaves rounding no say.
  double gain = quadratic_range;
  for (int i = 0; i < surcharge.rows(); ++i) gain += surcharge(i, matching.locations[i]);
  const double prohibitive = 2 * gain;

  Placements placements{{}, problem.linear, matching.locations};
  for (int i = 0; i < surcharge.rows(); ++i) {
    for (int k = 0; k < surcharge.cols(); ++k) {
      const bool costly = surcharge(i, k) > prohibitive && surcharge(i, k) < kInfinity;
      if (costly) placements.prohibitive.push_back({i, k});
      placements.excluded.push_back(costly || surcharge(i, k) == kInfinity ? 1 : 0);
    }
  }
  for (int i = 0; i < surcharge.rows() && !problem.linear.empty(); ++i) {
    const auto excluded = [&](int k) { return placements.excluded[i * surcharge.cols() + k] != 0; };
    int worst = matching.locations[i];
    for (int k = 0; k < surcharge.cols(); ++k) {
      if (!excluded(k) && surcharge(i, k) > surcharge(i, worst)) worst = k;
    }
    for (int k = 0; k < surcharge.cols(); ++k) {
      if (excluded(k)) placements.linear(i, k) = problem.linear(i, worst);
    }
  }
  return placements;
}

PairSet set_of(const std::vector<Assignment>& assignments) {
  PairSet pairs;
  for (const auto [facility, location] : assignments) pairs.emplace(facility, location);
  return pairs;
}

std::string broken_constraint(const Problem& problem, const Permutation& solution) {
  const auto placement_of = [&](int facility) {
    return fmt::format("the solution puts facility {} at location {}",
                       label_of(problem.facility_labels, facility),
                       label_of(problem.location_labels, solution[facility]));
  };
  for (const auto [facility, location] : problem.fixed) {
    if (solution[facility] == location) continue;
    return fmt::format("{}, but it is fixed at {}", placement_of(facility),
                       label_of(problem.location_labels, location));
  }
  for (const auto [facility, location] : problem.forbidden) {
    if (solution[facility] == location) return placement_of(facility) + ", which is forbidden";
  }
  return {};
}

}  // namespace qap
