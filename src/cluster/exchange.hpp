// The master's end of all traffic: with its own rank's workers through queues, and with the other
// ranks through MPI. A run ends with an empty message to each rank, which answers with its last
// news; so no message is left unreceived.
#pragma once

#include <optional>
#include <vector>

#include "cluster/communicator.hpp"
#include "cluster/crew.hpp"
#include "cluster/layout.hpp"
#include "cluster/link.hpp"

namespace qap {

// MPI cannot wake a sleeping thread, so ranks poll. The longest pause costs about a hundredth of a
// core. The shortest serves a long message, which needs both ends to move it along.
inline constexpr double kLongestPollSeconds = 0.003;
inline constexpr double kTransitPollSeconds = 0.0001;

class Exchange {
 public:
  Exchange(const Layout& layout, Crew& crew, Communicator& communicator);

  void send(Orders orders);
  // Waits up to this long for there to be any, and less when there are ranks to poll.
  std::vector<News> receive(double seconds);

  // Cancels all workers, and does not wait. Send nothing after this.
  void close();
  // After close(): waits for the workers, and is empty once all their news has been returned.
  std::vector<News> receive_rest();

  // Of all ranks in this run, as far as they have told.
  double cpu_seconds() const;

 private:
  const Layout& layout_;
  Crew& crew_;
  Communicator& communicator_;
  std::vector<Link> links_;          // by rank
  std::vector<double> cpu_seconds_;  // by rank; 0 for this one
  double cpu_seconds_at_start_;
  int ranks_running_;
  double pause_ = 0;
  bool closed_ = false;
};

}  // namespace qap
