#pragma once

#include <vector>

#include "common/problem.h"
#include "evaluator/plan.h"
#include "evaluator/trips.h"
#include "traffic/fleet.h"
#include "traffic/site.h"

namespace mompda {

// A problem on a floor.
struct Mission {
  const Problem& problem;
  const Site& site;
  std::vector<Vehicle> vehicles;
  std::vector<int> max_crews;  // by task, as the user gave them
  double headway;
  std::vector<char> given_up;  // by task: it is not meant to be finished, and at most held

  int kind_of(int robot) const { return problem.depot(vehicles[robot].depot).kind; }
  // Any other robot with a home only goes there to be out of the way.
  bool needs_home(int robot) const {
    if (vehicles[robot].home < 0) return false;
    const Kind& kind = problem.kind(kind_of(robot));
    return kind.returns || kind.endurance < kNever;
  }
  bool must_finish(int task) const { return !given_up[task] && !problem.task(task).is_optional(); }
  bool may_serve(int robot, int task) const {
    return vehicles[robot].depot >= 0 && problem.kind(kind_of(robot)).may_serve(task) &&
           site.can_reach(robot, site.task(task).area);
  }
};

// A task, and the robots that are meant to serve it.
struct Job {
  struct Member {
    int robot;
    Instructions instructions = {};
    bool is_last = false;  // of its jobs

    bool operator==(const Member& other) const {
      return robot == other.robot && is_last == other.is_last &&
             instructions.refill == other.instructions.refill &&
             instructions.most_trips == other.instructions.most_trips;
    }
  };
  int task;
  std::vector<Member> crew;
  bool goes_round = false;   // see Fleet::send
  bool takes_help = false;   // another robot makes a member's further trip, if it can come sooner
  bool keeps_spare = false;  // no tank is planned to run quite dry

  bool operator==(const Job& other) const {
    return task == other.task && crew == other.crew && goes_round == other.goes_round &&
           takes_help == other.takes_help && keeps_spare == other.keeps_spare;
  }
};

struct RobotStop {
  int robot;
  Stop stop;
};

// What came of a job, or of the ways home.
struct Outcome {
  double completion = kNever;
  std::vector<RobotStop> stops;
  double shortage = 0;        // the seconds of energy that robots lack
  std::vector<int> blockers;  // if it was not done: the robots that could not make way
  double risk = 0;  // the seconds likely to be lost, as the crew's tanks only just finish the task
  double damage = 0;
};

}  // namespace mompda
