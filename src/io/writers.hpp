// The writers beyond those of qap/io.hpp.
#pragma once

#include <iosfwd>
#include <string>

#include "qap/io.hpp"

namespace qap::io {

// The shortest text that reads back as `value`. Integers have neither point nor exponent.
std::string format_number(double value);

// One row for each facility: its number and its location's, and their labels if there are any.
// A spreadsheet shows each label as text.
void write_solution_csv(std::ostream& out, const Problem& problem, const Permutation& permutation);

}  // namespace qap::io
