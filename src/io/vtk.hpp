#pragma once

// VTK's XML formats, as text.

#include <cstddef>
#include <map>
#include <string>
#include <vector>

#include "io/record.hpp"

namespace morphorod::io::vtk {

/// The indices of a cell's points.
using Cell = std::vector<std::size_t>;

struct PolyData {
  std::vector<double> points;  ///< x, y and z of each
  std::vector<Cell> lines;
  std::vector<Cell> polygons;
  std::map<std::string, Array> point_values;  ///< each of the shape (points, components)
};

/// One file of a time series.
struct Entry {
  double time;
  int part;
  std::string name;  ///< of the part
  std::string file;  ///< relative to the collection
};

/// The content of a .vtp file.
std::string to_xml(const PolyData& data);
/// The content of a .pvd file. InputError if a name has characters that XML cannot hold.
std::string to_xml(const std::vector<Entry>& collection);

}  // namespace morphorod::io::vtk
