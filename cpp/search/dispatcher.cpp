#include "search/dispatcher.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

namespace mompda {
namespace {

// Trips for each robot that is sent. Where stations have queues, every other robot might come
// sooner.
constexpr int kMostPlanned = 4;

template <class T>
T pop(std::vector<T>& heap) {
  std::pop_heap(heap.begin(), heap.end());
  const T first = heap.back();
  heap.pop_back();
  return first;
}

}  // namespace

std::vector<Group> groups_at_start(const Problem& problem, const std::vector<int>& fleet,
                                   bool names_all) {
  std::vector<Group> groups;
  std::vector<int> unnamed(problem.num_depots());
  for (int robot = 0; robot < static_cast<int>(fleet.size()); ++robot) {
    const int kind = problem.depot(fleet[robot]).kind;
    if (names_all || problem.kind(kind).has_supplies())
      groups.push_back({robot, kind, 1, state_at_start(problem, fleet[robot])});
    else
      ++unnamed[fleet[robot]];
  }
  for (int depot = 0; depot < problem.num_depots(); ++depot) {
    if (unnamed[depot] == 0) continue;
    groups.push_back(
        {kUnnamed, problem.depot(depot).kind, unnamed[depot], state_at_start(problem, depot)});
  }
  return groups;
}

double lasting_ability(const Problem& problem, int kind_index, int task) {
  const Kind& kind = problem.kind(kind_index);
  if (kind.capacity == kNever) return kind.ability;
  double away = kNever;
  for (int index = 0; index < problem.num_stations(); ++index) {
    const Station& station = problem.station(index);
    const double way = 2 * problem.length(task, problem.place_of_station(index));
    if (station.payload) away = std::min(away, way * kind.pace + station.service_time);
  }
  return kind.capacity / (kind.capacity / kind.ability + away);
}

Dispatcher::Dispatcher(const Problem& problem, std::vector<Group> groups)
    : problem_(problem), timer_(problem), groups_(std::move(groups)) {
  for (const Group& group : groups_) ability_ += group.count * problem.kind(group.kind).ability;
}

double Dispatcher::serve(int task, double wanted) {
  for (int extra = 0;;) {
    recruit(task, wanted, extra);
    const double completion = send_crew(task);
    if (completion < kNever || overflowed()) return completion;
    if (room_ == 0) return serve_with_strongest(task);
    if (wanted == kNever) return kNever;
    for (const Member& member : crew_.members) extra += member.count;
    if (guesses_.empty() && offers_.empty()) wanted = kNever;
  }
}

double Dispatcher::serve(int task, const Visits& crew, bool may_hold) {
  crew_.members.clear();
  sources_.clear();
  for (const Visit& visit : crew) {
    const Group& group = groups_[visit.robot];
    crew_.members.push_back({group.robot, group.kind, 1, visit.instructions, group.state});
    sources_.push_back(visit.robot);
  }
  return send_crew(task, may_hold);
}

// Returns the group that comes next. Trips are planned only for a few of those that might.
std::optional<Dispatcher::Offer> Dispatcher::next_offer(int task) {
  for (int planned = 0; !guesses_.empty(); ++planned) {
    if (!offers_.empty() && (planned >= kMostPlanned || guesses_.front() < offers_.front())) break;
    Offer offer = guesses_.pop();
    const Group& group = groups_[offer.group];
    if (problem_.kind(group.kind).has_supplies()) {
      const double share = problem_.task(task).demand;
      const Trip trip =
          timer_.trips.to_task(group.kind, group.state, task, Refill::kIfShort, share);
      if (!trip) continue;
      offer.arrival = trip.end.time;
    }
    offers_.push_back(offer);
    std::push_heap(offers_.begin(), offers_.end());
  }
  if (offers_.empty()) return {};
  return pop(offers_);
}

// Starts on an empty crew.
void Dispatcher::call_for_offers(int task) {
  guesses_.clear();
  for (int index = 0; index < static_cast<int>(groups_.size()); ++index) {
    const Group& group = groups_[index];
    const double arrival = group.state.time + problem_.travel(group.kind, group.state.place, task);
    // A robot with supplies may have a way by a station, where there is no straight one.
    if (arrival < kNever || problem_.kind(group.kind).has_supplies())
      guesses_.add({arrival, index});
  }
  offers_.clear();
  crew_.members.clear();
  sources_.clear();
  room_ = problem_.task(task).max_crew;
}

void Dispatcher::enrol(int index, int count) {
  const Group& group = groups_[index];
  crew_.members.push_back({group.robot, group.kind, count, {}, group.state});
  sources_.push_back(index);
  room_ -= count;
}

void Dispatcher::recruit(int task, double wanted, int extra) {
  call_for_offers(task);
  const Task& goal = problem_.task(task);
  wanted = std::max(wanted * (1 - kSurplus), goal.growth_rate * (1 + 2 * kSurplus));
  double ability = 0, lasting = 0, payload = 0;
  bool enough = false;
  while (room_ > 0 && (!enough || extra > 0)) {
    const std::optional<Offer> offer = next_offer(task);
    if (!offer) break;
    const Group& group = groups_[offer->group];
    const Kind& kind = problem_.kind(group.kind);
    const double needed =
        enough ? 0 : std::floor(std::max(0.0, wanted - lasting) / kind.ability) + 1;
    const int count =
        static_cast<int>(std::min<double>(std::min(group.count, room_), needed + extra));
    if (count > needed) extra -= count - static_cast<int>(needed);
    enrol(offer->group, count);

    // They finish on the loads that they bring, or else keep up their work between refills.
    ability += count * kind.ability;
    lasting += count * lasting_ability(problem_, group.kind, task);
    payload += count * kind.capacity;
    const double seconds = goal.completion(ability, offer->arrival) - offer->arrival;
    enough |= lasting > wanted || (ability > wanted && payload >= ability * seconds);
  }
}

// Tries the robots that remove most in the long run, then most a second, then those with the
// largest tanks, then batteries. Of equals it takes the first to come.
double Dispatcher::serve_with_strongest(int task) {
  using Strength = std::function<double(int kind)>;
  const Strength measures[] = {[&](int kind) { return lasting_ability(problem_, kind, task); },
                               [&](int kind) { return problem_.kind(kind).ability; },
                               [&](int kind) { return problem_.kind(kind).capacity; },
                               [&](int kind) { return problem_.kind(kind).endurance; }};
  for (const Strength& strength : measures) {
    call_for_offers(task);
    std::vector<std::pair<double, int>> ranked;  // strengths, and whose
    while (const std::optional<Offer> offer = next_offer(task))
      ranked.emplace_back(strength(groups_[offer->group].kind), offer->group);
    std::stable_sort(ranked.begin(), ranked.end(),
                     [](auto& a, auto& b) { return a.first > b.first; });
    for (auto next = ranked.begin(); next != ranked.end() && room_ > 0; ++next)
      enrol(next->second, std::min(groups_[next->second].count, room_));
    const double completion = send_crew(task);
    if (completion < kNever || overflowed()) return completion;
  }
  return kNever;
}

double Dispatcher::send_crew(int task, bool may_hold) {
  const double limit = may_hold ? kNever : problem_.task(task).cutoff;
  timer_.serve(task, crew_, problem_.most_refills() - refills_, limit);
  refills_ += crew_.refills;
  const std::size_t first_new = groups_.size();
  for (std::size_t index = 0; index < crew_.members.size(); ++index) {
    const Member& member = crew_.members[index];
    if (member.trips == 0) continue;
    visits_.push_back(member.visit_to(task));
    if (member.robot != kUnnamed) {
      groups_[sources_[index]].state = member.after;
      continue;
    }
    groups_[sources_[index]].count -= member.count;
    const auto alike = std::find_if(groups_.begin() + first_new, groups_.end(),
                                    [&](const Group& group) { return group.kind == member.kind; });
    if (alike == groups_.end())
      groups_.push_back({kUnnamed, member.kind, member.count, member.after});
    else
      alike->count += member.count;
  }
  if (groups_.size() > first_new) {
    const auto empty = [](const Group& group) { return group.count == 0; };
    groups_.erase(std::remove_if(groups_.begin(), groups_.end(), empty), groups_.end());
  }
  return crew_.completion;
}

}  // namespace mompda
