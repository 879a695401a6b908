#include "traffic/fleet.h"

#include <algorithm>
#include <utility>

namespace mompda {
namespace {

// A robot that flees may ask the next, and so on down a queue of this length.
constexpr int kLongestQueue = 8;
// A robot that steps aside may need others to, and the one that asked it among them.
constexpr int kMostNesting = 3, kMostRounds = 4;
// Seconds that it is worth not to rest in others' way. A robot that is asked twice blocks again.
constexpr double kFleeingCost = 4, kSteppingAsideCost = 60;
constexpr std::int64_t kStepsToFlee = 1'500, kStepsToMakeWay = 60'000;

}  // namespace

Fleet::Fleet(const Site& site, const Problem& problem, const std::vector<Vehicle>& vehicles,
             WaySearch& search)
    : site_(&site),
      vehicles_(&vehicles),
      search_(&search),
      tracks_(site.roadmap(), site.num_robots()) {
  for (int robot = 0; robot < site.num_robots(); ++robot) {
    const Start& start = site.start(robot);
    const Vehicle& vehicle = vehicles[robot];
    Waypoints track{{0, start.released[0], -1, -1, true}};
    for (std::size_t index = 1; index < start.released.size(); ++index) {
      const Waypoint& last = track.back();
      const Position point = start.released[index];
      const double seconds = distance(last.position, point) * vehicle.motion.pace;
      const double time = start.stranded ? kNever : last.time + seconds;
      track.push_back({time, point, -1, heading_of(last.position, point), true});
    }
    track.back().node = site.origin(robot);
    RobotState state{0, kNever, kNever, -1};
    if (vehicle.depot >= 0) state = state_at_start(problem, vehicle.depot);
    state.time = std::max(state.time, track.back().time);
    if (state.time > track.back().time) {
      track.push_back(track.back());
      track.back().time = state.time;
    }
    tracks_.replace(robot, 0, track);
    robots_.push_back({static_cast<int>(track.size()), state});
  }
}

void Fleet::replace(int robot, int kept, const Waypoints& rest) {
  const Waypoints& old = track(robot);
  changes_.push_back({robot, robots_[robot], kept, {old.begin() + kept, old.end()}});
  tracks_.replace(robot, kept, rest);
}

void Fleet::set(int robot, const Robot& to) {
  changes_.push_back({robot, robots_[robot], -1, {}});
  robots_[robot] = to;
}

void Fleet::undo_to(std::size_t mark) {
  for (; changes_.size() > mark; changes_.pop_back()) {
    const Change& change = changes_.back();
    robots_[change.robot] = change.before;
    if (change.kept >= 0) tracks_.replace(change.robot, change.kept, change.replaced);
  }
}

void Fleet::free_at(int robot, int waypoint, const Robot& to) {
  const Waypoints& old = track(robot);
  Waypoints rest{old[waypoint]};
  rest[0].time = to.state.time;
  std::copy_if(old.begin() + waypoint + 1, old.end(), std::back_inserter(rest),
               [&](const Waypoint& later) { return later.time > to.state.time; });
  replace(robot, waypoint + 1, rest);
  robots_[robot] = to;
  robots_[robot].fixed = waypoint + 2;
}

void Fleet::shorten_rest(int robot) {
  const int fixed = robots_[robot].fixed;
  if (fixed == static_cast<int>(track(robot).size())) return;
  const std::optional<Way> way = search_->find(tracks_, {robot, {}}, (*vehicles_)[robot].motion,
                                               where_free(robot), {nullptr, false, kStepsToFlee});
  if (way) replace(robot, fixed, {way->waypoints.begin() + 1, way->waypoints.end()});
}

std::optional<Way> Fleet::send(const Errand& errand, bool goes_round) {
  last_blockers_.clear();
  last_step_ = search_->steps() + kStepsToMakeWay + 4 * site_->roadmap().size();
  std::optional<Found> found;
  if (goes_round) found = find(errand, false, false);
  if (found)
    take(*found, 0);
  else
    found = clear_way_for(errand, 0);
  if (!found) return {};
  for (Way::Visit& visit : found->way.visits) visit.waypoint += found->kept - 1;
  return std::move(found->way);
}

// It starts where the robot is free if it can, and otherwise where its track ends.
std::optional<Fleet::Found> Fleet::find(const Errand& errand, bool asks, bool must_flee) {
  std::vector<char> may_ask(size());
  for (int robot = 0; robot < size(); ++robot)
    may_ask[robot] = !robots_[robot].busy && !site_->start(robot).stranded;
  for (int robot : asking_) may_ask[robot] = false;
  const int robot = errand.robot, all = static_cast<int>(track(robot).size());
  for (int kept = robots_[robot].fixed;; kept = all) {
    WaySearch::Options options{asks ? &may_ask : nullptr, kept == all && !must_flee};
    if (must_flee) options.most_steps = kStepsToFlee;
    std::optional<Way> way =
        search_->find(tracks_, errand, (*vehicles_)[robot].motion, track(robot)[kept - 1], options);
    if (way) return Found{robot, kept, std::move(*way)};
    if (kept == all) return {};
  }
}

// Adds a way to its robot's track. Those that it meets must get away in time.
bool Fleet::take(const Found& found, int depth) {
  const std::size_t before = mark();
  const Way& way = found.way;
  replace(found.robot, found.kept, {way.waypoints.begin() + 1, way.waypoints.end()});
  asking_.push_back(found.robot);
  const bool fled = std::all_of(way.blockers.begin(), way.blockers.end(),
                                [&](int blocker) { return flee(blocker, depth + 1); });
  asking_.pop_back();
  if (!fled) undo_to(before);
  return fled;
}

bool Fleet::flee(int robot, int depth) {
  for (const Errand& errand : ways_to_rest(robot, kFleeingCost)) {
    if (search_->steps() > last_step_) break;
    const std::optional<Found> found = find(errand, depth < kLongestQueue, true);
    if (found && take(*found, depth)) return true;
  }
  return false;
}

std::vector<Errand> Fleet::ways_to_rest(int robot, double blocking_cost) const {
  Errand anywhere{robot, {}};
  anywhere.blocking_cost = blocking_cost;
  if (!robots_[robot].at_home) return {anywhere};
  Errand at_home = anywhere;
  at_home.rest_in = &site_->home((*vehicles_)[robot].home);
  return {at_home, anywhere};
}

// Robots that cannot flee, as from a dead end, step aside first, and this one waits for them.
std::optional<Fleet::Found> Fleet::clear_way_for(const Errand& errand, int depth) {
  const std::size_t before = mark();
  std::vector<Line> keep_clear = errand.keep_clear ? *errand.keep_clear : std::vector<Line>();
  for (int round = 0; round < kMostRounds && search_->steps() <= last_step_; ++round) {
    std::optional<Found> found = find(errand, true, false);
    if (!found && round == 0) return {};
    if (!found) break;
    if (take(*found, 0)) return found;
    const Way& way = found->way;
    if (depth == 0) last_blockers_ = way.blockers;
    if (depth == kMostNesting) break;
    for (std::size_t index = 0; index < way.waypoints.size(); ++index) {
      const Position from = way.waypoints[index > 0 ? index - 1 : 0].position;
      keep_clear.push_back({from, way.waypoints[index].position});
    }
    const auto steps_aside = [&](int blocker) {
      for (Errand aside : ways_to_rest(blocker, kSteppingAsideCost)) {
        aside.keep_clear = &keep_clear;
        if (clear_way_for(aside, depth + 1)) return true;
      }
      return false;
    };
    if (depth > 0) asking_.push_back(errand.robot);
    const bool cleared = std::all_of(way.blockers.begin(), way.blockers.end(), steps_aside);
    if (depth > 0) asking_.pop_back();
    if (!cleared) break;
  }
  undo_to(before);
  std::optional<Found> found = find(errand, false, false);
  if (found) take(*found, 0);
  return found;
}

}  // namespace mompda
