// Triangle inequalities over regions of locations (Brixius and Goux, 2026).
//
// Let s_i be +1 if facility i is in a region, and -1 if not. For any three facilities and any
// signs, 1 + e_i e_j s_i s_j + e_i e_k s_i s_k + e_j e_k s_j s_k is 0 or 4. It is a quadratic form
// in y, so subtracting a positive multiple of it from the cost leaves a lower bound on the cost.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "bounds/dnn/lifted_cost.hpp"
#include "bounds/dnn/regions.hpp"

namespace qap::dnn {

struct Cut {
  std::array<std::uint16_t, 3> facilities;  // descending
  std::uint8_t region;
  std::uint8_t flipped;  // which of the three has e = -1, or 3 for none
  float multiplier;      // never negative

  // The coefficient of the product that leaves out the given one of the three.
  int sign_without(int member) const { return flipped == 3 || flipped == member ? 1 : -1; }
  std::array<int, 2> pair_without(int member) const {
    return {facilities[member == 0 ? 1 : 0], facilities[member == 2 ? 1 : 2]};
  }
};

// The cuts in use, as the iteration sees them. "Cost" is minus the multipliers times the forms.
class CutPool {
 public:
  void assign(int size, const Regions& regions, const std::vector<Cut>& cuts);
  const Regions& regions() const { return regions_; }
  const std::vector<Cut>& cuts() const { return cuts_; }

  // Reads the moments of s from the lower triangle of the relaxed y y^T.
  void measure(const FloatMatrix& primal);
  // Drops the cuts that no longer bind, and adds the most violated ones.
  void separate();
  // Moves the multipliers towards those of the projection on the cuts (Hildreth's method), in the
  // metric where entry (p, q) weighs penalty / (softness[p] * softness[q]).
  void update(const float* softness, double penalty);

  // Row p of the cost, as far as the diagonal. Rows are made a facility at a time, so ask in order.
  const float* cost_row(int p) {
    if (p == size_ * size_ || cuts_.empty()) return last_row_.data();
    if (p / size_ != rows_of_) write_rows(p / size_);
    return rows_[p % size_];
  }

 private:
  void total_multipliers();
  void write_rows(int facility);
  void write_last_row();

  int size_ = 0;
  Regions regions_;
  std::vector<Cut> cuts_;
  std::array<float, kMaxRegions> mean_sign_{};
  FloatMatrix centred_;   // location by region: the sign less its mean
  FloatMatrix firsts_;    // facility by region: s_i less the mean sign
  FloatMatrix moments_;   // pair of facilities by region: the product of those two
  FloatMatrix totals_;    // pair of facilities by region: its coefficient in the weighted forms
  FloatMatrix overlaps_;  // (facility, region) by region: how a step in one moves the other
  FloatMatrix by_region_, wide_, rows_;
  int rows_of_ = -1;
  std::vector<float> last_row_;
};

}  // namespace qap::dnn
