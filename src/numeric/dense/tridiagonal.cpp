// Bisection on Sturm counts, then one twisted factorisation for each eigenvector (Fernando; Parlett
// and Dhillon), with a different eigenvalue in each vector lane. The matrix is known to single
// precision only, so noise of that size may split its multiple eigenvalues. Double precision then
// resolves every gap, and the vectors come out orthogonal with no further work.
#include "numeric/dense/tridiagonal.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <random>

#include "model/team.hpp"
#include "numeric/dense/padded_matrix.hpp"
#include "numeric/dense/product.hpp"

#define HWY_TARGET_INCLUDE "numeric/dense/tridiagonal.cpp"
#include "numeric/simd.hpp"

HWY_BEFORE_NAMESPACE();
namespace qap::dense::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Doubles = hn::ScalableTag<double>;
using Vector = hn::Vec<Doubles>;
constexpr int kWidth = hn::MaxLanes(Doubles());
// Independent recurrences run together, to hide their latency.
constexpr int kChains = 3;
constexpr int kGroup = kChains * kWidth;
static_assert(kPanel % kGroup == 0);

// All of these are shares of the matrix's norm.
constexpr double kSplittingNoise = 1e-7;
constexpr double kLeastOffDiagonal = 1e-10;  // keeps the recurrences clear of underflow
// At large orders the errors of close eigenvectors add up, and a certificate pays for their sum.
constexpr double kAccuracy = 1e-7;
constexpr double kFinestBracket = 1e-16;
constexpr double kLeastPivot = 1e-40;
constexpr double kNegligible = 1e-8;
constexpr int kStepsPerRescale = 12;
// Between two looks at which eigenvalues are resolved. One look costs about as much as one step.
constexpr int kBisectionsPerRound = 3;
constexpr int kMaxRounds = 19;  // enough to reach the finest bracket

// Plain pointers, which the compiler can keep in registers.
struct Tridiagonal {
  explicit Tridiagonal(const PositiveSpectrum& spectrum)
      : order(static_cast<int>(spectrum.diagonal.size())),
        diagonal(spectrum.diagonal.data()),
        off_diagonal(spectrum.off_diagonal.data()),
        squares(spectrum.squares.data()) {}

  int order;
  const double* diagonal;
  const double* off_diagonal;
  const double* squares;
};

