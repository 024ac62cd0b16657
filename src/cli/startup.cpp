// Keeps OpenBLAS from starting its thread pool. It does so while it is loaded, before main() could
// object, with a thread for each core that spins for tens of milliseconds. It never starts more
// threads than the process has cores, so the process keeps to one core while its libraries load.
// Setting OPENBLAS_NUM_THREADS this early has no effect: the C library resets the environment.
#include <sched.h>

namespace {

cpu_set_t all_cores;
bool narrowed = false;

void keep_to_one_core(int /*argc*/, char** /*argv*/, char** /*environment*/) {
  const int core = sched_getcpu();
  if (core < 0 || sched_getaffinity(0, sizeof all_cores, &all_cores) != 0) return;
  cpu_set_t one_core;
  CPU_ZERO(&one_core);
  CPU_SET(core, &one_core);
  narrowed = sched_setaffinity(0, sizeof one_core, &one_core) == 0;
}

// The loader calls this section's entries before the initialisers of any library,
[[gnu::section(".preinit_array"), gnu::used]] const auto before_libraries = &keep_to_one_core;

// and the program's constructors after them.
[[gnu::constructor]] void use_all_cores_again() {
  if (narrowed) sched_setaffinity(0, sizeof all_cores, &all_cores);
}

}  // namespace
