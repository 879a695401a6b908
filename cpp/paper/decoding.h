#pragma once

#include <vector>

#include "common/problem.h"
#include "evaluator/evaluator.h"
#include "paper/matrix.h"

namespace mompda {

struct Decoding {
  Score score;
  std::vector<int> visits;  // by row: how many tasks its robot goes to
  Schedule schedule;        // by row too, if it was asked for
};

// Row r of the matrix belongs to a robot of depot `fleet[r]`. In the paper's model the decoder has
// the last word. With further rules it only proposes the order and the crews to the evaluator.
Decoding decode(const Problem& problem, const std::vector<int>& fleet, const Matrix& matrix,
                bool repairs, bool with_schedule);

}  // namespace mompda
