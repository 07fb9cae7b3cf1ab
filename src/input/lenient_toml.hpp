#pragma once

#include <string>
#include <string_view>

namespace morphorod::input {

/// Rewrites TOML as people type it into strict TOML with the same line numbers. Comments go, whatever their
/// encoding; typeset quotation marks become plain; and every unquoted value becomes a string, so that 5d-6,
/// −33, 0:100 and 12 mm reach the value parsers as they were written.
std::string strict_toml(std::string_view text);

}  // namespace morphorod::input
