// The search behind brute_force.py, whose docstring says which plans it enumerates.
// It reads one mission from standard input, and prints the best plan's stops.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <iostream>
#include <limits>
#include <string>
#include <utility>
#include <vector>

namespace {

constexpr int kMostTasks = 5;
constexpr int kMostRobots = 3;
constexpr int kMostStations = 2;
constexpr int kMostStationsInARow = 2;
constexpr double kNever = std::numeric_limits<double>::infinity();
constexpr double kRounding = 1e-9;  // seconds, or units of demand

struct Task {
  double demand, growth_rate, deadline;
};

struct Station {
  double service_time;
  int bays;
  bool refills, charges;
};

struct Robot {
  int home;
  double ability, speed, capacity, endurance, payload, energy;
  bool returns;
  std::array<bool, kMostTasks> may_serve;
};

// Places are numbered: the tasks, then the stations, then the depots.
struct Mission {
  std::vector<Task> tasks;
  std::vector<Station> stations;
  std::vector<Robot> robots;
  std::vector<std::vector<double>> distance;
};

struct Stop {
  int robot, place;
  double arrival, departure;
};

enum class Phase { kTravelling, kWorking, kFree, kFinished };

struct RobotState {
  Phase phase;
  int place;       // where it is, or is going
  double due;      // when it next arrives or chooses
  double arrival;  // at `place`
  double payload;  // on arrival, if it is working
  double flat_at;  // when its battery would be empty
  int stations_in_a_row;
  int last_task = -1;
  std::array<bool, kMostTasks> visited = {};
};

struct TaskState {
  double level, as_of, ability;
  bool done;
};

struct State {
  std::array<RobotState, kMostRobots> robots;
  std::array<TaskState, kMostTasks> tasks;
  std::array<std::array<double, kMostRobots>, kMostStations> bay_free_at;
  double makespan;
  int visits_left;
  int last_first_choice;  // of the robot before, at time zero
};

class Search {
 public:
  Search(Mission mission, long most_states, bool interleaves)
      : mission_(std::move(mission)),
        interleaves_(interleaves),
        tasks_(mission_.tasks.size()),
        stations_(mission_.stations.size()),
        robots_(mission_.robots.size()),
        states_left_(most_states) {}

  // Allows one more visit each round, until that changes nothing or the states run out.
  void run() {
    for (int visits = tasks_; !exhaustive_; ++visits) {
      wanted_more_visits_ = false;
      advance(start(visits));
      if (states_left_ <= 0) return;
      visits_enumerated_ = visits;
      exhaustive_ = !wanted_more_visits_;
    }
  }

  void print() const {
    std::printf("%.17g %d %d\n", best_, visits_enumerated_, exhaustive_);
    for (const Stop& stop : best_stops_) {
      std::printf("%d %d %.17g %.17g\n", stop.robot, stop.place, stop.arrival, stop.departure);
    }
  }

 private:
  State start(int visits) const {
    State state{};
    state.visits_left = visits;
    for (int r = 0; r < robots_; ++r) {
      const Robot& robot = mission_.robots[r];
      state.robots[r] = {Phase::kFree, robot.home, 0, 0, robot.payload, robot.energy, 0};
    }
    for (int t = 0; t < tasks_; ++t) state.tasks[t].level = mission_.tasks[t].demand;
    return state;
  }

  double trip(int r, int from, int to) const {
    return mission_.distance[from][to] / mission_.robots[r].speed;
  }

  double level(const State& state, int t, double time) const {
    const TaskState& task = state.tasks[t];
    return task.level + (mission_.tasks[t].growth_rate - task.ability) * (time - task.as_of);
  }

  double completion(const State& state, int t) const {
    const TaskState& task = state.tasks[t];
    const double surplus = task.ability - mission_.tasks[t].growth_rate;
    return !task.done && surplus > kRounding ? task.as_of + task.level / surplus : kNever;
  }

  void change_crew(State& state, int t, double ability, double now) const {
    state.tasks[t] = {std::max(0.0, level(state, t, now)), now, state.tasks[t].ability + ability,
                      false};
  }

