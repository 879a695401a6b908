#pragma once

#include "common/random.h"
#include "search/flow/network.h"

namespace mompda {

// Draws random moves on a network. Each starts from a task and another that is near in space or
// time.
class Moves {
 public:
  Moves(const Network& network, Random& random)
      : network_(network), problem_(network.problem()), random_(random), mix_(mix_for(problem_)) {}

  // Returns nullptr if the draw came to nothing.
  const Move* draw(int task);

 private:
  // Robots that pass through a task together.
  struct Visit {
    int origin, task, next, kind, count;
  };

  using Draw = bool (Moves::*)(int task);

  static const std::vector<Draw>& mix_for(const Problem& problem);

  // These two try to keep to the part that is open.
  int partner(int task);
  Leg leg_near(int task);

  int any_partner(int task);
  int partner_with_crew(int task);
  Leg any_leg_near(int task);
  Leg leg_into(int task);
  Leg leg_from(int place);
  Visit visit(int task);
  int onward(int task, int kind, int& count);
  int some(int count);
  bool in_time(int origin, int task, int kind) const;
  bool may_precede(int task, int place) const;

  void leave(const Visit& visit, int count);

  bool exchange_tails(int task);
  bool remove_robots(int task);
  bool replace_robots(int task);
  bool escort(int task);
  bool relocate_string(int task);
  bool swap_tasks(int task);
  bool relocate_task(int task);
  bool reverse_string(int task);
  bool drop_task(int task);

  int last_origin(int task) const;
  int sole_successor(int task) const;
  void collect(std::vector<int>& string, int task, int length, bool forwards) const;
  void cut_out(const std::vector<int>& string);
  void close_gap(int first, int last);
  void take_over(const std::vector<int>& old, const std::vector<int>& string);
  void link_up(const std::vector<int>& string, int after, int kind, int count);

  const Network& network_;
  const Problem& problem_;
  Random& random_;
  const std::vector<Draw>& mix_;
  Move move_;
  std::vector<int> ours_, reversed_;
  std::vector<Network::Link> exits_;
};

}  // namespace mompda
