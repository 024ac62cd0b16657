// What cr1 needs to know of one matrix, and a cache of it: sibling nodes share their submatrices.
#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "numeric/blas.hpp"
#include "qap/problem.hpp"

namespace qap::cr1 {

// With e the vector of ones, the matrix is split into four orthogonal parts:
// mean e e' + row_effects e' + e column_effects' + a core whose rows and columns sum to zero.
struct Spectrum {
  std::span<double> matrix;
  std::span<double> row_effects;
  std::span<double> column_effects;
  // Of the core's symmetric part, one to a row. The last is the constant vector, with value 0.
  std::span<double> vectors;
  std::span<double> values;
  std::span<double> skew_values;  // at least the singular values of the core's skew part, ascending
  double mean = 0;
  double norm = 0;  // Frobenius
  // Some exactly orthonormal vectors lie within `error` of these, and with these values they give
  // the core within `error * norm`, in the Frobenius norm. It is infinite if LAPACK failed.
  double error = 0;
  bool has_skew = false;
};

class SpectrumCache {
 public:
  enum class Order { ascending, descending };
  explicit SpectrumCache(Order order) : sign_(order == Order::ascending ? 1 : -1) {}

  static std::size_t bytes_needed(int size);
  void reserve(int size);
  // The result stays valid until the next call.
  const Spectrum& get(const Matrix& matrix, bool with_skew);

 private:
  void split(const Matrix& matrix, Spectrum& spectrum);
  void decompose_symmetric_part(Spectrum& spectrum);
  void decompose_skew_part(Spectrum& spectrum);
  double measure_error(const double* vectors, std::span<const double> values, double norm);

  double sign_;
  std::size_t slot_length_ = 0;
  std::unique_ptr<double[]> storage_;  // not initialised, so that unused slots cost no memory
  std::vector<Spectrum> slots_;
  SymmetricEigen eigen_;
  Matrix core_, part_, scaled_, residual_, skew_vectors_;
};

}  // namespace qap::cr1
