// A matrix whose rows suit the vector loops of the swap table.
#pragma once

#include <hwy/aligned_allocator.h>

#include <algorithm>
#include <new>

#include "heuristics/swap_kernels.hpp"
#include "model/control.hpp"

namespace qap {

template <typename T>
class AlignedRows {
 public:
  // Allocates rows of zeros. Returns false if cancelled.
  bool reset(int rows, int length, const Control& control) {
    stride_ = padded_length(length);
    const int count = rows * stride_;
    values_ = hwy::AllocateAligned<T>(count);
    if (!values_) throw std::bad_alloc();
    for (int at = 0; at < count; at += kEntriesBetweenPolls) {
      if (control.cancelled()) return false;
      std::fill_n(values_.get() + at, std::min(kEntriesBetweenPolls, count - at), T{0});
    }
    return true;
  }

  int stride() const { return stride_; }
  T* operator[](int row) const { return values_.get() + row * stride_; }

 private:
  // The first touch of megabytes of fresh pages can take tens of milliseconds.
  static constexpr int kEntriesBetweenPolls = 1 << 14;

  // A stride of many cache lines is made odd, so that a column spreads over the cache's sets.
  static int padded_length(int length) {
    constexpr int kLine = kRowBytes / sizeof(T);
    const int lines = (length + kLine - 1) / kLine;
    return kLine * (lines % 8 == 0 ? lines + 1 : lines);
  }

  int stride_ = 0;
  hwy::AlignedFreeUniquePtr<T[]> values_;
};

}  // namespace qap
