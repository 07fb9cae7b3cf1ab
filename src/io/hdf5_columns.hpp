#pragma once

#include <string>
#include <vector>

#include "io/hdf5.hpp"

namespace morphorod::io::hdf5 {

/// Properties for a new dataset or group, without time stamps, so that equal results are equal files.
Id creation_properties(hid_t property_class);

/// Writes `values` from row `first` on, making the column if need be. Null stands for no value: NaN, zero,
/// false or "". A column too narrow for the values, in kind or in length of text, is rewritten wider.
void append_column(hid_t table, const std::string& name, std::size_t first,
                   const std::vector<const Value*>& values);

/// Adds to a dataset of bytes, making it if need be.
void append_bytes(hid_t group, const std::string& name, const std::string& bytes);

}  // namespace morphorod::io::hdf5
