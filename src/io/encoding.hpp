#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "io/record.hpp"

namespace morphorod::io {

/// A record as bytes, for messages and journals. Every bit of every number survives.
std::string encode(const Record& record);
/// Throws an InputError if `bytes` are not what `encode` gave.
Record decode(std::string_view bytes);

/// Tells damaged bytes from whole ones; no defence against forgery.
std::uint64_t checksum(std::string_view bytes, std::uint64_t seed = 0);

}  // namespace morphorod::io
