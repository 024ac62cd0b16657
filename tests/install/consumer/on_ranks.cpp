// Solves the named instance on all ranks. Each prints the objective and the number of workers.
#include <cstdio>
#include <qap/io.hpp>
#include <qap/mpi.hpp>

int main(int argc, char** argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  const qap::Result result = qap::solve(MPI_COMM_WORLD, qap::read_problem(argv[1]));
  std::printf("%g on %d\n", result.objective, result.workers);
  MPI_Finalize();
}
