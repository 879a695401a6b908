#include "traffic/way_search.h"

#include <algorithm>
#include <cmath>

namespace mompda {
namespace {

// The way left is overrated by this factor. Ways are then a little longer, and found far sooner.
constexpr double kGreed = 1.15;
// A second on an edge costs this much more, by its tightness, or if a robot must make way there.
constexpr double kTightCost[] = {0, 0.3, 1.5}, kAskingCost = 1.5;
constexpr double kBendCost = 0.4;   // times the seconds to start, so that ways do not wiggle
constexpr double kUnhurried = 0.1;  // the cost of a second that matters little
constexpr std::size_t kFewNodes = 4;
constexpr int kUnknownTurn = 90;     // degrees, for a robot that may face any way
constexpr double kRounding = 1e-6;   // seconds, or lattice steps
constexpr double kLongestLine = 12;  // edges that are joined into one segment, about

int angle_between(int heading, int other) {
  const int angle = std::abs(heading - other);
  return angle > 180 ? 360 - angle : angle;
}

}  // namespace

WaySearch::WaySearch(const Site& site, double headway)
    : site_(site), roadmap_(site.roadmap()), headway_(headway), surroundings_(roadmap_.size()) {}

std::optional<Way> WaySearch::find(const Tracks& tracks, const Errand& errand, const Motion& motion,
                                   const Waypoint& start, const Options& options) {
  ++searches_;
  tracks_ = &tracks;
  errand_ = &errand;
  motion_ = &motion;
  start_ = start;
  options_ = options;
  stays_ = static_cast<int>(errand.stays.size());
  obstacles_.clear();
  intervals_.clear();
  best_costs_.clear();
  labels_.clear();
  open_.clear();
  find_least_left();
  find_openings();

  const Range safe = surroundings(start.node).intervals;
  if (safe.begin == safe.end || intervals_[safe.begin].begin > start.time + kRounding) return {};
  add({start.node, safe.begin, 0, start.time, 0, errand.flat, start.time, start.heading, -1, true});
  for (std::int64_t taken = 0; !open_.empty() && taken < options.most_steps;) {
    std::pop_heap(open_.begin(), open_.end(), std::greater<>());
    const int index = open_.back().second;
    open_.pop_back();
    const Label label = labels_[index];
    if (label.stage > stays_) return way_to(index);
    if (label.cost > best_cost(label.interval, label.stage)) continue;
    ++taken;
    ++steps_;
    if (label.stage < stays_)
      stay(index);
    else
      rest(index);
    drive_on(index);
  }
  return {};
}

void WaySearch::find_least_left() {
  goals_.clear();
  for (const Stay& stay : errand_->stays) goals_.push_back(stay.area);
  goals_.push_back(errand_->rest_in);
  least_left_.assign(stays_ + 1, 0);
  for (int stage = stays_ - 1; stage >= 0; --stage) {
    if (!goals_[stage + 1]) continue;
    const double way = roadmap_.least_distance(*goals_[stage], *goals_[stage + 1]);
    least_left_[stage] = least_left_[stage + 1] + way * motion_->pace * weight(stage + 1);
  }
}

// A robot that must queue for a bay would otherwise try every detour that the wait leaves time for.
void WaySearch::find_openings() {
  openings_.assign(stays_ + 1, {});
  for (int stage = 0; stage < stays_; ++stage) {
    const Stay& stay = errand_->stays[stage];
    if (stay.area->nodes.size() > kFewNodes) continue;
    for (int node : stay.area->nodes) {
      const Range safe = surroundings(node).intervals;
      for (int index = safe.begin; index < safe.end; ++index) {
        const Interval opening{intervals_[index].begin, intervals_[index].end - stay.seconds};
        if (!opening.empty()) openings_[stage].push_back(opening);
      }
    }
    openings_[stage].push_back({kNever, kNever});
  }
}

double WaySearch::least_wait(int stage, double arrival) const {
  double wait = openings_[stage].empty() ? 0 : kNever;
  for (const Interval& opening : openings_[stage]) {
    if (arrival <= opening.end) wait = std::min(wait, std::max(0.0, opening.begin - arrival));
  }
  return wait;
}

double WaySearch::weight(int stage) const {
  return stage < stays_ || errand_->hurries ? 1 : kUnhurried;
}

double& WaySearch::best_cost(int interval, int stage) {
  return best_costs_[static_cast<std::size_t>(interval) * (stays_ + 1) + stage];
}

const WaySearch::Surroundings& WaySearch::surroundings(int node) {
  Surroundings& found = surroundings_[node];
  if (found.search == searches_) return found;
  found.search = searches_;
  const Position here = roadmap_[node].position;
  const double separation = roadmap_.separation();
  found.obstacles.begin = static_cast<int>(obstacles_.size());
  for (const Segment& segment : tracks_->near(here)) {
    if (segment.end + headway_ <= start_.time || segment.robot == errand_->robot) continue;
    if (distance(here, segment.line) >= separation + roadmap_.longest_edge()) continue;
    // Robots that begin closer than they should may part, but come no closer.
    double reach = separation;
    if (segment.released) reach = std::min(reach, distance(start_.position, segment.line));
    const bool makes_way =
        segment.end == kNever && options_.may_ask && (*options_.may_ask)[segment.robot];
    if (reach > kRounding) obstacles_.push_back({&segment, reach - kRounding, makes_way});
  }
  found.obstacles.end = static_cast<int>(obstacles_.size());

  found.intervals.begin = static_cast<int>(intervals_.size());
  blocked_.clear();
  if (node != start_.node || !options_.start_is_safe)
    find_blocked(found.obstacles, {here, here}, {start_.time, kNever});
  double free_from = start_.time;
  for (const Interval& blocked : blocked_) {
    if (blocked.begin + kRounding >= free_from && free_from < kNever)
      intervals_.push_back({free_from, blocked.begin});
    free_from = std::max(free_from, blocked.end);
  }
  if (free_from < kNever) intervals_.push_back({free_from, kNever});
  found.intervals.end = static_cast<int>(intervals_.size());
  best_costs_.resize(intervals_.size() * (stays_ + 1), kNever);
  return found;
}

// Lists when a line is taken, at least during some time, by the start.
// Returns whether a resting robot must make way on it.
bool WaySearch::find_blocked(Range obstacles, const Line& line, Interval during) {
  blocked_.clear();
  bool asks = false;
  for (int index = obstacles.begin; index < obstacles.end; ++index) {
    const auto& [segment, reach, makes_way] = obstacles_[index];
    if (segment->end + headway_ < during.begin) continue;
    if (segment->begin - headway_ > during.end && !segment->released) continue;
    const Interval shares = shares_within(segment->line, line, reach);
    if (shares.empty()) continue;
    Interval taken{segment->begin, makes_way ? segment->begin + headway_ : segment->end};
    if (const double seconds = segment->end - segment->begin; seconds < kNever)
      taken = {segment->begin + shares.begin * seconds, segment->begin + shares.end * seconds};
    if (segment->released) taken.begin = -kNever;
    if (taken.end + headway_ > start_.time + kRounding)
      blocked_.push_back({taken.begin - headway_, taken.end + headway_});
    asks |= makes_way;
  }
  std::sort(blocked_.begin(), blocked_.end(),
            [](const Interval& a, const Interval& b) { return a.begin < b.begin; });
  return asks;
}

void WaySearch::add(const Label& label) {
  double estimate = label.cost;
  if (label.stage <= stays_) {
    double& best = best_cost(label.interval, label.stage);
    if (label.cost >= best) return;
    const Area* goal = goals_[label.stage];
    const double way = goal ? roadmap_.least_distance(label.node, *goal) * motion_->pace : 0;
    if (label.stage < stays_) {
      const Stay& stay = errand_->stays[label.stage];
      const double wait = least_wait(label.stage, label.time + way);
      const double arrival = label.time + way + wait;
      if (wait == kNever || arrival > std::min(stay.latest, label.flat - stay.energy)) return;
      estimate += wait;
    }
    best = label.cost;
    estimate += kGreed * (way * weight(label.stage) + least_left_[label.stage]);
  }
  open_.emplace_back(estimate, static_cast<int>(labels_.size()));
  std::push_heap(open_.begin(), open_.end(), std::greater<>());
  labels_.push_back(label);
}

void WaySearch::drive_on(int index) {
  const Label label = labels_[index];
  const Roadmap::Node& node = roadmap_[label.node];
  const Range obstacles = surroundings(label.node).obstacles;
  const double latest = intervals_[label.interval].end, per_second = weight(label.stage);
  for (const Roadmap::Edge& edge : node.edges) {
    const int angle = label.heading < 0 ? kUnknownTurn : angle_between(label.heading, edge.heading);
    const double pause =
        label.standing ? motion_->start + angle * motion_->per_degree : motion_->corner[angle];
    const double seconds = edge.length * motion_->pace;
    double set_out = label.time + pause;
    if (set_out > latest) continue;
    if (errand_->keeps_off_walls && roadmap_.is_needlessly_tight(edge.to)) continue;
    const Range safe = surroundings(edge.to).intervals;
    double extra = kTightCost[edge.tightness] * seconds;
    if (angle > 0) extra += kBendCost * motion_->start;
    const auto cost_at = [&](double arrival) {
      return label.cost + (arrival - label.time + extra) * per_second;
    };
    // Most edges lead nowhere new, and that is quicker to see than when they are free.
    bool promising = false;
    for (int interval = safe.begin; interval < safe.end && !promising; ++interval) {
      const double arrival = std::max(set_out + seconds, intervals_[interval].begin);
      promising = arrival <= intervals_[interval].end && arrival - seconds <= latest &&
                  cost_at(arrival) < best_cost(interval, label.stage);
    }
    if (!promising) continue;
    if (find_blocked(obstacles, {node.position, roadmap_[edge.to].position},
                     {set_out, latest + seconds}))
      extra += kAskingCost * seconds;
    blocked_.push_back({kNever, kNever});
    int interval = safe.begin;
    for (const Interval& blocked : blocked_) {
      if (set_out > latest || set_out == kNever) break;
      const double arrival = set_out + seconds;
      while (interval < safe.end && intervals_[interval].end < arrival) ++interval;
      if (interval == safe.end) break;
      if (arrival <= blocked.begin && intervals_[interval].begin <= arrival) {
        add({edge.to, interval, label.stage, arrival, cost_at(arrival), label.flat, set_out,
             edge.heading, index, false});
      }
      set_out = std::max(set_out, blocked.end);
    }
  }
}

// The time at a stay costs nothing: it is much the same whenever the robot comes.
void WaySearch::stay(int index) {
  const Label label = labels_[index];
  const Stay& stay = errand_->stays[label.stage];
  if (!stay.area->contains(label.node)) return;
  const double arrival = label.time + (label.standing ? 0 : motion_->start);
  const double departure = stay.departure(arrival, label.flat);
  if (departure < arrival || departure > intervals_[label.interval].end) return;
  const int stage = departure == kNever ? stays_ + 1 : label.stage + 1;
  const double flat = stay.charge > 0 ? departure + stay.charge : label.flat;
  add({label.node, label.interval, stage, departure, label.cost, flat, arrival, label.heading,
       index, true});
}

void WaySearch::rest(int index) {
  const Label label = labels_[index];
  const Errand& errand = *errand_;
  if (intervals_[label.interval].end < kNever) return;
  if (errand.rest_in && !errand.rest_in->contains(label.node)) return;
  const Position here = roadmap_[label.node].position;
  const auto is_near = [&](const Line& line) {
    return distance(here, line) < roadmap_.separation();
  };
  if (errand.keep_clear &&
      std::any_of(errand.keep_clear->begin(), errand.keep_clear->end(), is_near))
    return;
  double cost = label.cost;
  if (errand.blocking_cost > 0 && site_.is_in_the_way(label.node)) cost += errand.blocking_cost;
  const double time = label.time + (label.standing ? 0 : motion_->start);
  add({label.node, label.interval, stays_ + 1, time, cost, label.flat, time, label.heading, index,
       true});
}

void WaySearch::note_blockers(int node, const Line& line, double until, Way& way) {
  const Range near = surroundings_[node].obstacles;
  for (int index = near.begin; index < near.end; ++index) {
    const auto& [segment, reach, makes_way] = obstacles_[index];
    if (!makes_way || until < segment->begin || distance(segment->line.from, line) >= reach)
      continue;
    if (std::find(way.blockers.begin(), way.blockers.end(), segment->robot) == way.blockers.end())
      way.blockers.push_back(segment->robot);
  }
}

Way WaySearch::way_to(int last) {
  std::vector<int> chain;
  for (int index = last; index >= 0; index = labels_[index].parent) chain.push_back(index);
  Way way{{start_}, {}, {}};
  Waypoints& points = way.waypoints;
  const auto stand_until = [&](double time) {
    points.push_back(points.back());
    points.back().time = time;
  };
  for (auto index = chain.rbegin() + 1; index != chain.rend(); ++index) {
    const Label &label = labels_[*index], &parent = labels_[label.parent];
    const Position from = roadmap_[parent.node].position, to = roadmap_[label.node].position;
    const bool waits = label.set_out > parent.time;
    if (waits) stand_until(label.set_out);
    if (label.stage == parent.stage) {
      note_blockers(parent.node, {from, to}, label.time, way);
      if (!waits && !parent.standing) {
        const Position before = points[points.size() - 2].position;
        const bool straight = distance(from, Line{before, to}) < kRounding;
        if (straight && distance(before, to) < kLongestLine * roadmap_.longest_edge())
          points.pop_back();
      }
      points.push_back({label.time, to, label.node, label.heading});
      continue;
    }
    const bool stays_for_good = *index == last;
    if (label.node != start_.node || !options_.start_is_safe)
      note_blockers(label.node, {to, to}, stays_for_good ? kNever : label.time, way);
    if (parent.stage == stays_) continue;
    way.visits.push_back({static_cast<int>(points.size()) - 1, label.set_out, label.time});
    if (label.time < kNever) stand_until(label.time);
  }
  return way;
}

}  // namespace mompda
