// One run of a search from its inputs to its summary, shared by the library and the command line.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include "checkpoint/lock.hpp"
#include "model/instance.hpp"
#include "model/settings.hpp"
#include "qap/result.hpp"
#include "search/limits.hpp"
#include "search/snapshot.hpp"

namespace qap {

class Communicator;

inline constexpr double kDefaultCheckpointSeconds = 300;

// Why a progress report is made.
enum class ProgressEvent { tick, incumbent, checkpoint };

struct ProgressReport : Progress {
  ProgressEvent event = ProgressEvent::tick;
  int iterations = 0;  // see SearchProgress
};

struct Summary : Result {
  Problem problem;
  Settings settings;
  Statistics statistics;            // over all restarts
  Usage usage;                      // likewise
  Ending ending = Ending::unknown;  // `unknown` from inspect, when the run has not ended
  int restarts = 0;                 // runs before the latest
  std::string loss;   // what the checkpoint lacks, if the last write failed with work left
  std::string proof;  // the folder that this run has written to, if any
};

struct Inspection : Summary {
  std::string source;              // of the problem; may be empty
  std::optional<LockOwner> owner;  // the run that is going on
  double age_seconds = 0;          // of the checkpoint
};

// What is known just before the search starts.
struct RunStart {
  const Problem& problem;
  const Settings& settings;
  bool resumed = false;
  std::int64_t nodes = 0;  // searched by earlier runs
  std::int64_t open_nodes = 0;
};

// Only rank 0's copy counts, apart from `cancelled` and some of the limits.
struct Request {
  // These may throw InputError, which every rank then throws.
  std::function<Problem()> read_problem;                  // unset: resume the checkpoint
  std::function<Permutation(const Problem&)> read_start;  // unset: no start solution
  std::string source;                                     // names the problem for people
  // Applies the choices that the user made, and only those, to the defaults or to the settings
  // that a checkpoint holds.
  std::function<void(Settings&)> choose_settings;

  Limits limits;  // time counts from the call, reading included

  std::string checkpoint;  // empty: none
  // 0: the interval that the checkpoint holds, or else the default.
  double checkpoint_seconds = 0;
  std::string proof;  // a folder; empty: that of the checkpoint, or none

  // All are optional, and are called on the calling thread.
  std::function<void(const RunStart&)> on_start;
  std::function<void(const ProgressReport&)> on_progress;
  std::function<void(const std::string&)> on_warning;
  std::function<bool()> cancelled;

  void warn(const std::string& text) const {
    if (on_warning) on_warning(text);
  }
};

// Throws InputError if a limit is negative.
void validate_limits(const Request& request);

// Every rank calls it. All of them return the same Result, or throw the same InputError or
// std::runtime_error; the rest of the summary is whole on rank 0 only. The checkpoint is on disk
// before any rank returns.
Summary drive(const Request& request, Communicator& communicator);

// Reads a checkpoint, even of a live run, and changes nothing. For one rank to call.
Inspection inspect(const std::string& checkpoint,
                   const std::function<void(const std::string&)>& on_warning);

}  // namespace qap
