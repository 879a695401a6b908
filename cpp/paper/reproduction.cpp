#include "paper/reproduction.h"

#include <algorithm>
#include <numeric>

namespace mompda {
namespace {

// Brings `donor[begin..end)` into `row`, by swaps that keep it a permutation.
void adopt_segment(std::int32_t* row, const std::int32_t* donor, int begin, int end,
                   std::vector<int>& column_of) {
  for (int column = 0; column < static_cast<int>(column_of.size()); ++column)
    column_of[row[column]] = column;
  for (int column = begin; column < end; ++column) {
    const int other = column_of[donor[column]];
    std::swap(column_of[row[column]], column_of[row[other]]);
    std::swap(row[column], row[other]);
  }
}

}  // namespace

void sort_rows(const Matrix& matrix, const std::vector<int>& visits) {
  std::vector<std::int32_t> copy(matrix.row(0), matrix.row(matrix.rows));
  const Matrix before{copy.data(), matrix.rows, matrix.columns};
  std::vector<int> rows(matrix.rows);
  std::iota(rows.begin(), rows.end(), 0);
  std::sort(rows.begin(), rows.end(), [&](int a, int b) {
    if (visits[a] != visits[b]) return visits[a] > visits[b];
    return std::lexicographical_compare(before.row(a), before.row(a + 1), before.row(b),
                                        before.row(b + 1));
  });
  for (int row = 0; row < matrix.rows; ++row)
    std::copy_n(before.row(rows[row]), matrix.columns, matrix.row(row));
}

void cross_partially_matched(const Matrix& first, const Matrix& second, Random& random) {
  std::vector<int> column_of(first.columns);
  std::vector<std::int32_t> original(first.columns);
  for (int row = 0; row < std::min(first.rows, second.rows); ++row) {
    const int a = random.below(first.columns), b = random.below(first.columns);
    const int begin = std::min(a, b), end = std::max(a, b) + 1;
    std::copy_n(first.row(row), first.columns, original.data());
    adopt_segment(first.row(row), second.row(row), begin, end, column_of);
    adopt_segment(second.row(row), original.data(), begin, end, column_of);
  }
}

void swap_rows(const Matrix& first, const Matrix& second, Random& random) {
  for (int row = 0; row < std::min(first.rows, second.rows); ++row) {
    if (random.coin()) std::swap_ranges(first.row(row), first.row(row + 1), second.row(row));
  }
}

void mutate_by_swaps(const Matrix& matrix, Random& random) {
  if (matrix.columns < 2) return;
  for (int row = 0; row < matrix.rows; ++row) {
    const int a = random.below(matrix.columns);
    const int b = (a + 1 + random.below(matrix.columns - 1)) % matrix.columns;
    std::swap(matrix.row(row)[a], matrix.row(row)[b]);
  }
}

}  // namespace mompda
