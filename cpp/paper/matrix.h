#pragma once

#include <cstddef>
#include <cstdint>

namespace mompda {

// The paper's encoding, as a view of memory that the caller owns: one order of the tasks a robot.
struct Matrix {
  std::int32_t* cells;
  int rows, columns;

  std::int32_t* row(int index) const { return cells + static_cast<std::size_t>(index) * columns; }
};

}  // namespace mompda
