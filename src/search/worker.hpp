// Works off leases: depth-first below their nodes, for a slice of work.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "node/policy.hpp"
#include "proof/log.hpp"
#include "search/bulletin.hpp"
#include "search/interim.hpp"
#include "search/kept_stacks.hpp"
#include "search/messages.hpp"

namespace qap {

struct WorkerMemory {
  std::size_t bound_bytes = 0;
  std::size_t warm_start_bytes = 0;  // a slice ends once it has made this much
};

class Worker : private Control {
 public:
  // The instance and the bulletin must outlive it. `proof` may be null.
  Worker(const Instance& instance, const Settings& settings, const WorkerMemory& memory,
         const CheckpointSchedule& schedule, Bulletin& bulletin,
         std::function<void(const std::string&)> note, std::unique_ptr<proof::Log> proof);

  // Once the bulletin is cancelled, it returns soon, with all that is left of the lease.
  Report work(Lease lease);
  // Any thread may call these two.
  void recall(std::uint64_t lease);
  // What a slow bound has achieved since the last call, if anything.
  std::optional<Report> interim_report();

 private:
  double cutoff() const override { return bulletin_.cutoff(); }
  bool cancelled() const override { return bulletin_.cancelled(); }
  double sufficient_bound() const override;
  Team* team() const override { return &bulletin_.team(); }
  double haste() const override { return terms_.haste; }
  void offer(std::span<const int> permutation) override { bulletin_.offer(permutation); }
  void publish(const BoundProgress& progress) const override;
  bool wants_warm_start() const override { return interim_.wants_warm_start(); }

  void search_for_incumbent(int worker, Report& report);
  void search(std::vector<Node> stack, Report& report);
  bool expand_top(std::vector<Node>& stack, Statistics& statistics);
  NodePolicy& policy();
  bool slice_is_over(const Report& report) const;

  const Instance& instance_;
  Settings settings_;
  WorkerMemory memory_;
  Bulletin& bulletin_;
  std::function<void(const std::string&)> note_;
  std::unique_ptr<proof::Log> proof_;
  // Made on first use: a small search leaves workers unused.
  std::unique_ptr<NodePolicy> policy_;
  KeptStacks kept_;
  mutable InterimReporter interim_;
  std::atomic<std::uint64_t> recalled_ = 0;

  // Of the lease in hand.
  std::uint64_t lease_ = 0;
  LeaseTerms terms_;
  std::size_t warm_start_bytes_made_ = 0;
};

}  // namespace qap
