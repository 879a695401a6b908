#include "search/flow/network_search.h"

#include <algorithm>
#include <deque>
#include <vector>

#include "search/flow/helper.h"
#include "search/flow/moves/balancer.h"
#include "search/flow/partition.h"
#include "search/flow/walk.h"

namespace mompda {
namespace {

constexpr int kMostThreads = 4;       // one thread merges the parts, while the others wait
constexpr int kTasksPerThread = 200;  // at least, or most moves would cross a border
// A round's steps a task. It grows with the steps taken, as the plan settles.
constexpr int kShortestRound = 3, kLongestRound = 10, kRoundsPerRun = 100;
// Beyond it, a few delayed routes would be all of the cost.
constexpr int kLargestBalancedExponent = 32;

class NetworkSearch {
 public:
  NetworkSearch(Network& network, Annealing& annealing, Random& random, int threads)
      : network_(network),
        tasks_(network.problem().num_tasks()),
        annealing_(annealing),
        random_(random),
        walk_(network, random.next()),
        balancer_(network, random.next()),
        next_balance_(balancer_.pause()) {
    walk_.take_stock(annealing);
    threads = std::min({threads, kMostThreads, tasks_ / kTasksPerThread});
    for (int part = 1; part < threads; ++part) helpers_.emplace_back(network, part, random.next());
  }

  Visits run() {
    while (helpers_.empty() ? walk_alone() : walk_in_parts()) balance();
    walk_.take_stock(annealing_);
    return walk_.best();
  }

 private:
  // These return false if the run is over.
  bool walk_alone() { return walk_.run(annealing_, next_balance_ - annealing_.taken()); }

  bool walk_in_parts() {
    const int threads = 1 + static_cast<int>(helpers_.size());
    const std::int64_t most = annealing_.left() / threads;
    if (most == 0) return false;
    const std::int64_t round =
        std::min<std::int64_t>({most, kLongestRound * tasks_,
                                kShortestRound * tasks_ + annealing_.taken() / kRoundsPerRun});
    const std::vector<int> parts = partition(network_, threads, random_);
    // A helper works until this thread is done, unless a busy machine holds this one up for long.
    const std::int64_t longest = std::min(most, 2 * round);
    for (Helper& helper : helpers_) helper.start(network_, parts, annealing_, longest);
    network_.confine(parts, 0);
    const bool running = walk_.run(annealing_, round);
    for (Helper& helper : helpers_) annealing_.count(helper.finish());
    for (const Helper& helper : helpers_) network_.merge(helper.network());
    if (!network_.settle()) {  // the parts clash, so one of them stands alone
      network_ = helpers_.front().network();
      network_.settle();
    }
    walk_.take_stock(annealing_);
    return running;
  }

  // It evens out the finishing times, which do not count towards the damage.
  void balance() {
    for (; next_balance_ <= annealing_.taken(); next_balance_ += balancer_.pause()) {
      if (network_.by_damage()) continue;
      if (network_.norm().exponent() > kLargestBalancedExponent || !annealing_.step(0)) continue;
      const Move* move = balancer_.draw();
      if (move && network_.attempt(*move, kNever)) walk_.take_stock(annealing_);
      annealing_.charge(tasks_);
    }
  }

  Network& network_;
  const int tasks_;
  Annealing& annealing_;
  Random& random_;
  Walk walk_;
  Balancer balancer_;
  std::int64_t next_balance_;  // a step
  std::deque<Helper> helpers_;
};

}  // namespace

Visits search_network(Network& network, Annealing& annealing, Random& random, int threads) {
  return NetworkSearch(network, annealing, random, threads).run();
}

}  // namespace mompda
