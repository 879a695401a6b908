#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <chrono>
#include <future>
#include <memory>
#include <utility>
#include <vector>

#include "common/halt.h"
#include "common/problem.h"
#include "maps/free_space.h"

namespace mompda {

namespace py = pybind11;
using namespace py::literals;

void bind_maps(py::module_& module);
void bind_traffic(py::module_& module);

// Objects are made by functions, not constructors: Python could skip an __init__, and the kernel
// would then read memory that was never set.
inline py::custom_type_setup sealed() {
  return py::custom_type_setup([](PyHeapTypeObject* type) {
    type->ht_type.tp_new = [](PyTypeObject*, PyObject*, PyObject*) -> PyObject* {
      PyErr_SetString(PyExc_TypeError, "kernel objects are made by the kernel's functions");
      return nullptr;
    };
  });
}

template <class T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;

template <class T>
std::vector<T> to_vector(const Array<T>& array) {
  return {array.data(), array.data() + array.size()};
}

template <class T>
Array<T> to_array(const std::vector<T>& values) {
  return Array<T>(static_cast<py::ssize_t>(values.size()), values.data());
}

inline bool all_below(const std::vector<int>& values, int bound) {
  unsigned outside = 0;
  for (int value : values) outside |= static_cast<unsigned>(value) >= static_cast<unsigned>(bound);
  return outside == 0;
}

// Runs `work` beside this thread, which lets Python handle signals and asks `poll` whether to halt.
template <class Work>
void supervise(const Work& work, Halt& halt, const py::function& poll) {
  py::gil_scoped_release release;
  std::future<void> result = std::async(std::launch::async, work);
  while (result.wait_for(std::chrono::milliseconds(20)) != std::future_status::ready) {
    py::gil_scoped_acquire acquire;
    try {
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      if (py::bool_(poll())) halt.request();
    } catch (...) {
      halt.request();
      result.wait();
      throw;
    }
  }
  result.get();
}

// Python gives and takes places on a map as a row and a column, with their fractions.
using Coordinates = std::pair<double, double>;

inline Position on_lattice(Coordinates place) {
  return {kPointsPerCell * place.second, kPointsPerCell * place.first};
}

inline Coordinates on_grid(Position point) {
  return {point.y / kPointsPerCell, point.x / kPointsPerCell};
}

// A map's free cells, copied so that they can be read once the GIL is released.
struct FreeCells {
  explicit FreeCells(const Array<bool>& free) {
    require(free.ndim() == 2 && free.size() > 0 && free.size() < (1L << 26),
            "a map is out of range");
    rows = static_cast<int>(free.shape(0));
    columns = static_cast<int>(free.shape(1));
    cells = std::make_unique<bool[]>(free.size());
    std::copy_n(free.data(), free.size(), cells.get());
  }

  int rows, columns;
  std::unique_ptr<bool[]> cells;
};

}  // namespace mompda
