// The worker threads of one rank, with a queue of leases to each and one of news from them all.
// One thread makes all the calls.
#pragma once

#include <condition_variable>
#include <deque>
#include <exception>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

#include "cluster/news.hpp"
#include "search/bulletin.hpp"
#include "search/worker.hpp"

namespace qap {

class Crew {
 public:
  // Its workers have the numbers from `first_worker` on. The instance must outlive it.
  Crew(const Instance& instance, const Settings& settings, const WorkerMemory& memory,
       int first_worker, int workers);
  ~Crew() { finish(); }

  void obey(Orders orders);
  // Waits up to this long for there to be any. A worker's exception comes as `stop`.
  News collect(double seconds);
  bool has_idle_worker() const;

  // Tells the workers to report at once, and does not wait.
  void cancel() { bulletin_.cancel(); }
  // Cancels and waits. Each lease then has its report, unless a worker has failed.
  void finish();
  // Throws what the first failed worker threw, if any.
  void check() const;

 private:
  struct Member {
    std::unique_ptr<Worker> worker;
    std::deque<Lease> leases;
    bool working = false;
    std::condition_variable wake;
    std::thread thread;  // started with the first lease
  };

  void serve(Member& member);
  template <class Change>
  void post(const Change& change);

  Bulletin bulletin_;
  int first_worker_;
  mutable std::mutex mutex_;  // guards all below
  std::vector<Member> members_;
  News news_;
  std::condition_variable news_arrived_;
  std::exception_ptr failure_;
  bool finishing_ = false;
};

}  // namespace qap
