#include "search/tours/tour.h"

#include <algorithm>
#include <numeric>
#include <unordered_map>

namespace mompda {
namespace {

constexpr std::size_t kNear = 8;
constexpr double kRounding = 1e-12;
constexpr int kDeepest = 12, kLongestKick = 50;
constexpr std::array<int, 2> kBreadth = {5, 2};  // moves tried at the first depths; then one

}  // namespace

Tour::Tour(const Problem& problem, int start, const std::vector<int>& tasks, int end)
    : problem_(problem), places_{start, end} {
  places_.insert(places_.end(), tasks.begin(), tasks.end());
  const int stops = static_cast<int>(places_.size());
  ring_.resize(stops);
  near_.resize(stops);
  is_awake_.resize(stops);
  std::iota(ring_.begin(), ring_.end(), 0);
  std::swap(ring_[kStart], ring_[kEnd]);
  position_ = ring_;

  std::unordered_map<int, int> stop_at;
  for (int stop = 0; stop < stops; ++stop) stop_at[places_[stop]] = stop;
  for (int stop = 2; stop < stops; ++stop) {
    if (end < 0) near_[stop].push_back({kEnd, 0});
    for (int other : problem.neighbours(places_[stop])) {
      const auto found = stop_at.find(other);
      if (found != stop_at.end())
        near_[stop].push_back({found->second, length(stop, found->second)});
      if (near_[stop].size() > kNear) break;
    }
    least_gain_ += kRounding * length(stop, beside(stop, -1));
    wake(stop);
  }
}

double Tour::length(int a, int b) const {
  if (a > b) std::swap(a, b);
  if (a == kEnd) return places_[kEnd] < 0 ? 0 : problem_.length(places_[b], places_[kEnd]);
  return problem_.length(places_[a], places_[b]);
}

std::vector<int> Tour::tasks() const {
  std::vector<int> order;
  const int step = beside(kStart, 1) == kEnd ? -1 : 1;
  for (int stop = beside(kStart, step); stop != kEnd; stop = beside(stop, step))
    order.push_back(places_[stop]);
  return order;
}

void Tour::wake(int stop) {
  if (!std::exchange(is_awake_[stop], true)) awake_.push_back(stop);
}

void Tour::reverse(int first, int count) {
  int last = (first + count - 1) % size();
  for (int swaps = count / 2; swaps > 0; --swaps) {
    std::swap(ring_[first], ring_[last]);
    position_[ring_[first]] = first;
    position_[ring_[last]] = last;
    if (++first == size()) first = 0;
    if (--last < 0) last = size() - 1;
  }
}

// Replaces the links a-b and c-d, which point the same way round, by a-c and b-d.
void Tour::exchange(int a, int b, int c, int d) {
  if (beside(a, 1) != b) {
    std::swap(a, b);
    std::swap(c, d);
  }
  const int count = (position_[c] - position_[b] + size()) % size() + 1;
  reversals_.push_back(2 * count <= size() ? std::pair(position_[b], count)
                                           : std::pair(position_[d], size() - count));
  reverse(reversals_.back().first, reversals_.back().second);
}

void Tour::undo_to(std::size_t reversals) {
  for (; reversals_.size() > reversals; reversals_.pop_back())
    reverse(reversals_.back().first, reversals_.back().second);
}

// The link from `base` to `loose` is to go, and without it the ring is shorter by `gain`.
bool Tour::deepen(int base, int loose, double gain, int depth) {
  struct Option {
    double gain;
    int joined, freed;
  };
  std::array<Option, kNear + 1> options;
  int count = 0;
  const int back = beside(loose, 1) == base ? 1 : -1;
  for (const auto [joined, added] : near_[loose]) {
    if (!(added < gain)) break;
    const int freed = beside(joined, back);
    const std::pair<int, int> link = std::minmax(joined, freed);
    if (joined == base || freed == loose || fixed(joined, freed) ||
        std::find(joined_.begin(), joined_.end(), link) != joined_.end())
      continue;
    options[count++] = {gain - added + length(joined, freed), joined, freed};
  }
  const int breadth = depth < static_cast<int>(kBreadth.size()) ? kBreadth[depth] : 1;
  for (int index = 0; index < std::min(count, breadth); ++index) {
    std::swap(options[index], *std::max_element(&options[index], options.data() + count,
                                                [](auto& a, auto& b) { return a.gain < b.gain; }));
    const auto [open_gain, joined, freed] = options[index];
    const double closed_gain = open_gain - length(freed, base);
    const bool better = closed_gain > least_gain_;
    if (!better && depth == kDeepest) break;
    const std::size_t before = reversals_.size();
    exchange(base, loose, freed, joined);
    joined_.push_back(std::minmax(loose, joined));
    const bool found = better || deepen(base, freed, open_gain, depth + 1);
    joined_.pop_back();
    if (found) {
      if (better) gained_ += closed_gain;
      for (int stop : {loose, joined, freed}) wake(stop);
      return true;
    }
    undo_to(before);
  }
  return false;
}

bool Tour::improve() {
  if (awake_.empty()) return false;
  const int base = awake_.front();
  awake_.pop_front();
  is_awake_[base] = false;
  for (int step : {1, -1}) {
    const int loose = beside(base, step);
    if (!fixed(base, loose) && deepen(base, loose, length(base, loose), 0)) {
      wake(base);
      break;
    }
  }
  return true;
}

void Tour::kick(Random& random) {
  const int longest = std::min(kLongestKick, (size() - 2) / 2);
  const int a = random.below(size()), b = beside(a, 1), c = beside(b, random.below(longest));
  const int d = beside(c, 1), e = beside(d, random.below(longest)), f = beside(e, 1);
  if (fixed(a, b) || fixed(c, d) || fixed(e, f)) return;
  gained_ = length(a, b) + length(c, d) + length(e, f) - length(a, d) - length(e, b) - length(c, f);
  if (!std::isfinite(gained_)) return;
  reversals_.clear();
  exchange(a, b, e, f);
  exchange(a, e, d, c);
  exchange(e, c, b, f);
  for (int stop : {a, b, c, d, e, f}) wake(stop);
  while (improve()) continue;
  if (gained_ < 0) undo_to(0);
}

}  // namespace mompda