  // Returns the seconds to the nearest charger or to the robot's depot.
  double way_to_safety(int r, int place) const {
    double way = trip(r, place, mission_.robots[r].home);
    for (int s = 0; s < stations_; ++s) {
      if (mission_.stations[s].charges) way = std::min(way, trip(r, place, tasks_ + s));
    }
    return way;
  }

  // Returns when a working robot's tank is empty, or else a charger or its depot is about to go
  // out of range. It is infinite for ever, and negative if the robot cannot stay beyond `now`.
  double next_reason_to_leave(const RobotState& at, int r, double now) const {
    double last_chance = -1;
    const auto consider = [&](int refuge) {
      const double time = at.flat_at - trip(r, at.place, refuge);
      if (time > now + kRounding && (last_chance < 0 || time < last_chance)) last_chance = time;
    };
    consider(mission_.robots[r].home);
    for (int s = 0; s < stations_; ++s) {
      if (mission_.stations[s].charges) consider(tasks_ + s);
    }
    const double empty = at.arrival + at.payload / mission_.robots[r].ability;
    return empty > now + kRounding ? std::min(empty, last_chance) : -1;
  }

  // Returns a time before which a task cannot be done: all robots go next, and never run short.
  double soonest_completion(const State& state, int t, double now) const {
    std::array<std::pair<double, double>, kMostRobots> arrivals;
    for (int r = 0; r < kMostRobots; ++r) {
      arrivals[r] = {kNever, 0};
      if (r >= robots_) continue;
      const RobotState& at = state.robots[r];
      if (at.phase == Phase::kFinished || !mission_.robots[r].may_serve[t]) continue;
      const double free = at.phase == Phase::kWorking ? now : at.due;
      arrivals[r] = {free + trip(r, at.place, t), mission_.robots[r].ability};
    }
    std::sort(arrivals.begin(), arrivals.end());
    double surplus = -mission_.tasks[t].growth_rate;
    double work = level(state, t, now) + surplus * now;
    double done = kNever;
    for (const auto& [time, ability] : arrivals) {
      if (time >= done) break;
      surplus += ability;
      work += ability * time;
      if (surplus > kRounding) done = work / surplus;
    }
    return done;
  }

  // Returns how many more visits a task needs at least, beyond those that are under way.
  int visits_needed(const State& state, int t, double now) const {
    double left = level(state, t, now);
    double largest_load = 0;
    bool visited = false;
    for (int r = 0; r < robots_; ++r) {
      const RobotState& at = state.robots[r];
      if (at.phase == Phase::kFinished || !mission_.robots[r].may_serve[t]) continue;
      largest_load = std::max(largest_load, mission_.robots[r].capacity);
      if (at.place != t || at.phase == Phase::kFree) continue;
      visited = true;
      left -= at.payload - mission_.robots[r].ability * std::max(0.0, now - at.arrival);
    }
    if (left <= kRounding) return visited ? 0 : 1;
    return std::max(1, static_cast<int>(std::ceil(left / largest_load)));
  }

  // Returns whether a state may still lead to a plan that is on time and beats the best so far.
  bool is_promising(const State& state, double now) {
    double bound = std::max(state.makespan, now);
    for (int r = 0; r < robots_; ++r) {
      const RobotState& at = state.robots[r];
      if (at.phase == Phase::kFinished || !mission_.robots[r].returns) continue;
      const double free = at.phase == Phase::kWorking ? now : at.due;
      bound = std::max(bound, free + trip(r, at.place, mission_.robots[r].home));
    }
    int visits = 0;
    for (int t = 0; t < tasks_ && bound < best_ - kRounding; ++t) {
      if (state.tasks[t].done) continue;
      const double done = soonest_completion(state, t, now);
      if (done == kNever || done > mission_.tasks[t].deadline) return false;
      double way_home = kNever;
      for (int r = 0; r < robots_; ++r) {
        const Robot& robot = mission_.robots[r];
        if (state.robots[r].phase == Phase::kFinished || !robot.may_serve[t]) continue;
        way_home = std::min(way_home, robot.returns ? trip(r, t, robot.home) : 0);
      }
      bound = std::max(bound, done + way_home);
      visits += visits_needed(state, t, now);
    }
    if (bound >= best_ - kRounding) return false;
    if (visits > state.visits_left) wanted_more_visits_ = true;
    return visits <= state.visits_left;
  }

