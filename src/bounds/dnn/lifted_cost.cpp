#include "bounds/dnn/lifted_cost.hpp"

#include <cmath>

namespace qap::dnn {
namespace {

// A matrix split into its row sums, its column sums, and the part that has neither.
struct Centred {
  explicit Centred(const Matrix& matrix)
      : rest(matrix), row_sums(matrix.rows()), col_sums(matrix.rows()) {
    const int m = matrix.rows();
    for (int i = 0; i < m; ++i) {
      for (int j = 0; j < m; ++j) {
        row_sums[i] += matrix(i, j);
        col_sums[j] += matrix(i, j);
        total += matrix(i, j);
      }
    }
    for (int i = 0; i < m; ++i) {
      for (int j = 0; j < m; ++j) {
        rest(i, j) -= (row_sums[i] + col_sums[j] - total / m) / m;
        typical += rest(i, j) * rest(i, j);
      }
    }
    typical = std::sqrt(typical) / (m - 1);
  }

  Matrix rest;
  std::vector<double> row_sums, col_sums;
  double total = 0;
  double typical = 0;  // the root mean square of the rest, per degree of freedom
};

}  // namespace

Matrix gradient_at_barycentre(const CostModel& model) {
  const Centred flow(model.flow);
  const Centred distance(model.distance);
  Matrix gradient = model.linear;
  for (int i = 0; i < model.size; ++i) {
    for (int a = 0; a < model.size; ++a) {
      gradient(i, a) +=
          (flow.row_sums[i] * distance.row_sums[a] + flow.col_sums[i] * distance.col_sums[a]) /
          model.size;
    }
  }
  return gradient;
}

double typical_interaction(const CostModel& model) {
  return Centred(model.flow).typical * Centred(model.distance).typical;
}

void LiftedCost::assign(const Subproblem& subproblem) {
  const int m = size = subproblem.size;
  one = m * m;
  order = one + 1;
  const Centred flow(subproblem.flow);
  const Centred distance(subproblem.distance);
  const Centred linear(gradient_at_barycentre(subproblem));
  mean = subproblem.constant + linear.total / m - flow.total * distance.total / one;

  // Weighted so that either part counts as it does in the variance of the costs.
  const double typical =
      std::hypot(flow.typical * distance.typical, linear.typical / std::sqrt(2 * m));
  unit = typical > 0 ? std::ldexp(1, std::ilogb(typical)) : 1;
  scale = m * (typical > 0 ? typical / unit : 1);

  const double flow_scale = distance.typical / (2 * unit);
  const double distance_scale = distance.typical > 0 ? 1 / distance.typical : 0;
  for (FloatMatrix* table : {&flow_out, &flow_in, &distance_out, &distance_in}) {
    table->assign_zero(m, order);
  }
  half_linear.assign(round_up(order), 0);
  for (int i = 0; i < m; ++i) {
    for (int j = 0; j < m; ++j) {
      half_linear[i * m + j] = static_cast<float>(linear.rest(i, j) / (2 * unit));
      for (int b = 0; b < m; ++b) {
        flow_out[i][j * m + b] = static_cast<float>(flow.rest(i, j) * flow_scale);
        flow_in[i][j * m + b] = static_cast<float>(flow.rest(j, i) * flow_scale);
        distance_out[i][j * m + b] = static_cast<float>(distance.rest(i, b) * distance_scale);
        distance_in[i][j * m + b] = static_cast<float>(distance.rest(b, i) * distance_scale);
      }
    }
  }
}

}  // namespace qap::dnn
