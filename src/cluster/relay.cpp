#include "cluster/relay.hpp"

#include <algorithm>
#include <exception>
#include <utility>

#include "cluster/exchange.hpp"
#include "cluster/link.hpp"
#include "cluster/resources.hpp"

namespace qap {
namespace {

// A worker that has just run dry can expect an answer soon, so the pauses start short and grow.
constexpr double kPauseGrowth = 1.25;

class Relay {
 public:
  Relay(Crew& crew, const std::function<bool()>& stop, Communicator& communicator)
      : crew_(crew), stop_(stop), communicator_(communicator) {}

  void run() {
    while (!closed_) attempt([&] { step(); });
    crew_.finish();
    attempt([&] { send(crew_.collect(0)); });
    News farewell;
    farewell.last = true;
    send(std::move(farewell));
    communicator_.flush();
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  void attempt(const std::function<void()>& action) {
    try {
      action();
    } catch (...) {
      if (!failure_) failure_ = std::current_exception();
    }
  }

  void step() {
    News news = crew_.collect(communicator_.in_transit() ? kTransitPollSeconds : pause_);
    pause_ = std::min(kPauseGrowth * pause_, kLongestPollSeconds);
    if (!news.reports.empty() && crew_.has_idle_worker()) pause_ = kTransitPollSeconds;
    if (!stop_sent_ && (failure_ || (stop_ && stop_()))) news.stop = stop_sent_ = true;
    send(std::move(news));

    while (const std::optional<Communicator::Message> message = communicator_.receive()) {
      if (message->bytes.empty()) {
        closed_ = true;
        return;
      }
      if (failure_) continue;
      crew_.obey(link_.decode_orders(message->bytes));
      if (!crew_.has_idle_worker()) pause_ = kLongestPollSeconds;
    }
  }

  void send(News news) {
    if (news.empty()) return;
    news.cpu_seconds = process_cpu_seconds() - cpu_seconds_at_start_;
    communicator_.send(0, link_.encode(news));
  }

  Crew& crew_;
  const std::function<bool()>& stop_;
  Communicator& communicator_;
  Link link_ = Link::at_rank();
  double cpu_seconds_at_start_ = process_cpu_seconds();
  double pause_ = kTransitPollSeconds;
  bool stop_sent_ = false;
  bool closed_ = false;
  std::exception_ptr failure_;
};

}  // namespace

void relay(Crew& crew, const std::function<bool()>& stop, Communicator& communicator) {
  Relay(crew, stop, communicator).run();
}

}  // namespace qap
