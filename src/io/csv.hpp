#pragma once

#include <string>

#include "io/record.hpp"

namespace morphorod::io {

/// The line of column names.
std::string csv_heading(const Row& row);
/// Numbers keep every digit, and NaN is an empty cell. Text is quoted where it must be, and text that a
/// spreadsheet would take for a formula gets an apostrophe in front.
std::string csv_line(const Row& row);

}  // namespace morphorod::io
