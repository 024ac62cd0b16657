// CR2: the cost plus shift * (x'x - size), which is convex, over the doubly stochastic matrices.
#pragma once

#include <cstddef>

#include "model/control.hpp"
#include "model/instance.hpp"
#include "model/settings.hpp"

namespace qap {

enum class Cr2Method {
  interior_point,  // on the original variables
  separable,       // Algorithm 1, after the exact diagonalisation (see separable_form.hpp)
  first_order,     // needs only size^2 memory, and takes no start
};

// The fastest method for a size. They all reach the same value.
Cr2Method default_cr2_method(int size);
std::size_t cr2_bytes_needed(int size, Cr2Method method);

struct Cr2Result {
  double value = 0;  // a bound, rounding included, even if cancelled
  double shift = 0;
  int iterations = 0;
};

// Takes any size from 2 up. Throws InputError if the separable form is too large.
Cr2Result solve_cr2(const CostModel& model, Cr2Method method, InteriorStart start,
                    const Control& control);

}  // namespace qap
