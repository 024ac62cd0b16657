// The file that --output names.
#pragma once

#include <string>

#include "cli/arguments.hpp"

namespace qap::cli {

// Throws InputError if the file could not be written, or would replace an input or a checkpoint.
// Changes nothing, so it is called before the work starts.
void check_output(const Arguments& arguments);

// Such as ".csv", in lower case.
std::string extension_of(const std::string& path);

// Throws std::runtime_error.
void write_file(const std::string& path, const std::string& content);

}  // namespace qap::cli
