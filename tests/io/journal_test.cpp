#include "io/journal.hpp"

#include <fcntl.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include <fstream>
#include <random>

#include "io/encoding.hpp"
#include "io/result_lock.hpp"
#include "io/sample.hpp"
#include "morphorod/errors.hpp"

namespace morphorod::io {
namespace {

TEST(Encoding, RoundTripsAndRefusesEveryTruncation) {
  const std::string bytes = encode(sample_record(3));
  const Record record = decode(bytes);
  EXPECT_EQ(encode(record), bytes);
  EXPECT_EQ(number(record.tables.at("points").at(2), "chi"), 0.2);
  for (std::size_t size = 0; size < bytes.size(); ++size)
    EXPECT_THROW(decode(bytes.substr(0, size)), InputError);
}

class JournalTest : public testing::Test {
 protected:
  JournalTest() {
    Journal journal = Journal::open_for_writing(folder.path(), 3, false);
    for (int task = 0; task < 2; ++task) {
      last_entry = file().size();
      journal.add(task, TaskState::done, encode(sample_record(task)));
    }
  }

  File file() const { return {folder.path() / "journal", O_RDWR}; }

  void expect_only_the_first_task() const {
    auto journal = Journal::open_for_reading(folder.path(), 3).value();
    EXPECT_EQ(encode(journal.work(0)), encode(sample_record(0)));
    EXPECT_EQ(journal.state(1), TaskState::pending);
  }

  TemporaryFolder folder;
  std::uint64_t last_entry = 0;
};

TEST_F(JournalTest, AnEntryTornAnywhereIsNotThere) {
  while (file().size() > last_entry) {
    file().truncate(file().size() - 1);
    expect_only_the_first_task();
  }
}

TEST_F(JournalTest, AFlippedBitIsNoticedAnywhere) {
  std::mt19937 chance(7);
  for (std::uint64_t at = last_entry; at < file().size(); ++at) {
    const std::string byte = file().read(at, 1);
    file().write(at, std::string(1, static_cast<char>(byte[0] ^ (1 << chance() % 8))));
    expect_only_the_first_task();
    file().write(at, byte);
  }
}

TEST_F(JournalTest, WritingGoesOnAfterATornEntry) {
  file().truncate(file().size() - 5);
  Journal::open_for_writing(folder.path(), 3, false).add(2, TaskState::done, encode(sample_record(2)));
  expect_only_the_first_task();
  EXPECT_EQ(Journal::open_for_reading(folder.path(), 3)->state(2), TaskState::done);
}

TEST_F(JournalTest, AReaderFindsATaskThatEndedAfterItLooked) {
  Journal writer = Journal::open_for_writing(folder.path(), 3, false);
  writer.add(2, TaskState::saved, encode(sample_record(1)));
  auto reader = Journal::open_for_reading(folder.path(), 3).value();
  EXPECT_EQ(reader.state(2), TaskState::saved);
  writer.add(2, TaskState::done, encode(sample_record(2)));
  EXPECT_EQ(encode(reader.work(2)), encode(sample_record(2)));
  EXPECT_FALSE(std::filesystem::exists(folder.path() / "saved-2"));
}

TEST(Lease, StandsInWhereThereAreNoLocks) {
  const TemporaryFolder folder;
  const auto result = folder.path() / "a.h5";
  {
    const ResultLock lock(result, ResultLock::Method::lease);
    EXPECT_TRUE(ResultLock::is_held(result));
    EXPECT_THROW(ResultLock(result, ResultLock::Method::lease), InputError);
  }
  EXPECT_TRUE(std::filesystem::is_empty(folder.path()));
}

TEST(Lease, LapsesWithItsProcessOrWithTime) {
  const TemporaryFolder folder;
  const auto result = folder.path() / "a.h5";
  const auto lease = folder.path() / "a.h5.work" / "lease";
  make_folder(lease.parent_path());
  std::string host(256, '\0');
  gethostname(host.data(), host.size() - 1);
  std::ofstream(lease) << host.c_str() << ' ' << std::numeric_limits<int>::max();
  EXPECT_FALSE(ResultLock::is_held(result));

  std::ofstream(lease) << "elsewhere 1";
  EXPECT_TRUE(ResultLock::is_held(result));
  std::filesystem::last_write_time(lease, std::filesystem::last_write_time(lease) - std::chrono::minutes(2));
  EXPECT_NO_THROW(ResultLock(result, ResultLock::Method::lease));
}

}  // namespace
}  // namespace morphorod::io
