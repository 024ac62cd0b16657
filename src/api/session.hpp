// Rank 0's part of a run: what to search, where to start from, and saving it on the way.
#pragma once

#include <optional>

#include "api/driver.hpp"
#include "api/run_proof.hpp"
#include "checkpoint/store.hpp"

namespace qap {

class Session {
 public:
  // Reads the problem, the checkpoint and the start solution. Throws InputError, and then has
  // changed no file.
  Session(const Request& request, std::size_t memory_bytes);

  const Task& task() const { return task_; }
  const Instance& instance() const { return *instance_; }
  // Where the search starts. If it is finished, there is nothing to run.
  Snapshot& start() { return start_; }

  const RunProof& proof() const { return proof_.value(); }

  // Tells the request that the run starts.
  void announce() const;
  // Returns whether a checkpoint was written: a failing disk only draws a warning, unless
  // the proof's claim cannot be written.
  bool save(const Snapshot& snapshot);
  // After the last save(), which was of this snapshot. If that failed and work is left, it returns
  // what has been lost.
  std::string close(const Snapshot& snapshot);
  // Throws std::runtime_error if another run has taken over the checkpoint.
  void require_claim() const;

 private:
  void adopt(Checkpoint checkpoint);
  bool use_start_solution();
  void choose_settings();
  void save_start();

  const Request& request_;
  Task task_;
  std::optional<Instance> instance_;
  Snapshot start_ = Snapshot::fresh();
  std::optional<CheckpointStore> store_;
  std::optional<RunProof> proof_;
  bool resumed_ = false;
  bool written_ = false;  // save() has been called
  std::string failure_;   // of the latest save(), if any
  HistoryPoint on_disk_;
};

}  // namespace qap
