// Runs under mpirun with three ranks: two of them solve together while the third solves alone.
#include <gtest/gtest.h>

#include "options.hpp"
#include "qap/mpi.hpp"
#include "support/instances.hpp"
#include "support/scratch.hpp"

namespace qap {
namespace {

class CallersCommunicator : public testing::Test {
 protected:
  CallersCommunicator() {
    int world_rank = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &world_rank);
    // The order is reversed, so that a group's rank 0 is not the world's.
    MPI_Comm_split(MPI_COMM_WORLD, world_rank / 2, -world_rank, &group);
    MPI_Comm_rank(group, &rank);
    MPI_Comm_size(group, &size);
    problem = test::random_problem(8, 7L * size);
  }
  ~CallersCommunicator() override { MPI_Comm_free(&group); }

  MPI_Comm group = MPI_COMM_NULL;
  int rank = 0;
  int size = 0;
  Problem problem;
  Options options = test::quick_options();
};

TEST_F(CallersCommunicator, GivesEveryRankTheResultOfRankZerosProblem) {
  const test::Scratch scratch;
  options.checkpoint = scratch / "run.h5";
  options.node_limit = 2;
  EXPECT_EQ(solve(group, rank == 0 ? problem : Problem(), options).status, Status::stopped);
  options.node_limit = Options().node_limit;
  for (const Result& result : {resume(group, options), resume(group, options)}) {
    EXPECT_EQ(result.status, Status::optimal);
    EXPECT_EQ(result.workers, size);
    EXPECT_EQ(result.objective, test::brute_force(problem));
    EXPECT_EQ(result.objective, cost(problem, result.permutation));
  }
}

TEST_F(CallersCommunicator, ThrowsRankZerosErrorOnEveryRank) {
  if (rank == 0) options.bound = "best";
  EXPECT_NE(test::refusal([&] { solve(group, problem, options); }).find("'best'"),
            std::string::npos);
}

TEST_F(CallersCommunicator, IsCancelledFromAnyRank) {
  options.cancelled = [&] { return rank == size - 1; };
  EXPECT_EQ(solve(group, test::random_problem(40, 0), options).status, Status::stopped);
}

}  // namespace
}  // namespace qap

int main(int argc, char** argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  testing::InitGoogleTest(&argc, argv);
  const int status = RUN_ALL_TESTS();
  MPI_Finalize();
  return status;
}
