// What solve and resume share.
#pragma once

#include <functional>

#include "cli/arguments.hpp"

namespace qap {
class Communicator;
}

namespace qap::cli {

// Runs a search and prints its result. Without `read_problem`, the checkpoint supplies the problem.
void search(const Arguments& arguments, const std::function<Problem()>& read_problem,
            Communicator& ranks);

}  // namespace qap::cli
