#pragma once

#include <gtest/gtest.h>

#include <initializer_list>
#include <string>

#include "morphorod/errors.hpp"

namespace morphorod::input {

/// Whether `action` throws an InputError whose message holds all the phrases.
template <class Action>
testing::AssertionResult refuses(const Action& action, std::initializer_list<const char*> phrases) {
  try {
    action();
  } catch (const InputError& error) {
    for (const char* phrase : phrases) {
      if (std::string(error.what()).find(phrase) != std::string::npos) continue;
      return testing::AssertionFailure() << "'" << phrase << "' is not in: " << error.what();
    }
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure() << "the input was accepted";
}

}  // namespace morphorod::input
