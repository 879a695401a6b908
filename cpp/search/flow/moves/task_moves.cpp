// The moves that give tasks another place in the routes.

#include <algorithm>
#include <utility>

#include "search/flow/moves/moves.h"

namespace mompda {
namespace {

constexpr std::size_t kLongestReversed = 50;  // tasks
constexpr int kLongestRelocated = 9;
constexpr double kLeastNewSurplus = 0.5;  // over the old one, for a task that gets another crew
constexpr double kMostFirstAbility = 4;   // over its growth rate, for a task that had no crew

}  // namespace

// Two tasks trade their whole crews and their places in the routes.
bool Moves::swap_tasks(int task) {
  int other = network_.has_crew(task) ? partner(task) : partner_with_crew(task);
  if (other == task) return false;
  const auto image = [&](int place) {
    return place == task ? other : place == other ? task : place;
  };
  if (may_precede(other, task)) std::swap(task, other);
  for (int place : {task, other}) {
    for (const Network::Link& link : network_.node(place).in)
      move_.add(link.place, place, link.kind, -link.count);
    for (const Network::Link& link : network_.node(place).out) {
      if (link.place != other) move_.add(place, link.place, link.kind, -link.count);
    }
  }
  for (int place : {task, other}) {
    for (const Network::Link& link : network_.node(place).in)
      move_.add(image(link.place), image(place), link.kind, link.count);
    for (const Network::Link& link : network_.node(place).out) {
      if (link.place != other) move_.add(image(place), link.place, link.kind, link.count);
    }
    if (network_.has_crew(place)) move_.moved.emplace_back(image(place), image(last_origin(place)));
  }
  return true;
}

// The task that a whole crew goes on to and serves alone, or -1.
int Moves::sole_successor(int task) const {
  const std::vector<Network::Link>& out = network_.node(task).out;
  if (out.size() != 1 || out[0].place == network_.sink()) return -1;
  return network_.node(out[0].place).in.size() == 1 ? out[0].place : -1;
}

// Collects tasks that one crew serves in a row, from `task` on or up to it.
void Moves::collect(std::vector<int>& string, int task, int length, bool forwards) const {
  for (int back = 1; !forwards && back < length; ++back) {
    const int before = network_.node(task).in[0].place;
    if (before >= problem_.num_tasks() || sole_successor(before) != task) {
      length = back;
      break;
    }
    task = before;
  }
  string.assign(1, task);
  while (static_cast<int>(string.size()) < length && (task = sole_successor(task)) >= 0)
    string.push_back(task);
}

void Moves::cut_out(const std::vector<int>& string) {
  for (int task : string) {
    for (const Network::Link& link : network_.node(task).in)
      move_.add(link.place, task, link.kind, -link.count);
  }
  for (const Network::Link& link : network_.node(string.back()).out)
    move_.add(string.back(), link.place, link.kind, -link.count);
}

void Moves::link_up(const std::vector<int>& string, int after, int kind, int count) {
  move_.moved.emplace_back(string[0], after);
  for (std::size_t index = 1; index < string.size(); ++index) {
    move_.add(string[index - 1], string[index], kind, count);
    move_.moved.emplace_back(string[index], string[index - 1]);
  }
}

// The crew of `old`, which is of one kind, serves `string` instead.
void Moves::take_over(const std::vector<int>& old, const std::vector<int>& string) {
  const std::vector<Network::Link>& in = network_.node(old[0]).in;
  int count = 0;
  for (const Network::Link& link : in) {
    move_.add(link.place, string[0], link.kind, link.count);
    count += link.count;
  }
  link_up(string, last_origin(old[0]), in[0].kind, count);
  for (const Network::Link& link : network_.node(old.back()).out)
    move_.add(string.back(), link.place, link.kind, link.count);
}

// Tasks that one crew serves in a row are taken backwards, which joins two that are near.
bool Moves::reverse_string(int task) {
  int other = partner(task);
  if (may_precede(other, task)) std::swap(task, other);
  ours_.assign(1, task);
  while (task != other) {
    task = sole_successor(task);
    if (task < 0 || may_precede(other, task) || ours_.size() > kLongestReversed) return false;
    ours_.push_back(task);
  }
  if (ours_.size() < 3) return false;
  ours_.erase(random_.coin() ? ours_.begin() : ours_.end() - 1);
  reversed_.assign(ours_.rbegin(), ours_.rend());
  cut_out(ours_);
  take_over(ours_, reversed_);
  return true;
}

// Tasks that one crew serves in a row go to another crew, next to a near task.
bool Moves::relocate_string(int task) {
  const bool forwards = random_.coin();
  collect(ours_, task, 2 + random_.mostly_small(kLongestRelocated - 1), forwards);
  if (ours_.size() < 2) return false;
  const int other = partner_with_crew(task);
  const bool after = random_.coin();
  Leg leg = after ? leg_from(other) : leg_into(other);
  for (int own : ours_) {
    if (own == leg.origin || own == leg.task) return false;
    leg.count = std::min(leg.count, problem_.task(own).max_crew);
  }
  cut_out(ours_);
  close_gap(ours_.front(), ours_.back());
  if (after != forwards) std::reverse(ours_.begin(), ours_.end());
  move_.add(leg.origin, leg.task, leg.kind, -leg.count);
  move_.add(leg.origin, ours_[0], leg.kind, leg.count);
  link_up(ours_, leg.origin, leg.kind, leg.count);
  move_.add(ours_.back(), leg.task, leg.kind, leg.count);
  return true;
}

// The robots that came to `first` go straight to where they went from `last`.
void Moves::close_gap(int first, int last) {
  exits_ = network_.node(last).out;
  std::swap(exits_.front(), exits_[random_.below(exits_.size())]);
  for (const Network::Link& entry : network_.node(first).in) {
    int left = entry.count;
    for (Network::Link& exit : exits_) {
      const int count = exit.kind == entry.kind ? std::min(left, exit.count) : 0;
      if (count == 0) continue;
      move_.add(entry.place, exit.place, entry.kind, count);
      exit.count -= count;
      if ((left -= count) == 0) break;
    }
  }
}

// A task loses its whole crew, and gets one from the robots that enter or leave a task nearby.
bool Moves::relocate_task(int task) {
  const int other = partner_with_crew(task);
  if (other == task) return false;
  const bool after = random_.coin(), whole = random_.coin();
  const Network::Node& node = network_.node(task);
  const double growth_rate = problem_.task(task).growth_rate;
  double wanted = kNever;
  if (!whole && node.surplus > 0)
    wanted = growth_rate + node.surplus * (kLeastNewSurplus + random_.unit());
  else if (!whole)
    wanted = growth_rate * kMostFirstAbility * random_.unit();
  const std::vector<Network::Link>& links =
      after ? network_.node(other).out : network_.node(other).in;
  double ability = 0;
  int room = problem_.task(task).max_crew;
  const std::size_t offset = random_.below(links.size());
  for (std::size_t index = 0; index < links.size() && ability < wanted && room > 0; ++index) {
    const Network::Link& link = links[(offset + index) % links.size()];
    if (link.place == task) return false;
    const double each = problem_.kind(link.kind).ability;
    int count = std::min(link.count, room);
    if (wanted - ability < link.ability)
      count = std::min(count, static_cast<int>((wanted - ability) / each) + 1);
    room -= count;
    move_.join(task, {after ? other : link.place, after ? link.place : other, link.kind, 0}, count);
    ability += count * each;
  }
  if (!outpaces(ability, growth_rate) && !problem_.task(task).is_optional()) return false;
  if (network_.has_crew(task)) drop_task(task);
  return true;
}

// A task's whole crew goes past it.
bool Moves::drop_task(int task) {
  ours_.assign(1, task);
  cut_out(ours_);
  close_gap(task, task);
  return true;
}

}  // namespace mompda
