// Instance files in QAPLIB's format.
#pragma once

#include "io/text.hpp"

namespace qap::io {

Problem parse_problem(const Text& text, const ReadOptions& options = {});

}  // namespace qap::io
