#include "search/flow/moves/balancer.h"

#include <algorithm>

namespace mompda {
namespace {

constexpr std::size_t kAround = 12;  // the neighbours that make a task's part of the mission
constexpr double kLeastGap = 1.06;   // the late part's finishing time over the early one's
// Routes that take a task may end this much later than the late part, until they pass work on.
constexpr double kOvershoot = 1.12;
constexpr int kRoutesTried = 20;
constexpr int kOutliersOneIn = 7;  // routes at each end, which say little of the spread
constexpr double kFirstCut = 0.3, kCutRange = 0.4;  // of a route: about half is handed over
// Steps a task. After a move the parts must settle, and the more so the more alike they finish.
constexpr double kPause = 30, kLongestPause = 150, kSettling = 0.1;

double cube(double value) { return value * value * value; }

}  // namespace

Balancer::Balancer(const Network& network, std::uint64_t seed)
    : network_(network), problem_(network.problem()), random_(seed), pause_(kPause) {}

const Move* Balancer::draw() {
  pause_ = kPause;
  if (network_.spare_robots() > 0) return nullptr;
  look_ahead();
  rank_routes();
  const Route& late = routes_.back();
  trace(late.start);
  const double middle =
      static_cast<double>(legs_.size()) * (kFirstCut + kCutRange * random_.unit());
  const Leg relieved = legs_[static_cast<std::size_t>(middle)];
  int tried = 0;
  for (const Route& early : routes_) {
    if (early.finish * kLeastGap >= late.finish) break;
    if (early.start.kind != relieved.kind) continue;
    if (++tried > kRoutesTried) break;
    if (!release(early.start, late.finish * kOvershoot)) continue;
    enlist(early.start.origin, relieved);
    const std::size_t outliers = routes_.size() / kOutliersOneIn;
    const double spread =
        (routes_.rbegin()[outliers].finish - routes_[outliers].finish) / late.finish;
    pause_ = std::min(kLongestPause, kSettling / (spread * spread));
    return &move_;
  }
  return nullptr;
}

void Balancer::look_ahead() {
  outlooks_.resize(problem_.num_tasks());
  for (int rank = problem_.num_tasks() - 1; rank >= 0; --rank) {
    const int task = network_.task_at(rank);
    const Network::Node& node = network_.node(task);
    double ability = 0, finish = 0, stretch = 0;
    Outlook next{};
    for (const Network::Link& link : node.out) {
      next = {node.time + link.travel, 1, task};
      if (link.place != network_.sink()) {
        next = outlooks_[link.place];
        next.stretch *=
            1 + problem_.task(link.place).growth_rate / network_.node(link.place).surplus;
      }
      ability += link.ability;
      finish += link.ability * next.finish;
      stretch += link.ability * next.stretch;
    }
    outlooks_[task] = {finish / ability, stretch / ability, next.last};
  }
}

// One route's own finishing time says little while the search is hot, so its neighbours count too.
void Balancer::rank_routes() {
  const int tasks = problem_.num_tasks();
  struct Sum {
    double finish = 0, count = 0;
  };
  std::vector<Sum> sums(network_.sink() + 1);  // from each task to the end of a route
  for (int rank = tasks - 1; rank >= 0; --rank) {
    const int task = network_.task_at(rank);
    const std::vector<int>& near = problem_.neighbours(task);
    Sum sum = sums[network_.node(task).out[0].place];
    sum.finish += outlooks_[task].finish;
    ++sum.count;
    for (std::size_t index = 0; index < std::min(kAround, near.size()); ++index) {
      sum.finish += outlooks_[near[index]].finish;
      ++sum.count;
    }
    sums[task] = sum;
  }
  routes_.clear();
  for (int depot = tasks; depot < problem_.num_places(); ++depot) {
    for (const Network::Link& link : network_.node(depot).out) {
      if (const Sum& sum = sums[link.place]; sum.count > 0)
        routes_.push_back({sum.finish / sum.count, {depot, link.place, link.kind, 1}});
    }
  }
  std::stable_sort(routes_.begin(), routes_.end(),
                   [](auto& a, auto& b) { return a.finish < b.finish; });
}

// Follows one robot to its last task.
void Balancer::trace(const Leg& start) {
  const auto alike = [&](const Network::Link& link) { return link.kind == start.kind; };
  legs_.clear();
  for (Leg leg = start; leg.task != network_.sink();) {
    legs_.push_back(leg);
    const std::vector<Network::Link>& out = network_.node(leg.task).out;
    leg = {leg.task, std::find_if(out.begin(), out.end(), alike)->place, leg.kind, 1};
  }
}

// Takes a robot off its route, if the others can do its work by `latest`.
bool Balancer::release(const Leg& start, double latest) {
  trace(start);
  move_.clear();
  for (const Leg& leg : legs_) move_.add(leg.origin, leg.task, leg.kind, -1);
  move_.add(legs_.back().task, network_.sink(), start.kind, -1);
  delays_.assign(problem_.num_tasks(), 0);
  return std::all_of(legs_.begin(), legs_.end(), [&](const Leg& leg) {
    const std::vector<Network::Link>& in = network_.node(leg.task).in;
    const bool alone = in.size() == 1 && in[0].count == 1;
    return alone ? hand_over(leg.task, latest) : leave_to_crew(leg, latest);
  });
}

bool Balancer::leave_to_crew(const Leg& leg, double latest) {
  const Network::Node& node = network_.node(leg.task);
  const double ability = problem_.kind(leg.kind).ability;
  if (node.surplus <= ability) return false;
  const double arrival =
      network_.node(leg.origin).time + problem_.travel(leg.kind, leg.origin, leg.task);
  const auto [finish, stretch, last] = outlooks_[leg.task];
  delays_[last] += stretch * ability * (node.time - arrival) / (node.surplus - ability);
  return finish + delays_[last] < latest;
}

// Fits a task into a route nearby. The cost is convex, so that no route gets all of the tasks.
bool Balancer::hand_over(int task, double latest) {
  const Task& own = problem_.task(task);
  Leg best{};
  double least = kNever, its_delay = 0;
  int its_last = 0;
  const auto consider = [&](const Leg& leg) {
    const double ability = leg.count * problem_.kind(leg.kind).ability;
    if (!outpaces(ability, own.growth_rate) || leg.count > own.max_crew) return;
    const double start = network_.node(leg.origin).time;
    const double arrival = start + problem_.travel(leg.kind, leg.origin, task);
    double delay = own.completion(ability, arrival) - start;
    Outlook next{start + problem_.way_home(leg.kind, leg.origin), 1, leg.origin};
    delay +=
        network_.travel(leg.kind, task, leg.task) - network_.travel(leg.kind, leg.origin, leg.task);
    if (leg.task != network_.sink()) {
      next = outlooks_[leg.task];
      delay *= next.stretch * ability / network_.node(leg.task).surplus;
    }
    const double before = (next.finish + delays_[next.last]) / latest;
    const double after = before + delay / latest;
    const double cost = leg.count * (cube(after) - cube(before));
    const auto edited = [&](const Leg& edit) {
      return edit.task == leg.task && edit.origin == leg.origin;
    };
    if (after < 1 && cost < least && std::none_of(move_.edits.begin(), move_.edits.end(), edited)) {
      least = cost;
      best = leg;
      its_delay = delay;
      its_last = next.last;
    }
  };
  for (int other : problem_.neighbours(task)) {
    const Network::Node& node = network_.node(other);
    for (const Network::Link& link : node.in) consider({link.place, other, link.kind, link.count});
    for (const Network::Link& link : node.out) consider({other, link.place, link.kind, link.count});
  }
  if (least == kNever) return false;
  move_.join(task, best, best.count);
  move_.moved.emplace_back(task, best.origin);
  delays_[its_last] += its_delay;
  return true;
}

// A robot from a depot takes over the rest of another's route, or joins it at its first task.
void Balancer::enlist(int depot, const Leg& relieved) {
  move_.add(depot, relieved.task, relieved.kind, 1);
  if (relieved.origin < problem_.num_tasks()) {
    move_.add(relieved.origin, relieved.task, relieved.kind, -1);
    move_.add(relieved.origin, network_.sink(), relieved.kind, 1);
  } else {
    move_.add(relieved.task, network_.sink(), relieved.kind, 1);
  }
}

}  // namespace mompda
