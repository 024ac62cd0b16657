#include "bounds/cr1/spectrum.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>

#include "numeric/eigen.hpp"

namespace qap::cr1 {
namespace {

// Holds the submatrices of a depth-first subtree: a thousand or two at the sizes where cr1 pays.
constexpr std::size_t kCacheBytes = 6 << 20;
constexpr std::size_t kMaxSlots = 2048;
// Past this error the first-order estimates in measure_error() would not hold.
constexpr double kLargestError = 1e-3;

std::size_t slot_length(int size) { return static_cast<std::size_t>(size) * (2 * size + 4); }

std::size_t slot_count(int size) {
  return std::clamp<std::size_t>(kCacheBytes / sizeof(double) / slot_length(size), 1, kMaxSlots);
}

std::uint64_t hash(const Matrix& matrix) {
  std::uint64_t state = 0;
  for (const double entry : matrix) {
    state = std::rotl((state + 1) ^ std::bit_cast<std::uint64_t>(entry), 29) * 0x9e3779b97f4a7c15;
  }
  return state >> 32;
}

void lay_out(double* storage, int size, Spectrum& spectrum) {
  const auto take = [&](std::size_t length) {
    storage += length;
    return std::span(storage - length, length);
  };
  spectrum.matrix = take(static_cast<std::size_t>(size) * size);
  spectrum.vectors = take(static_cast<std::size_t>(size) * size);
  for (auto* vector :
       {&spectrum.row_effects, &spectrum.column_effects, &spectrum.values, &spectrum.skew_values}) {
    *vector = take(size);
  }
}

}  // namespace

std::size_t SpectrumCache::bytes_needed(int size) {
  constexpr std::size_t kWorkMatrices = 8;
  return slot_count(size) * (slot_length(size) * sizeof(double) + sizeof(Spectrum)) +
         kWorkMatrices * sizeof(double) * size * size;
}

void SpectrumCache::reserve(int size) {
  slot_length_ = slot_length(size);
  slots_.assign(slot_count(size), {});
  storage_ = std::make_unique_for_overwrite<double[]>(slots_.size() * slot_length_);
  eigen_.reserve(size);
  for (Matrix* matrix : {&core_, &part_, &scaled_, &residual_, &skew_vectors_}) {
    matrix->resize(size, size);
  }
}

const Spectrum& SpectrumCache::get(const Matrix& matrix, bool with_skew) {
  const std::size_t slot = hash(matrix) % slots_.size();
  Spectrum& spectrum = slots_[slot];
  if (spectrum.has_skew == with_skew && std::ranges::equal(spectrum.matrix, matrix)) {
    return spectrum;
  }
  lay_out(&storage_[slot * slot_length_], matrix.rows(), spectrum);
  std::ranges::copy(matrix, spectrum.matrix.begin());
  for (Matrix* work : {&part_, &scaled_, &residual_, &skew_vectors_}) {
    work->resize(matrix.rows(), matrix.rows());
  }
  split(matrix, spectrum);
  decompose_symmetric_part(spectrum);
  spectrum.has_skew = with_skew;
  if (with_skew) decompose_skew_part(spectrum);
  return spectrum;
}

void SpectrumCache::split(const Matrix& matrix, Spectrum& spectrum) {
  const int size = matrix.rows();
  core_ = matrix;
  auto core = view(core_);
  Eigen::Map<Eigen::VectorXd> rows(spectrum.row_effects.data(), size);
  Eigen::Map<Eigen::RowVectorXd> columns(spectrum.column_effects.data(), size);
  spectrum.norm = core.norm();
  spectrum.mean = core.mean();
  core.array() -= spectrum.mean;
  rows = core.rowwise().mean();
  columns = core.colwise().mean();
  core.colwise() -= rows;
  core.rowwise() -= columns;
}

void SpectrumCache::decompose_symmetric_part(Spectrum& spectrum) {
  const int size = core_.rows();
  view(part_) = (view(core_) + view(core_).transpose()) / 2;
  // Lifting the constant vector's eigenvalue above all others sorts it last.
  const double norm = spectrum.norm > 0 ? spectrum.norm : 1;
  Eigen::Map<RowMatrix> vectors(spectrum.vectors.data(), size, size);
  vectors = sign_ * view(part_).array() + 2 * norm / size;
  const bool solved = eigen_.decompose(size, vectors.data(), spectrum.values.data());
  for (double& value : spectrum.values) value *= sign_;
  vectors.row(size - 1).setConstant(1 / std::sqrt(size));
  spectrum.values.back() = 0;
  spectrum.error = solved ? measure_error(vectors.data(), spectrum.values, norm)
                          : std::numeric_limits<double>::infinity();
  if (spectrum.norm == 0) std::ranges::fill(spectrum.values, 0);
}

// By Weyl's inequality, each eigenvalue of K'K is within the error of the computed one.
void SpectrumCache::decompose_skew_part(Spectrum& spectrum) {
  const int size = core_.rows();
  view(scaled_) =
      (view(core_) - view(core_).transpose()) / (spectrum.norm > 0 ? 2 * spectrum.norm : 1);
  view(part_).noalias() = view(scaled_).transpose() * view(scaled_);
  skew_vectors_ = part_;
  const bool solved = eigen_.decompose(size, skew_vectors_.data(), spectrum.skew_values.data());
  const double error = measure_error(skew_vectors_.data(), spectrum.skew_values, 1);
  if (!solved || std::isinf(error)) spectrum.error = std::numeric_limits<double>::infinity();
  for (double& value : spectrum.skew_values) {
    value = spectrum.norm * std::sqrt(std::max(value, 0.0) + error);
  }
}

// Measures how well the decomposition gives part_, so that nothing rests on LAPACK's accuracy.
// Vectors whose Gram matrix is off by `defect` are within 3 defect of orthonormal ones that end in
// the constant vector; exchanging them moves the product by under 7 defect norm. The last term
// covers the rounding in these products and in split(): size ulps in each of size^2 entries.
double SpectrumCache::measure_error(const double* vectors, std::span<const double> values,
                                    double norm) {
  const int size = core_.rows();
  const auto basis = square_view(vectors, size);
  view(residual_).noalias() = basis * basis.transpose();
  view(residual_).diagonal().array() -= 1;
  const double defect = view(residual_).norm();
  view(scaled_) = view(values).asDiagonal() * basis;
  view(residual_).noalias() = basis.transpose() * view(scaled_);
  const double error = (view(residual_) - view(part_)).norm() / norm + 7 * defect +
                       16.0 * size * size * std::numeric_limits<double>::epsilon();
  return error < kLargestError ? error : std::numeric_limits<double>::infinity();
}

}  // namespace qap::cr1
