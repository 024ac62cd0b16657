#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/run.hpp"
#include "cli/summary.hpp"

namespace qap::cli {

void run_inspect(const Arguments& arguments, Communicator& ranks) {
  on_rank_zero(ranks, [&] {
    const Summary summary = inspect(arguments.checkpoint, print_warning);
    summary_report(summary).deliver(arguments, summary.problem, summary.permutation);
  });
}

}  // namespace qap::cli
