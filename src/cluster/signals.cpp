#include "cluster/signals.hpp"

#include <atomic>
#include <csignal>

namespace qap {
namespace {

std::atomic<bool> signalled{false};
static_assert(std::atomic<bool>::is_always_lock_free, "a handler may only use lock-free atomics");

void set_flag(int /*signal*/) { signalled.store(true); }

}  // namespace

void install_stop_signals() {
  struct sigaction action {};
  action.sa_handler = set_flag;
  action.sa_flags = SA_RESTART;  // so that a checkpoint's writes go on
  sigemptyset(&action.sa_mask);
  for (const int signal : {SIGUSR1, SIGTERM, SIGINT}) sigaction(signal, &action, nullptr);
}

bool stop_signalled() { return signalled.load(); }

}  // namespace qap
