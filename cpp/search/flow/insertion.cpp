#include "search/flow/insertion.h"

#include <algorithm>
#include <tuple>

namespace mompda {
namespace {

constexpr int kEvenCuts = 8, kNearCuts = 8;

// Robots that could make a detour to the task.
struct Offer {
  double arrival;
  Leg leg;
  double price;  // per robot and second by which they leave the task later
  double fixed;  // per robot: the cost if they left it at time zero
};

struct Crew {
  double cost;
  Move move;
};

// The robots that are between tasks, or idle, when the order is cut before rank `cut`.
std::vector<Offer> offers_at(const Network& network, int task, int cut) {
  const Problem& problem = network.problem();
  // The cost is linear here. A robot's finishing time does no damage.
  const double per_second = network.by_damage() ? 0 : network.norm().scaled(1);
  std::vector<Offer> offers;
  for (int place = 0; place < problem.num_places(); ++place) {
    const Network::Node& node = network.node(place);
    if (network.rank(place) >= cut) continue;
    for (const Network::Link& link : node.out) {
      if (network.rank(link.place) < cut) continue;
      const bool last = link.place == network.sink();
      const double arrival = node.time + problem.travel(link.kind, place, task);
      const double detour = network.travel(link.kind, task, link.place) - link.travel;
      const double each = problem.kind(link.kind).ability;
      const double price =
          last ? per_second : network.price_at(link.place, node.time + link.travel) * each;
      if (arrival + detour < kNever) {
        offers.push_back({arrival,
                          {place, link.place, link.kind, link.count},
                          price,
                          price * (detour - node.time)});
      }
    }
  }
  std::stable_sort(offers.begin(), offers.end(),
                   [](auto& a, auto& b) { return a.arrival < b.arrival; });
  return offers;
}

// Takes robots in order of arrival, and stops where the estimated cost is least.
Crew best_crew(const Network& network, int task, const std::vector<Offer>& offers) {
  const Problem& problem = network.problem();
  const Task& goal = problem.task(task);
  double ability = 0, work = goal.demand, price = 0, fixed = 0, completion = kNever, least = kNever;
  int spare = network.spare_robots();
  std::vector<Leg> taken;
  std::size_t chosen = 0;
  for (const Offer& offer : offers) {
    const bool idle = offer.leg.origin >= problem.num_tasks() && offer.leg.task == network.sink();
    const double each = problem.kind(offer.leg.kind).ability;
    for (int robot = 0; robot < offer.leg.count && offer.arrival < completion; ++robot) {
      if (static_cast<int>(taken.size()) == goal.max_crew) break;
      if (idle && spare-- <= 0) break;
      taken.push_back(offer.leg);
      ability += each;
      work += each * offer.arrival;
      price += offer.price;
      fixed += offer.fixed;
      if (!outpaces(ability, goal.growth_rate)) continue;
      completion = work / (ability - goal.growth_rate);
      double cost = fixed + price * completion + network.cost_at(task, completion);
      // The damage is at most this, as the demand falls to nothing once the crew has come.
      if (network.by_damage()) cost += goal.unchecked_damage(completion);
      cost = std::min(cost, std::numeric_limits<double>::max());
      if (cost < least) {
        least = cost;
        chosen = taken.size();
      }
    }
  }
  Crew crew{least, {}};
  for (std::size_t index = 0; index < chosen; ++index) crew.move.join(task, taken[index], 1);
  return crew;
}

}  // namespace

bool insert(Network& network, int task) {
  network.refresh(1);
  const int tasks = network.problem().num_tasks();
  std::vector<int> cuts;
  for (int step = 0; step <= kEvenCuts; ++step) cuts.push_back(tasks * step / kEvenCuts);
  const std::vector<int>& near = network.problem().neighbours(task);
  for (std::size_t index = 0; index < std::min<std::size_t>(kNearCuts, near.size()); ++index) {
    cuts.push_back(network.rank(near[index]) + 1);
  }
  std::sort(cuts.begin(), cuts.end());
  cuts.erase(std::unique(cuts.begin(), cuts.end()), cuts.end());

  std::vector<Crew> crews;
  for (int cut : cuts) {
    Crew crew = best_crew(network, task, offers_at(network, task, cut));
    if (crew.cost < kNever) crews.push_back(std::move(crew));
  }
  std::stable_sort(crews.begin(), crews.end(), [](auto& a, auto& b) { return a.cost < b.cost; });
  return std::any_of(crews.begin(), crews.end(),
                     [&](auto& crew) { return network.attempt(crew.move, kNever); });
}

}  // namespace mompda
