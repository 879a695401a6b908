#pragma once

#include <cstdint>
#include <utility>
#include <vector>

namespace mompda {

// SplitMix64. The standard distributions differ between libraries, which would break seeds.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) { state_ = next(); }

  std::uint64_t next() {
    std::uint64_t z = state_ += 0x9E3779B97F4A7C15ULL;
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9ULL;
    z = (z ^ (z >> 27)) * 0x94D049BB133111EBULL;
    return z ^ (z >> 31);
  }

  // Uniform on 0..bound-1.
  template <class Integer>
  int below(Integer bound) {
    return static_cast<int>(((next() >> 32) * static_cast<std::uint64_t>(bound)) >> 32);
  }

  // Like below(), but small values are much likelier.
  int mostly_small(int bound) { return below(below(bound) + 1); }

  bool one_in(int count) { return below(count) == 0; }
  bool coin() { return (next() >> 63) != 0; }

  // Uniform on the open interval (0, 1).
  double unit() { return (static_cast<double>(next() >> 12) + 0.5) * 0x1p-52; }

  bool chance(double probability) { return unit() < probability; }

  template <class T>
  const T& pick(const std::vector<T>& items) {
    return items[below(items.size())];
  }

  template <class T>
  void shuffle(std::vector<T>& items) {
    for (int i = static_cast<int>(items.size()); i > 1; --i)
      std::swap(items[i - 1], items[below(i)]);
  }

 private:
  std::uint64_t state_;
};

// Returns each item as often as its share says, for Random::pick().
template <class T>
std::vector<T> repeated(const std::vector<std::pair<T, int>>& shares) {
  std::vector<T> items;
  for (const auto& [item, share] : shares) items.insert(items.end(), share, item);
  return items;
}

}  // namespace mompda
