#include "maps/open_ground.h"

#include <algorithm>
#include <utility>

namespace mompda {

FreeSpace open_ground(std::vector<Box> boxes) {
  std::vector<int> heights{-kGroundReach, kGroundReach};
  for (const auto& [across, up] : boxes)
    heights.insert(heights.end(), {up.first - 1, up.first, up.last, up.last + 1});
  std::sort(heights.begin(), heights.end());
  heights.erase(std::unique(heights.begin(), heights.end()), heights.end());

  std::sort(boxes.begin(), boxes.end(),
            [](const Box& a, const Box& b) { return a.across.first < b.across.first; });
  std::vector<Spans> clear(heights.size());
  std::vector<int> clear_from(heights.size(), -kGroundReach);  // right of each row's boxes so far
  for (const auto& [across, up] : boxes) {
    auto row = std::lower_bound(heights.begin(), heights.end(), up.first) - heights.begin();
    for (; heights[row] <= up.last; ++row) {
      if (clear_from[row] < across.first) clear[row].push_back({clear_from[row], across.first - 1});
      clear_from[row] = std::max(clear_from[row], across.last + 1);
    }
  }
  for (std::size_t row = 0; row < clear.size(); ++row)
    clear[row].push_back({clear_from[row], kGroundReach});
  return FreeSpace(std::move(clear), std::move(heights));
}

}  // namespace mompda
