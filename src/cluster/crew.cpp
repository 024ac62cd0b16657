#include "cluster/crew.hpp"

#include <algorithm>
#include <chrono>
#include <utility>

namespace qap {

template <class Change>
void Crew::post(const Change& change) {
  {
    const std::lock_guard lock(mutex_);
    change();
  }
  news_arrived_.notify_one();
}

Crew::Crew(const Instance& instance, const Settings& settings, const WorkerMemory& memory,
           int first_worker, int workers)
    : bulletin_(instance,
                [this](const Solution& solution) {
                  post([&] {
                    if (solution.cost < news_.solution.cost) news_.solution = solution;
                  });
                }),
      first_worker_(first_worker),
      members_(workers) {
  const auto note = [this](const std::string& text) { post([&] { news_.notes.push_back(text); }); };
  for (Member& member : members_) {
    member.worker = std::make_unique<Worker>(instance, settings, memory, bulletin_, note);
  }
}

void Crew::obey(Orders orders) {
  bulletin_.announce(orders.incumbent_cost);
  for (const Recall& recall : orders.recalls) {
    members_.at(recall.worker - first_worker_).worker->recall(recall.lease);
  }
  for (Lease& lease : orders.leases) {
    Member& member = members_.at(lease.worker - first_worker_);
    {
      const std::lock_guard lock(mutex_);
      member.leases.push_back(std::move(lease));
    }
    member.wake.notify_one();
    if (!member.thread.joinable()) member.thread = std::thread([this, &member] { serve(member); });
  }
}

News Crew::collect(double seconds) {
  std::unique_lock lock(mutex_);
  if (seconds > 0) {
    news_arrived_.wait_for(lock, std::chrono::duration<double>(seconds),
                           [&] { return !news_.empty(); });
  }
  return std::exchange(news_, {});
}

bool Crew::has_idle_worker() const {
  const std::lock_guard lock(mutex_);
  return std::any_of(members_.begin(), members_.end(),
                     [](const Member& member) { return !member.working && member.leases.empty(); });
}

void Crew::finish() {
  cancel();
  post([&] { finishing_ = true; });
  for (Member& member : members_) member.wake.notify_one();
  for (Member& member : members_) {
    if (member.thread.joinable()) member.thread.join();
  }
}

void Crew::check() const {
  const std::lock_guard lock(mutex_);
  if (failure_) std::rethrow_exception(failure_);
}

void Crew::serve(Member& member) try {
  while (true) {
    std::unique_lock lock(mutex_);
    member.wake.wait(lock, [&] { return finishing_ || !member.leases.empty(); });
    if (member.leases.empty()) return;
    Lease lease = std::move(member.leases.front());
    member.leases.pop_front();
    member.working = true;
    lock.unlock();

    Report report = member.worker->work(std::move(lease));
    post([&] {
      member.working = false;
      news_.reports.push_back(std::move(report));
    });
  }
} catch (...) {
  post([&] {
    if (!failure_) failure_ = std::current_exception();
    news_.stop = true;
  });
}

}  // namespace qap
