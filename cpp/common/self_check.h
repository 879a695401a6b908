#pragma once

#include <cmath>
#include <stdexcept>
#include <string>

namespace mompda {

// In the sanitizer builds, each search compares what it keeps up to date with a full
// recomputation, after every move and every undo.
#ifdef MOMPDA_SELF_CHECKS
inline constexpr bool kSelfChecks = true;
#else
inline constexpr bool kSelfChecks = false;
#endif

// Throws unless the two differ by no more than the rounding errors of sums as large as `size`.
inline void check_same(double kept, double recomputed, double size, const char* what) {
  constexpr double kRounding = 1e-6;
  if (kept == recomputed || std::abs(kept - recomputed) <= kRounding * size) return;
  throw std::logic_error(std::string(what) + " is " + std::to_string(kept) +
                         ", and a full recomputation gives " + std::to_string(recomputed));
}

}  // namespace mompda
