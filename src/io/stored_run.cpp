#include "io/stored_run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "io/encoding.hpp"
#include "io/hdf5_writer.hpp"
#include "morphorod/errors.hpp"

namespace morphorod::io {
namespace {

constexpr std::array<std::string_view, 4> state_names{"pending", "saved", "failed", "done"};

Value count_value(std::size_t count) {
  return static_cast<std::int64_t>(count);
}

[[noreturn]] void throw_damaged(const hdf5::Reader& file, std::string_view what) {
  throw InputError(fmt::format("{} is damaged: its '{}' is missing or wrong", file.path().string(), what));
}

std::size_t read_count(const hdf5::Reader& file, const Row& row, std::string_view name) {
  const auto* count = std::get_if<std::int64_t>(find(row, name));
  if (count == nullptr || *count < 0) throw_damaged(file, name);
  return *count;
}

/// Everything in a result but the tasks' own work.
Record front_matter(const RunHeader& header, const std::string& status, const Tally& counts) {
  Record root;
  root.attributes = {{"format", std::string("morphorod")},
                     {"format_version", format_version},
                     {"code_version", header.version},
                     {"command", header.command},
                     {"status", status}};
  root.groups["inputs"] = header.inputs;
  root.groups["run"].attributes = {{"task_count", count_value(header.task_count)},
                                   {"part", count_value(header.part.index)},
                                   {"part_count", count_value(header.part.count)},
                                   {"tasks", count_value(counts.total)},
                                   {"done", count_value(counts.done)},
                                   {"failed", count_value(counts.failed)},
                                   {"with_work", count_value(counts.with_work)}};
  return root;
}

Record one_row(const std::string& table, Row row) {
  Record record;
  record.tables[table].push_back(std::move(row));
  return record;
}

/// A finished task is restored from its outline and the file. An unfinished one is kept whole besides,
/// since it will be carried on from exactly what it saved.
void write_task(hdf5::Writer& writer, std::size_t task, WorkSource& source, const LaterParameters& later) {
  const bool has_work = source.has_work(task);
  Record work = has_work ? source.work(task) : Record();
  later.add_to(work);
  const TaskState state = source.state(task);
  std::string outline = has_work && state != TaskState::done ? encode(work) : std::string();
  const Record written = writer.write("", std::move(work));
  if (state == TaskState::done) outline = encode(written);
  if (state == TaskState::failed) writer.write("", one_row("failures", source.failure(task)));
  writer.append("run/outlines", outline);
  writer.write("run", one_row("tasks", {{"task", count_value(task)},
                                        {"state", std::string(state_names[static_cast<int>(state)])},
                                        {"outline_size", count_value(outline.size())}}));
}

}  // namespace

hdf5::Reader open_result(const std::filesystem::path& path) {
  hdf5::Reader file(path);
  const Row root = file.attributes("/");
  const auto* format = std::get_if<std::string>(find(root, "format"));
  if (format == nullptr || *format != "morphorod") {
    throw InputError(fmt::format("{} is an HDF5 file, but not a morphorod result", path.string()));
  }
  const std::size_t version = read_count(file, root, "format_version");
  if (version > format_version) {
    throw InputError(
        fmt::format("{} has format version {}, newer than this program reads ({}); "
                    "use a newer morphorod",
                    path.string(), version, format_version));
  }
  for (const char* name : {"code_version", "command", "status"}) {
    if (std::get_if<std::string>(find(root, name)) == nullptr) throw_damaged(file, name);
  }
  return file;
}

RunHeader read_header(const hdf5::Reader& file) {
  const Row root = file.attributes("/");
  const Row run = file.attributes("run");
  const Part part{read_count(file, run, "part"), read_count(file, run, "part_count")};
  if (part.index < 1 || part.index > part.count) throw_damaged(file, "part");
  return {text(root, "command"), file.record("inputs"), read_count(file, run, "task_count"), part,
          text(root, "code_version")};
}

Tally read_tally(const hdf5::Reader& file) {
  const Row run = file.attributes("run");
  return {read_count(file, run, "tasks"), read_count(file, run, "done"), read_count(file, run, "failed"),
          read_count(file, run, "with_work")};
}

std::filesystem::path work_folder(const std::filesystem::path& result) {
  return std::filesystem::weakly_canonical(result) += ".work";
}

std::filesystem::path journal_folder(const std::filesystem::path& result, const RunHeader& header) {
  const std::string division =
      fmt::format("{} {} {}/{}", header.command, header.task_count, header.part.index, header.part.count);
  return work_folder(result) /
         fmt::format("run-{:016x}", checksum(encode(header.inputs), checksum(division)));
}

void write_result(const std::filesystem::path& path, const RunHeader& header, const std::string& status,
                  WorkSource& source, Durability durability) {
  hdf5::Writer writer(path, durability == Durability::lasting);
  const LaterParameters later(header.inputs, header.defaults);
  for (std::size_t task = 0; task < header.task_count; ++task) {
    if (source.state(task) != TaskState::pending) write_task(writer, task, source, later);
  }
  // Counted last, since a live source may have moved on.
  writer.write("", front_matter(header, status, tally(header, source)));
  writer.close(durability);
}

StoredRun::StoredRun(const hdf5::Reader& file)
    : file_(file), tasks_(read_count(file, file.attributes("run"), "task_count")) {
  const std::size_t count = file.row_count("run/tasks");
  std::uint64_t outline_first = 0;
  std::uint32_t failure_row = 0;
  for (std::size_t first = 0; first < count; first += hdf5::block_rows) {
    for (const Row& row : file.rows("run/tasks", first, std::min(hdf5::block_rows, count - first))) {
      const std::size_t index = read_count(file, row, "task");
      const auto name = std::find(state_names.begin(), state_names.end(), text(row, "state"));
      if (index >= tasks_.size() || name == state_names.end()) throw_damaged(file, "run/tasks");
      Task& task = tasks_[index];
      task = {outline_first, read_count(file, row, "outline_size"), failure_row,
              static_cast<TaskState>(name - state_names.begin())};
      outline_first += task.outline_size;
      if (task.state == TaskState::failed) ++failure_row;
    }
  }
}

Record StoredRun::work(std::size_t task) {
  Record record = decode(file_.bytes("run/outlines", tasks_[task].outline_first, tasks_[task].outline_size));
  if (state(task) == TaskState::done) fill(record, "");
  return record;
}

Row StoredRun::failure(std::size_t task) {
  return rows("failures", tasks_[task].failure_row, 1).front();
}

void StoredRun::fill(Record& outline, const std::string& group) {
  for (auto& [name, array] : outline.arrays) array = file_.array(hdf5::join(group, name));
  for (auto& [name, table] : outline.tables) {
    if (table.size() != 1) throw_damaged(file_, "run/outlines");
    const std::size_t first = read_count(file_, table[0], "first");
    const std::size_t count = read_count(file_, table[0], "count");
    table = group.empty() ? rows(name, first, count) : file_.rows(hdf5::join(group, name), first, count);
  }
  for (auto& [name, child] : outline.groups) fill(child, hdf5::join(group, name));
}

/// Tasks are read in order, so each read of a shared table fetches the rows of the next tasks too.
Table StoredRun::rows(const std::string& table, std::size_t first, std::size_t count) {
  if (count == 0) return {};
  Block& block = read_ahead_[table];
  if (first < block.first || first + count > block.first + block.rows.size()) {
    const std::size_t stored = file_.row_count(table);
    if (first + count > stored) throw_damaged(file_, table);
    block = {first, file_.rows(table, first, std::clamp(hdf5::block_rows, count, stored - first))};
  }
  const auto begin = block.rows.begin() + static_cast<std::ptrdiff_t>(first - block.first);
  return {begin, begin + static_cast<std::ptrdiff_t>(count)};
}

}  // namespace morphorod::io
