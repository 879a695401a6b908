#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

namespace mompda {

// A queue that is filled once and then read from its greatest item down, as a heap would be. It
// sorts only a little further than it has been read. Where a few of thousands are taken, that costs
// about one comparison an item, and much less time than making a heap.
template <class T>
class SortedOnDemand {
 public:
  void clear() {
    items_.clear();
    taken_ = sorted_ = 0;
  }

  // Only before the first is read. With push_back, GCC copies the item by way of the stack, and
  // that takes longer than all the rest.
  void add(const T& item) { items_.emplace_back() = item; }

  bool empty() const { return taken_ == items_.size(); }

  const T& front() {
    if (taken_ == sorted_) sort_further();
    return items_[taken_];
  }

  T pop() {
    const T first = front();
    ++taken_;
    return first;
  }

 private:
  static constexpr std::size_t kFirstBatch = 8, kGrowth = 4;

  void sort_further() {
    const auto is_greater = [](const T& a, const T& b) { return b < a; };
    sorted_ = std::min(items_.size(), std::max(kFirstBatch, kGrowth * taken_));
    const auto first = items_.begin() + taken_, last = items_.begin() + sorted_;
    if (taken_ == 0) {
      std::partial_sort(first, last, items_.end(), is_greater);
    } else {
      std::nth_element(first, last, items_.end(), is_greater);
      std::sort(first, last, is_greater);
    }
  }

  std::vector<T> items_;
  std::size_t taken_ = 0, sorted_ = 0;
};

}  // namespace mompda
