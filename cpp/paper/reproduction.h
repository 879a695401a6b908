#pragma once

#include <vector>

#include "common/random.h"
#include "paper/matrix.h"

namespace mompda {

// The operators of the paper's Algorithm 2. Each edits its matrices in place.

// Line 2: rows ascending by their number of invalid (unvisited) elements, then by task indexes.
void sort_rows(const Matrix& matrix, const std::vector<int>& visits);

// Lines 5 and 10: partially matched crossover of each row that both matrices have.
void cross_partially_matched(const Matrix& first, const Matrix& second, Random& random);

// Line 21: the rows that both matrices have change sides whole, each with probability one half.
void swap_rows(const Matrix& first, const Matrix& second, Random& random);

// Line 26: two tasks change places in each row.
void mutate_by_swaps(const Matrix& matrix, Random& random);

}  // namespace mompda
