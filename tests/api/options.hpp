// Shared by the tests of the public API.
#pragma once

#include <string>

#include "qap/solve.hpp"

namespace qap::test {

// One thread on the cheapest bound: quick, and with a tree large enough to stop in.
inline Options quick_options() {
  Options options;
  options.threads = 1;
  options.bound = "glb";
  return options;
}

// The message of the InputError that `action` throws, or nothing.
inline std::string refusal(const auto& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

}  // namespace qap::test
