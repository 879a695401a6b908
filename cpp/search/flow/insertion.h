#pragma once

#include "search/flow/network.h"

namespace mompda {

// Gives a task that has no crew the one that costs least. Returns false if there is none.
bool insert(Network& network, int task);

}  // namespace mompda
