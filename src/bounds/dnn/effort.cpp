// Assigning a pair raises the bound by about x^-0.2 (f d)^0.4, where x is its relaxed value and f
// and d say how uneven its facility's flows and its location's distances are. Regression on the
// children of grid, uniform and sparse instances gives nearly the same powers for each.
#include "bounds/dnn/effort.hpp"

#include <cmath>
#include <numeric>
#include <vector>

namespace qap::dnn {
namespace {

// The work below a child falls as this power of its gain.
constexpr double kSteepness = 2.4;
// Even a pair that the relaxation rules out takes some iterations, and an even one gains a little.
constexpr double kLeastValue = 1e-3;
constexpr double kLeastUnevenness = 0.05;

// For each index, the length of its row and column once the means are out, as a share of the mean.
std::vector<double> unevenness(const Matrix& matrix) {
  const int m = matrix.rows();
  std::vector<double> out(m), in(m), lengths(m);
  double mean = 0;
  for (int i = 0; i < m; ++i) {
    for (int j = 0; j < m; ++j) {
      out[i] += matrix(i, j) / (m - 1);
      in[j] += matrix(i, j) / (m - 1);
      mean += matrix(i, j) / (m * (m - 1));
    }
  }
  for (int i = 0; i < m; ++i) {
    for (int j = 0; j < m; ++j) {
      const double rest = i == j ? 0 : matrix(i, j) - out[i] - in[j] + mean;
      lengths[i] += rest * rest;
      lengths[j] += rest * rest;
    }
  }
  for (double& length : lengths) length = std::sqrt(length);
  const double typical = std::accumulate(lengths.begin(), lengths.end(), 0.0) / m;
  for (double& length : lengths) length = typical > 0 ? length / typical : 1;
  return lengths;
}

}  // namespace

Matrix child_efforts(const CostModel& model, const Matrix& relaxed) {
  const std::vector<double> flows = unevenness(model.flow);
  const std::vector<double> distances = unevenness(model.distance);
  Matrix efforts(model.size, model.size);
  for (int i = 0; i < model.size; ++i) {
    for (int a = 0; a < model.size; ++a) {
      const double gain = std::pow(relaxed(i, a) + kLeastValue, -0.2) *
                          std::pow(flows[i] * distances[a] + kLeastUnevenness, 0.4);
      efforts(i, a) = std::pow(gain, -kSteepness);
    }
  }
  return efforts;
}

}  // namespace qap::dnn
