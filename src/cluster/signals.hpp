// Signals that ask a run to stop. For the program alone: the library installs no handler.
#pragma once

namespace qap {

// Makes USR1, TERM and INT set a flag and do nothing else. Call it before MPI starts.
void install_stop_signals();

// Whether one of them has arrived. Any thread may ask.
bool stop_signalled();

}  // namespace qap
