#pragma once

#include "network.h"
#include "random.h"

namespace mompda {

// Draws random moves on a network. Each starts from a task and another that is near in space or
// time.
class Moves {
 public:
  Moves(const Network& network, Random& random)
      : network_(network), problem_(network.problem()), random_(random) {}

  // Returns nullptr if the draw came to nothing.
  const Move* draw();

 private:
  // Robots that pass through a task together.
  struct Visit {
    int origin, task, next, kind, count;
  };

  int partner(int task);
  Leg leg_into(int task);
  Leg leg_from(int place);
  Leg leg_near(int task);
  Visit visit(int task);
  int onward(int task, int kind, int& count);
  int some(int count) {
    return count == 1 || random_.coin() ? 1 : random_.coin() ? count : 1 + random_.below(count);
  }
  bool in_time(int origin, int task, int kind) const;
  bool may_precede(int task, int place) const;

  void leave(const Visit& visit, int count);

  bool exchange_tails(int task);
  bool remove_robots(int task);
  bool replace_robots(int task);
  bool escort(int task);
  bool swap_tasks(int task);
  bool relocate_task(int task);

  const Network& network_;
  const Problem& problem_;
  Random& random_;
  Move move_;
  std::vector<Network::Link> exits_;
};

}  // namespace mompda
