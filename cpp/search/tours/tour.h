#pragma once

#include <array>
#include <deque>
#include <utility>
#include <vector>

#include "common/problem.h"
#include "common/random.h"

namespace mompda {

// One crew's way through some tasks, shortened by chains of 2-opt moves (Lin and Kernighan, 1973)
// that look again only where something changed. Lengths must be the same both ways.
//
// The way is closed into a ring by a link from its end to its start, which no move touches.
class Tour {
 public:
  // `end` is a place that must come last, or -1 if the way may end anywhere.
  Tour(const Problem& problem, int start, const std::vector<int>& tasks, int end);

  // Improves the ring around one stop. Returns false if no stop is left to look at.
  bool improve();
  // Swaps two short stretches, improves around them, and takes it all back if that is longer.
  void kick(Random& random);

  std::vector<int> tasks() const;

 private:
  struct Near {
    int stop;
    double length;
  };
  static constexpr int kStart = 0, kEnd = 1;  // the other stops are the tasks

  int size() const { return static_cast<int>(ring_.size()); }
  int beside(int stop, int step) const {
    const int at = position_[stop] + step;
    return ring_[at < 0 ? at + size() : at >= size() ? at - size() : at];
  }
  static bool fixed(int a, int b) { return a + b == kStart + kEnd; }
  double length(int a, int b) const;
  void wake(int stop);
  void reverse(int first, int count);
  void exchange(int a, int b, int c, int d);
  void undo_to(std::size_t reversals);
  bool deepen(int base, int loose, double gain, int depth);

  const Problem& problem_;
  std::vector<int> places_, ring_, position_;
  std::vector<std::vector<Near>> near_;
  std::deque<int> awake_;
  std::vector<char> is_awake_;
  std::vector<std::pair<int, int>> reversals_, joined_;
  double gained_ = 0, least_gain_ = 0;
};

}  // namespace mompda
