#pragma once

#include <vector>

#include "common/problem.h"
#include "common/random.h"
#include "search/forest/forest.h"

namespace mompda {

// Draws changes to a forest: each alters who goes where, and takes out the tasks nearby, so that
// they can be inserted where they then fit.
class ForestMoves {
 public:
  ForestMoves(const Problem& problem, const Forest& forest, Random& random)
      : problem_(problem), forest_(forest), random_(random), taken_(problem.num_tasks()) {}

  // `layout` must be the forest's. Returns false if the change that it drew does not apply.
  bool draw(Layout& layout);

  // The tasks taken out by the last draw.
  std::vector<int>& out() { return out_; }

  // Puts those into one of several orders for insertion.
  void sort_out();

 private:
  bool transfer_robots(int task, Layout& layout);
  bool split_team(int task, Layout& layout);
  bool join_crews(int task, Layout& layout);
  bool exchange_tails(int task, Layout& layout);
  bool reverse_stretch(int task, Layout& layout);
  bool only_ruin(int task, Layout& layout);

  void take(int task);
  void take_string(int task, int longest);
  void take_strings_near(int task);
  int near(int task);
  int some_child(int task);
  int some_team(int node);
  bool leads_to(int from, int to) const;
  int next(int node) const { return forest_.node(node).next; }
  double time(int node) const { return forest_.node(node).time; }

  const Problem& problem_;
  const Forest& forest_;
  Random& random_;
  std::vector<int> out_;
  std::vector<char> taken_;  // by task
};

}  // namespace mompda