  // Carries out the next event, and goes on from each state that it can lead to.
  void advance(State state) {
    if (--states_left_ <= 0) return;
    int robot = -1;
    int task = -1;
    double now = kNever;
    for (int r = 0; r < robots_; ++r) {
      if (state.robots[r].due < now) {
        now = state.robots[r].due;
        robot = r;
      }
    }
    for (int t = 0; t < tasks_; ++t) {
      const double done = completion(state, t);
      if (done < kNever && done <= now) {
        now = done;
        task = t;
      }
    }
    if (now == kNever) {
      keep_if_best(state);
    } else if (task >= 0) {
      complete(state, task, now);
    } else if (state.robots[robot].phase == Phase::kTravelling) {
      arrive(state, robot, now);
    } else if (is_promising(state, now)) {
      choose(state, robot, now);
    }
  }

  void keep_if_best(const State& state) {
    for (int t = 0; t < tasks_; ++t) {
      if (!state.tasks[t].done) return;
    }
    if (state.makespan >= best_) return;
    best_ = state.makespan;
    best_stops_ = stops_;
  }

  void stop_work(State& state, int r, double now) const {
    RobotState& at = state.robots[r];
    at.payload -= mission_.robots[r].ability * (now - at.arrival);
    at.phase = Phase::kFree;
    at.due = now;
  }

  void complete(State& state, int t, double now) {
    if (now > mission_.tasks[t].deadline) return;
    for (int r = 0; r < robots_; ++r) {
      if (state.robots[r].place != t) continue;
      // Another branch has the same plan without this robot's wasted trip.
      if (state.robots[r].phase == Phase::kTravelling) return;
      if (state.robots[r].phase == Phase::kWorking) stop_work(state, r, now);
    }
    state.tasks[t].done = true;
    state.makespan = std::max(state.makespan, now);
    advance(state);
  }

  void arrive(State& state, int r, double now) {
    RobotState& at = state.robots[r];
    const Robot& robot = mission_.robots[r];
    if (at.place < tasks_) {
      change_crew(state, at.place, robot.ability, now);
      at.phase = Phase::kWorking;
      at.due = next_reason_to_leave(at, r, now);
      if (at.due >= 0) advance(state);
      return;
    }
    const Station& station = mission_.stations[at.place - tasks_];
    auto& bays = state.bay_free_at[at.place - tasks_];
    double& bay = *std::min_element(bays.begin(), bays.begin() + std::min(station.bays, robots_));
    bay = std::max(bay, now) + station.service_time;
    at.phase = Phase::kFree;
    at.due = bay;
    if (station.refills) at.payload = robot.capacity;
    if (station.charges) at.flat_at = bay + robot.endurance;
    advance(state);
  }

  void choose(State& state, int r, double now) {
    RobotState& at = state.robots[r];
    const bool was_working = at.phase == Phase::kWorking;
    if (was_working) {
      State staying = state;
      staying.robots[r].due = next_reason_to_leave(at, r, now);
      if (staying.robots[r].due >= 0) advance(staying);
      change_crew(state, at.place, -mission_.robots[r].ability, now);
      stop_work(state, r, now);
    }
    const bool at_start = at.place >= tasks_ + stations_;
    if (!at_start) stops_.push_back({r, at.place, at.arrival, now});
    // Robots of one depot are alike, so they make their first choices in ascending order.
    const bool has_twin = r > 0 && mission_.robots[r - 1].home == mission_.robots[r].home;
    const int first = at_start && has_twin ? state.last_first_choice : 0;
    for (int goal = first; goal <= tasks_ + stations_; ++goal) {
      if (at_start) state.last_first_choice = goal;
      if (goal == tasks_ + stations_) {
        finish(state, r, now);
      } else if (goal != at.place && is_worth_going(state, r, goal, now)) {
        set_out(state, r, goal, now);
      }
    }
    if (!at_start) stops_.pop_back();
  }

