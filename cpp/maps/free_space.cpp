#include "maps/free_space.h"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <utility>

namespace mompda {
namespace {

constexpr double kGraze = 1e-9;

bool covers(Span span, double x) { return span.first - kGraze <= x && x <= span.last + kGraze; }

template <class Visit>
void for_overlaps(const Spans& lower, const Spans& upper, const Visit& visit) {
  for (auto a = lower.begin(), b = upper.begin(); a != lower.end() && b != upper.end();) {
    const Span both{std::max(a->first, b->first), std::min(a->last, b->last)};
    if (both.first <= both.last) visit(both, *a, *b);
    ++(a->last < b->last ? a : b);
  }
}

}  // namespace

FreeSpace::FreeSpace(std::vector<Spans> clear, std::vector<int> heights)
    : clear_(std::move(clear)), heights_(std::move(heights)) {
  if (heights_.empty()) {
    heights_.resize(clear_.size());
    std::iota(heights_.begin(), heights_.end(), 0);
  }
  find_corners();
  cut_into_rectangles();
}

// A corner is where a row goes on past the end of the row beside it.
void FreeSpace::find_corners() {
  first_corner_.assign(2, 0);
  for (int row = 1; row + 1 < static_cast<int>(clear_.size()); ++row) {
    const int y = heights_[row];
    for (const signed char up : {-1, 1}) {
      for_overlaps(clear_[row], clear_[row + up], [&](Span both, Span here, Span) {
        if (here.first < both.first) corners_.push_back({both.first, y, -1, up});
        if (here.last > both.last) corners_.push_back({both.last, y, 1, up});
      });
    }
    std::stable_sort(corners_.begin() + first_corner_.back(), corners_.end(),
                     [](const Corner& a, const Corner& b) { return a.x < b.x; });
    first_corner_.push_back(static_cast<int>(corners_.size()));
  }
  first_corner_.push_back(first_corner_.back());
}

void FreeSpace::cut_into_rectangles() {
  first_slice_.assign(1, 0);
  for (int row = 0; row + 1 < static_cast<int>(clear_.size()); ++row) {
    for_overlaps(clear_[row], clear_[row + 1], [&](Span span, Span, Span) {
      const Range below = slices_in(row - 1, span.first, span.last);
      const Range corners = corners_in(row, span);
      // With no corner on the row between them, two slices that meet are equally wide.
      const bool goes_on = below.begin < below.end && corners.begin == corners.end &&
                           slices_[below.begin].first == span.first &&
                           slices_[below.begin].last == span.last;
      if (!goes_on) rectangles_.push_back({span, {heights_[row], corners, below}, {}});
      const int index =
          goes_on ? slices_[below.begin].rectangle : static_cast<int>(rectangles_.size()) - 1;
      rectangles_[index].top.y = heights_[row + 1];
      slices_.push_back({span, index});
    });
    first_slice_.push_back(static_cast<int>(slices_.size()));
  }
  for (auto& [span, bottom, top] : rectangles_) {
    const int row = row_at(top.y);
    top = {top.y, corners_in(row, span), slices_in(row, span.first, span.last)};
  }
}

// The last row that is not above a height, or -1.
int FreeSpace::row_at(double y) const {
  const int last = static_cast<int>(heights_.size()) - 1;
  if (y < heights_.front()) return -1;
  if (y >= heights_.back()) return last;
  if (heights_.back() - heights_.front() == last)  // no row is left out
    return static_cast<int>(y - heights_.front());
  return static_cast<int>(std::upper_bound(heights_.begin(), heights_.end(), y) -
                          heights_.begin()) -
         1;
}

FreeSpace::Range FreeSpace::corners_in(int row, Span span) const {
  const auto index = [&](int x) {
    const auto found = std::partition_point(corners_.begin() + first_corner_[row],
                                            corners_.begin() + first_corner_[row + 1],
                                            [&](const Corner& corner) { return corner.x < x; });
    return static_cast<int>(found - corners_.begin());
  };
  return {index(span.first), index(span.last + 1)};
}

FreeSpace::Range FreeSpace::slices_in(int row, double first, double last) const {
  if (row < 0 || row + 1 >= static_cast<int>(first_slice_.size())) return {};
  const auto index = [&](const auto& before) {
    const auto found = std::partition_point(slices_.begin() + first_slice_[row],
                                            slices_.begin() + first_slice_[row + 1], before);
    return static_cast<int>(found - slices_.begin());
  };
  return {index([&](Span span) { return span.last < first; }),
          index([&](Span span) { return span.first <= last; })};
}

const Span* FreeSpace::span_at(int row, double x) const {
  const Spans& spans = clear_[row];
  const auto span =
      std::partition_point(spans.begin(), spans.end(), [&](Span s) { return s.last < x; });
  return span != spans.end() && span->first <= x ? &*span : nullptr;
}

// The rectangle in which a ray from a point begins.
const FreeSpace::Rectangle* FreeSpace::rectangle_at(Position point, int up) const {
  const int row = row_at(up > 0 ? point.y : std::ceil(point.y) - 1);
  const Range found = slices_in(row, point.x, point.x);
  return found.begin < found.end ? &rectangles_[slices_[found.begin].rectangle] : nullptr;
}

bool FreeSpace::contains(Position point) const {
  if (!(point.y >= heights_.front() && point.y <= heights_.back() && std::isfinite(point.x)))
    return false;
  const int row = row_at(point.y);
  if (heights_[row] == point.y) return span_at(row, point.x) != nullptr;
  return rectangle_at(point, 1) != nullptr;
}

bool FreeSpace::in_sight(Position from, Position to) const {
  if (from.y > to.y) std::swap(from, to);
  if (const int row = row_at(from.y); heights_[row] == to.y)
    return span_at(row, from.x) == span_at(row, to.x);
  for (const Rectangle* here = rectangle_at(from, 1); here;) {
    const Side& top = here->top;
    if (to.y <= top.y) return covers(here->span, to.x);
    const double x = from.x + (to.x - from.x) * (top.y - from.y) / (to.y - from.y);
    if (!covers(here->span, x)) return false;
    here = nullptr;
    for (int next = top.neighbours.begin; next < top.neighbours.end && !here; ++next)
      if (covers(slices_[next], x)) here = &rectangles_[slices_[next].rectangle];
  }
  return false;
}

void FreeSpace::scan(Position from, Cone cone, std::vector<int>& seen) const {
  if (const int row = row_at(from.y); heights_[row] == from.y) {
    const Range level = corners_in(row, *span_at(row, from.x));
    for (int corner = level.begin; corner < level.end; ++corner) {
      const int x = corners_[corner].x;
      if (x != from.x && std::isinf(x < from.x ? cone.least : cone.most)) seen.push_back(corner);
    }
  }
  std::vector<std::tuple<const Rectangle*, double, double>> open;
  if (const Rectangle* first = rectangle_at(from, cone.up))
    open.emplace_back(first, cone.least, cone.most);
  while (!open.empty()) {
    auto [here, least, most] = open.back();
    open.pop_back();
    const Side& far = cone.up > 0 ? here->top : here->bottom;
    // Equal fractions divide to equal doubles, so a ray that touches a corner is never lost.
    const auto run = [&, height = std::abs(far.y - from.y)](int x) {
      return (x - from.x) / height;
    };
    least = std::max(least, run(here->span.first)), most = std::min(most, run(here->span.last));
    if (least > most) continue;
    for (int corner = far.corners.begin; corner < far.corners.end; ++corner)
      if (const double ray = run(corners_[corner].x); least <= ray && ray <= most)
        seen.push_back(corner);
    for (int next = far.neighbours.begin; next < far.neighbours.end; ++next) {
      const Slice& slice = slices_[next];
      const double left = std::max(least, run(slice.first)),
                   right = std::min(most, run(slice.last));
      if (left <= right) open.emplace_back(&rectangles_[slice.rectangle], left, right);
    }
  }
}

std::vector<Position> FreeSpace::clear_near(Position point, double reach) const {
  std::vector<Position> found;
  const int rows = static_cast<int>(clear_.size()), last = row_at(point.y + reach);
  for (int row = std::max(0, row_at(point.y - reach)); row <= last; ++row) {
    // A row stands for those that were left out above it.
    const int highest = row + 1 < rows ? heights_[row + 1] - 1 : heights_[row];
    const double y = std::clamp<double>(std::round(point.y), heights_[row], highest);
    auto span = std::partition_point(clear_[row].begin(), clear_[row].end(),
                                     [&](Span s) { return s.last < point.x - reach; });
    for (; span != clear_[row].end() && span->first <= point.x + reach; ++span) {
      const double x = std::clamp<double>(std::round(point.x), span->first, span->last);
      const Position near{x, y};
      if (distance(near, point) <= reach) found.push_back(near);
    }
  }
  std::stable_sort(found.begin(), found.end(),
                   [&](Position a, Position b) { return distance(a, point) < distance(b, point); });
  return found;
}

}  // namespace mompda
