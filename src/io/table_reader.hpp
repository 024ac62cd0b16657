// A problem from its flow, distance and linear cost tables.
#pragma once

#include <optional>

#include "io/text.hpp"

namespace qap::io {

Problem parse_tables(const Text& flow, const Text& distance, const std::optional<Text>& linear = {},
                     const ReadOptions& options = {});

}  // namespace qap::io