// The number of eigenvalues above each of kGroup shifts.
void count_above(const Tridiagonal& t, const double* shifts, std::int64_t* counts) {
  const Doubles d;
  const hn::RebindToSigned<Doubles> di;
  Vector shift[kChains], minor[kChains], before[kChains];
  hn::Vec<decltype(di)> count[kChains];
  for (int c = 0; c < kChains; ++c) {
    shift[c] = hn::LoadU(d, shifts + c * kWidth);
    minor[c] = hn::Set(d, 1);
    before[c] = hn::Zero(d);
    count[c] = hn::Zero(di);
  }
  const hn::RebindToUnsigned<Doubles> du;
  for (int first = 0; first < t.order; first += kStepsPerRescale) {
    for (int k = first; k < std::min(first + kStepsPerRescale, t.order); ++k) {
      const Vector diagonal = hn::Set(d, t.diagonal[k]);
      const Vector square = hn::Set(d, t.squares[k]);
      for (int c = 0; c < kChains; ++c) {
        const Vector next =
            hn::MulSub(hn::Sub(shift[c], diagonal), minor[c], hn::Mul(square, before[c]));
        const auto changed = hn::ShiftRight<63>(hn::BitCast(du, hn::Xor(next, minor[c])));
        count[c] = hn::Add(count[c], hn::BitCast(di, changed));
        before[c] = minor[c];
        minor[c] = next;
      }
    }
    for (int c = 0; c < kChains; ++c) {
      // Negating the exponent gives a power of two near the reciprocal.
      const auto size = hn::BitCast(du, hn::Add(hn::Abs(minor[c]), hn::Abs(before[c])));
      const Vector scale = hn::BitCast(d, hn::AndNot(size, hn::Set(du, 0x7FF0'0000'0000'0000ULL)));
      minor[c] = hn::Mul(minor[c], scale);
      before[c] = hn::Mul(before[c], scale);
    }
  }
  for (int c = 0; c < kChains; ++c) hn::StoreU(count[c], di, counts + c * kWidth);
}

// Counts the positive eigenvalues and brackets them on a grid that is densest near zero, like them.
void bracket(const Control& control, PositiveSpectrum& spectrum) {
  const Tridiagonal t(spectrum);
  const int points = round_up(t.order / 2 + 1, kGroup);
  const auto grid = [&](int point) {
    const double x = 1 - (point + 1.0) / points;
    return x * x * x * x;
  };
  std::vector<int>& above = spectrum.indices;
  above.resize(points);
  share_out(control, points / kGroup, [&](int group) HWY_ATTR {
    double shifts[kGroup];
    std::int64_t counts[kGroup];
    for (int j = 0; j < kGroup; ++j) shifts[j] = grid(group * kGroup + j);
    count_above(t, shifts, counts);
    std::copy_n(counts, kGroup, &above[group * kGroup]);
  });
  spectrum.lower.assign(round_up(t.order, kPanel) + 1, 0);
  spectrum.upper.assign(spectrum.lower.size(), 0);
  for (int point = 0; point < points; ++point) {
    for (int& found = spectrum.count; found < above[point]; ++found) {
      spectrum.lower[found] = grid(point);
      spectrum.upper[found] = grid(point - 1);
    }
  }
}

// An eigenvector's error is about its eigenvalue's over the gap, and it weighs as the eigenvalue.
bool resolved(const PositiveSpectrum& spectrum, int j) {
  const std::vector<double>& lower = spectrum.lower;
  const std::vector<double>& upper = spectrum.upper;
  const double width = upper[j] - lower[j];
  double gap = lower[j] - upper[j + 1];
  if (j > 0) gap = std::min(gap, lower[j - 1] - upper[j]);
  return width <= kFinestBracket || upper[j] <= kAccuracy / 2 ||
         width * upper[j] <= kAccuracy * gap;
}

// Narrows the brackets of up to kGroup eigenvalues.
void narrow(const int* indices, int count, PositiveSpectrum& spectrum) {
  double lower[kGroup] = {}, upper[kGroup] = {}, middle[kGroup];
  std::int64_t larger[kGroup] = {}, counts[kGroup];
  for (int j = 0; j < count; ++j) {
    larger[j] = indices[j];
    lower[j] = spectrum.lower[indices[j]];
    upper[j] = spectrum.upper[indices[j]];
  }
  for (int step = 0; step < kBisectionsPerRound; ++step) {
    for (int j = 0; j < kGroup; ++j) middle[j] = (lower[j] + upper[j]) / 2;
    count_above(Tridiagonal(spectrum), middle, counts);
#pragma omp simd
    for (int j = 0; j < kGroup; ++j) {
      const double low = lower[j], mid = middle[j], high = upper[j];
      lower[j] = counts[j] > larger[j] ? mid : low;
      upper[j] = counts[j] > larger[j] ? high : mid;
    }
  }
  for (int j = 0; j < count; ++j) {
    spectrum.lower[indices[j]] = lower[j];
    spectrum.upper[indices[j]] = upper[j];
  }
}

void bisect(const Control& control, PositiveSpectrum& spectrum) {
  std::vector<int>& open = spectrum.indices;
  open.resize(spectrum.count);
  std::iota(open.begin(), open.end(), 0);
  for (int round = 0; round < kMaxRounds && !open.empty(); ++round) {
    std::erase_if(open, [&](int j) { return resolved(spectrum, j); });
    const int count = static_cast<int>(open.size());
    share_out(control, (count + kGroup - 1) / kGroup, [&](int group) HWY_ATTR {
      narrow(&open[group * kGroup], std::min(kGroup, count - group * kGroup), spectrum);
    });
  }
}

HWY_INLINE Vector guarded(Vector pivot) {
  const Vector least = hn::Set(Doubles(), kLeastPivot);
  return hn::IfThenElse(hn::Lt(hn::Abs(pivot), least), least, pivot);
}

// Writes kGroup eigenvectors, each of squared length norm * eigenvalue, to the rows of a panel.
void eigenvectors(const Tridiagonal& t, const double* eigenvalues, double norm,
                  PaddedMatrix<double>& store, float* out) {
  const Doubles d;
  const int n = t.order;
  // Row k of the store holds the multipliers of the two factorisations, then the vector itself.
  const auto down = [&](int k, int c) { return store[k] + c * kWidth; };
  const auto up = [&](int k, int c) { return store[k] + kGroup + c * kWidth; };
  Vector shift[kChains], from_top[kChains], from_bottom[kChains];
  for (int c = 0; c < kChains; ++c) {
    shift[c] = hn::LoadU(d, eigenvalues + c * kWidth);
    from_top[c] = from_bottom[c] = hn::Zero(d);
  }
  const auto joining = [&](int k) HWY_ATTR { return hn::Set(d, k < 0 ? 0 : t.off_diagonal[k]); };
  const auto shifted = [&](int k, int c)
                           HWY_ATTR { return hn::Sub(hn::Set(d, t.diagonal[k]), shift[c]); };
  for (int k = 0, r = n - 1; k < n; ++k, --r) {
    for (int c = 0; c < kChains; ++c) {
      from_top[c] =
          hn::Div(joining(k), guarded(hn::NegMulAdd(joining(k - 1), from_top[c], shifted(k, c))));
      from_bottom[c] = hn::Div(joining(r - 1),
                               guarded(hn::NegMulAdd(joining(r), from_bottom[c], shifted(r, c))));
      hn::Store(from_top[c], d, down(k + 1, c));
      hn::Store(from_bottom[c], d, up(r, c));
    }
  }
  // The twist is the row where the two factorisations meet with the least residual.
  Vector least[kChains], twist[kChains], entry[kChains], square[kChains];
  for (int c = 0; c < kChains; ++c) {
    least[c] = hn::Set(d, HUGE_VAL);
    twist[c] = entry[c] = hn::Zero(d);
    square[c] = hn::Set(d, 1);
    hn::Store(hn::Zero(d), d, down(0, c));
    hn::Store(hn::Zero(d), d, up(n, c));
  }
  for (int k = 0; k < n; ++k) {
    for (int c = 0; c < kChains; ++c) {
      const Vector pivot = hn::NegMulAdd(joining(k - 1), hn::Load(d, down(k, c)), shifted(k, c));
      const Vector residual = hn::Abs(hn::NegMulAdd(joining(k), hn::Load(d, up(k + 1, c)), pivot));
      twist[c] = hn::IfThenElse(hn::Lt(residual, least[c]), hn::Set(d, k), twist[c]);
      least[c] = hn::Min(residual, least[c]);
    }
  }
  const auto extend = [&](Vector& z, int k, int c, double* multiplier) HWY_ATTR {
    const Vector next = hn::Neg(hn::Mul(hn::Load(d, multiplier), z));
    hn::Store(next, d, multiplier);
    square[c] = hn::MulAdd(next, next, square[c]);
    z = hn::IfThenElse(hn::Eq(twist[c], hn::Set(d, k)), hn::Set(d, 1), next);
  };
  for (int c = 0; c < kChains; ++c) from_top[c] = from_bottom[c] = hn::Zero(d);
  for (int k = 0, r = n - 1; k < n; ++k, --r) {
    for (int c = 0; c < kChains; ++c) {
      extend(from_top[c], k, c, up(k, c));
      extend(from_bottom[c], r, c, down(r + 1, c));
    }
  }
  const hn::Rebind<float, Doubles> df;
  for (int c = 0; c < kChains; ++c) {
    entry[c] = hn::Sqrt(hn::Div(hn::Mul(shift[c], hn::Set(d, norm)), square[c]));
  }
  for (int k = 0; k < n; ++k) {
    for (int c = 0; c < kChains; ++c) {
      const Vector z = hn::IfThenElse(hn::Eq(twist[c], hn::Set(d, k)), hn::Set(d, 1),
                                      hn::Add(hn::Load(d, up(k, c)), hn::Load(d, down(k + 1, c))));
      hn::StoreU(hn::DemoteTo(df, hn::Mul(z, entry[c])), df, out + k * kPanel + c * kWidth);
    }
  }
}

// Scales the spectrum into [-1, 1], adds the noise, and returns the factor that undoes the scaling.
double normalise(std::vector<double>& diagonal, std::vector<double>& off_diagonal,
                 std::vector<double>& squares) {
  const int order = static_cast<int>(diagonal.size());
  double norm = 0;
  for (int k = 0; k < order; ++k) {
    const double before = k > 0 ? std::abs(off_diagonal[k - 1]) : 0;
    norm = std::max(norm, 1.001 * (before + std::abs(diagonal[k]) + std::abs(off_diagonal[k])));
  }
  if (!(norm > 0 && std::isfinite(norm))) return 0;
  std::minstd_rand random;
  squares.assign(order + 1, 0);
  for (int k = 0; k < order; ++k) {
    const double noise = static_cast<double>(random()) / std::minstd_rand::max() - 0.5;
    diagonal[k] = diagonal[k] / norm + kSplittingNoise * noise;
    if (k + 1 == order) break;
    off_diagonal[k] /= norm;
    if (std::abs(off_diagonal[k]) < kLeastOffDiagonal) off_diagonal[k] = kLeastOffDiagonal;
    squares[k + 1] = off_diagonal[k] * off_diagonal[k];
  }
  return norm;
}

void find_spectrum(const Control& control, PositiveSpectrum& spectrum) {
  spectrum.count = 0;
  spectrum.norm = normalise(spectrum.diagonal, spectrum.off_diagonal, spectrum.squares);
  if (spectrum.norm == 0) return;
  bracket(control, spectrum);
  bisect(control, spectrum);
}

int write_panel(const PositiveSpectrum& spectrum, int first, float* panel) {
  const Tridiagonal t(spectrum);
  thread_local PaddedMatrix<double> recurrences;
  recurrences.resize(t.order + 1, 2 * kGroup);
  for (int col = first; col < std::min(first + kPanel, spectrum.count); col += kGroup) {
    double eigenvalues[kGroup];
    for (int j = 0; j < kGroup; ++j) {
      eigenvalues[j] = (spectrum.lower[col + j] + spectrum.upper[col + j]) / 2;
    }
    eigenvectors(t, eigenvalues, spectrum.norm, recurrences, panel + col - first);
  }
  const auto least =
      static_cast<float>(kNegligible * std::sqrt(spectrum.norm / spectrum.upper[first]));
  const float* top = std::find_if(panel, panel + t.order * kPanel,
                                  [=](float entry) { return std::abs(entry) > least; });
  return static_cast<int>(top - panel) / kPanel;
}

}  // namespace qap::dense::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace qap::dense {

void find_positive_spectrum(const std::vector<double>& diagonal,
                            const std::vector<double>& off_diagonal, const Control& control,
                            PositiveSpectrum& spectrum) {
  spectrum.diagonal = diagonal;
  spectrum.off_diagonal = off_diagonal;
  QAP_DISPATCH(find_spectrum)(control, spectrum);
}

int write_factor(const PositiveSpectrum& spectrum, int first, float* panel) {
  return QAP_DISPATCH(write_panel)(spectrum, first, panel);
}

}  // namespace qap::dense
#endif