  bool is_worth_going(const State& state, int r, int goal, double now) const {
    const RobotState& at = state.robots[r];
    const Robot& robot = mission_.robots[r];
    const double arrival = now + trip(r, at.place, goal);
    if (arrival + way_to_safety(r, goal) > at.flat_at + kRounding) return false;
    if (goal < tasks_) {
      if (!interleaves_ && at.visited[goal] && at.last_task != goal) return false;
      return !state.tasks[goal].done && robot.may_serve[goal] && at.payload > kRounding;
    }
    const Station& station = mission_.stations[goal - tasks_];
    const bool gains_payload = station.refills && at.payload < robot.capacity;
    const bool gains_energy = station.charges && robot.endurance < kNever;
    return at.stations_in_a_row < kMostStationsInARow && (gains_payload || gains_energy);
  }

  void set_out(State state, int r, int goal, double now) {
    RobotState& at = state.robots[r];
    if (goal < tasks_ && --state.visits_left < 0) {
      wanted_more_visits_ = true;
      return;
    }
    if (goal < tasks_) {
      at.last_task = goal;
      at.visited[goal] = true;
    }
    at.stations_in_a_row = goal < tasks_ ? 0 : at.stations_in_a_row + 1;
    at.arrival = now + trip(r, at.place, goal);
    at.due = at.arrival;
    at.place = goal;
    at.phase = Phase::kTravelling;
    advance(state);
  }

  void finish(State state, int r, double now) {
    RobotState& at = state.robots[r];
    const Robot& robot = mission_.robots[r];
    const bool goes_home = robot.returns && at.place != robot.home;
    const double way = goes_home ? trip(r, at.place, robot.home) : way_to_safety(r, at.place);
    if (now + way > at.flat_at + kRounding) return;
    if (at.stations_in_a_row > 0 && !goes_home) return;  // it had no need of the station
    at.phase = Phase::kFinished;
    at.due = kNever;
    if (goes_home) {
      state.makespan = std::max(state.makespan, now + way);
      stops_.push_back({r, robot.home, now + way, now + way});
    }
    advance(state);
    if (goes_home) stops_.pop_back();
  }

  const Mission mission_;
  const bool interleaves_;
  const int tasks_, stations_, robots_;
  long states_left_;
  int visits_enumerated_ = 0;
  bool wanted_more_visits_ = false;
  bool exhaustive_ = false;
  double best_ = kNever;
  std::vector<Stop> stops_, best_stops_;
};

// Returns a number that may be "inf", which streams do not read.
double number() {
  std::string word;
  std::cin >> word;
  return std::stod(word);
}

int whole() { return static_cast<int>(number()); }

Mission read_mission() {
  Mission mission;
  mission.tasks.resize(whole());
  for (Task& task : mission.tasks) task = {number(), number(), number()};
  mission.stations.resize(whole());
  for (Station& station : mission.stations) station = {number(), whole(), whole() > 0, whole() > 0};
  mission.robots.resize(whole());
  for (Robot& robot : mission.robots) {
    robot = {whole(), number(), number(), number(), number(), number(), number(), whole() > 0, {}};
    for (size_t t = 0; t < mission.tasks.size(); ++t) robot.may_serve.at(t) = whole() > 0;
  }
  const int places = whole();
  mission.distance.assign(places, std::vector<double>(places));
  for (auto& row : mission.distance) std::generate(row.begin(), row.end(), number);
  return mission;
}

}  // namespace

int main() {
  const long most_states = whole();
  const bool interleaves = whole() > 0;
  Search search(read_mission(), most_states, interleaves);
  search.run();
  search.print();
}
