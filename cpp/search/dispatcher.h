#pragma once

#include <optional>
#include <vector>

#include "common/problem.h"
#include "evaluator/crew_timer.h"
#include "evaluator/plan.h"
#include "search/sorted_on_demand.h"

namespace mompda {

// Robots of one kind in one state.
struct Group {
  int robot, kind, count;
  RobotState state;
};

// Returns the robots of `fleet`, which has each one's depot, as they start. Those that have
// supplies, or else all, are named by their index there.
std::vector<Group> groups_at_start(const Problem& problem, const std::vector<int>& fleet,
                                   bool names_all = false);

// What a robot removes from a task each second, over many trips to the nearest station.
double lasting_ability(const Problem& problem, int kind, int task);

// Serves tasks one after another, each with the robots that can get there first. It cannot
// deadlock.
class Dispatcher {
 public:
  Dispatcher(const Problem& problem, std::vector<Group> groups);

  // Sends a crew that keeps up the ability `wanted`. If that cannot finish it sends more, or
  // stronger ones once the crew is full. If none can, the task is left. Returns its completion.
  double serve(int task, double wanted);

  // Sends these robots if they can finish, or else if they may hold the task, which only an
  // optional one allows. All robots must be named.
  double serve(int task, const Visits& crew, bool may_hold);

  // What all robots together remove in a second.
  double ability() const { return ability_; }
  const std::vector<Group>& groups() const { return groups_; }
  const Visits& visits() const { return visits_; }
  // If so, no plan can come of these visits.
  bool overflowed() const { return timer_.overflowed(); }

 private:
  struct Offer {
    double arrival;
    int group;

    bool operator<(const Offer& other) const {  // a heap has the greatest first
      return arrival != other.arrival ? arrival > other.arrival : group > other.group;
    }
  };

  void call_for_offers(int task);
  std::optional<Offer> next_offer(int task);
  void enrol(int group, int count);
  void recruit(int task, double wanted, int extra);
  double serve_with_strongest(int task);
  double send_crew(int task, bool may_hold = false);

  const Problem& problem_;
  CrewTimer timer_;
  std::vector<Group> groups_;  // the named ones first
  Visits visits_;
  double ability_ = 0;
  int refills_ = 0;

  // The task in hand.
  SortedOnDemand<Offer> guesses_;  // as if they went straight
  std::vector<Offer> offers_;      // a heap, with their refills
  Crew crew_;
  std::vector<int> sources_;  // each member's group
  int room_ = 0;              // for more robots in the crew
};

}  // namespace mompda
