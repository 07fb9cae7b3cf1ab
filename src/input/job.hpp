#pragma once

#include <map>
#include <string>

#include "morphorod/errors.hpp"
#include "studies/request.hpp"
#include "studies/runner.hpp"

namespace morphorod::input {

/// Later sources override earlier ones.
enum class Source { case_file, command_line };

/// A setting as the user wrote it.
struct Entry {
  std::string text;
  std::string origin;  ///< for messages: "--xi" or "case.toml, line 4: xi"
  Source source = Source::command_line;
};

/// Runs `read` on the entry's text, and adds the entry's origin to any complaint.
template <class Read>
auto read_entry(const Entry& entry, const Read& read) {
  try {
    return read(entry.text);
  } catch (const InputError& error) {
    throw InputError(entry.origin + ": " + error.what());
  }
}

/// By the settings' names.
using Entries = std::map<std::string, Entry>;

/// What to compute and how.
struct Job {
  studies::Request request;
  studies::RunOptions options;
  bool check = false;  ///< only validate
};

/// Reads and checks every entry; an InputError names the origin of the one at fault. A case file's settings
/// for other commands are checked and then left out, so that one case serves several commands.
Job make_job(const std::string& command, const Entries& entries);

}  // namespace morphorod::input
