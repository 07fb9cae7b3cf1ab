#pragma once

#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <string>

namespace morphorod::simulation {

/// A temporary folder that goes with the object.
class Scratch {
 public:
  Scratch() { std::filesystem::create_directories(folder_); }
  ~Scratch() { std::filesystem::remove_all(folder_); }

  std::string path(const std::string& name) const { return folder_ / name; }
  /// Writes a table of the field, and returns the schedule that names it.
  std::string table(const std::string& content) const {
    std::ofstream(path("field.csv")) << content;
    return "table:" + path("field.csv");
  }

 private:
  std::filesystem::path folder_ =
      std::filesystem::temp_directory_path() / ("morphorod-simulation-" + std::to_string(getpid()));
};

}  // namespace morphorod::simulation
