// Eigen views of our storage. Eigen is slow to compile: include this in source files only.
#pragma once

#include <Eigen/Core>
#include <span>

#include "qap/problem.hpp"

namespace qap {

using RowMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

inline Eigen::Map<RowMatrix> view(Matrix& matrix) {
  return {matrix.data(), matrix.rows(), matrix.cols()};
}
inline Eigen::Map<const RowMatrix> view(const Matrix& matrix) {
  return {matrix.data(), matrix.rows(), matrix.cols()};
}
inline Eigen::Map<const RowMatrix> square_view(const double* entries, int size) {
  return {entries, size, size};
}
inline Eigen::Map<Eigen::VectorXd> view(std::vector<double>& vector) {
  return {vector.data(), static_cast<Eigen::Index>(vector.size())};
}
inline Eigen::Map<const Eigen::VectorXd> view(std::span<const double> vector) {
  return {vector.data(), static_cast<Eigen::Index>(vector.size())};
}

}  // namespace qap
