// Ties a search, through all its runs, to the folder of its proof.
#pragma once

#include <optional>
#include <string>

#include "api/driver.hpp"
#include "checkpoint/checkpoint.hpp"
#include "proof/folder.hpp"

namespace qap {

// Without a folder in the request or the task, it does nothing.
class RunProof {
 public:
  // Notes the folder in the task, whose settings must be final, and makes it. Throws InputError if
  // the search can have no proof there, and then has changed no file. All must outlive this.
  RunProof(const Request& request, Task& task, const Instance& instance, const Snapshot& start);

  // Both are empty if there is no proof. For the second, see RunHooks.
  std::string folder() const { return folder_ ? folder_->path().string() : ""; }
  const std::string& run() const { return run_; }

  // Before the task goes into a checkpoint.
  void measure();
  // Throws std::runtime_error if the claim cannot be written.
  void claim(const Snapshot& snapshot) const;

 private:
  void open(const Snapshot& start);

  const Request& request_;
  Task& task_;
  const Instance& instance_;
  std::optional<proof::Folder> folder_;
  std::string run_;
};

}  // namespace qap
