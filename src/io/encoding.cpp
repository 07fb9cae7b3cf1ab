#include "io/encoding.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

#include "morphorod/errors.hpp"

namespace morphorod::io {
namespace {

static_assert(std::endian::native == std::endian::little, "stored records are little-endian");

bool same_names(const Row& first, const Row& second) {
  return std::equal(first.begin(), first.end(), second.begin(), second.end(),
                    [](const auto& a, const auto& b) { return a.first == b.first; });
}

class Encoder {
 public:
  std::string bytes;

  void put(const Record& record) {
    put(record.attributes);
    put(record.arrays);
    put(record.tables);
    put(record.groups);
  }

 private:
  template <class Plain>
  void put_plain(Plain value) {
    bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
  }

  /// Seven bits to a byte, low ones first.
  void put_size(std::size_t size) {
    for (; size >= 0x80; size >>= 7) bytes += static_cast<char>(size | 0x80);
    bytes += static_cast<char>(size);
  }

  void put(const std::string& string) {
    put_size(string.size());
    bytes += string;
  }

  void put(const Value& value) {
    put_size(value.index());
    if (const auto* real = std::get_if<double>(&value)) put_plain(*real);
    if (const auto* whole = std::get_if<std::int64_t>(&value)) put_plain(*whole);
    if (const auto* truth = std::get_if<bool>(&value)) put_size(*truth ? 1 : 0);
    if (const auto* string = std::get_if<std::string>(&value)) put(*string);
  }

  void put(const Array& array) {
    put_size(array.shape.size());
    for (const std::size_t extent : array.shape) put_size(extent);
    put_size(array.values.size());
    bytes.append(reinterpret_cast<const char*>(array.values.data()), array.values.size() * sizeof(double));
  }

  /// A row with the names of the row before it gives only its values.
  void put(const Table& table) {
    put_size(table.size());
    for (std::size_t i = 0; i < table.size(); ++i) {
      const bool repeats_names = i > 0 && same_names(table[i - 1], table[i]);
      put_size(repeats_names ? 1 : 0);
      if (repeats_names) {
        for (const auto& entry : table[i]) put(entry.second);
      } else {
        put(table[i]);
      }
    }
  }

  template <class NamedItems>
  void put(const NamedItems& items) {
    put_size(items.size());
    for (const auto& [name, item] : items) {
      put(name);
      put(item);
    }
  }
};

class Decoder {
 public:
  explicit Decoder(std::string_view bytes) : rest_(bytes) {}

  void get(Record& record) {
    require(++depth_ < 100);
    get(record.attributes);
    get(record.arrays);
    get(record.tables);
    get(record.groups);
    require(--depth_ > 0 || rest_.empty());
  }

 private:
  static void require(bool condition) {
    if (!condition) throw InputError("the stored work of a task is damaged");
  }

  std::string_view take(std::size_t count) {
    require(count <= rest_.size());
    const std::string_view taken = rest_.substr(0, count);
    rest_.remove_prefix(count);
    return taken;
  }

  template <class Plain>
  Plain get_plain() {
    Plain value;
    std::memcpy(&value, take(sizeof value).data(), sizeof value);
    return value;
  }

  std::size_t get_size() {
    std::size_t size = 0;
    for (int shift = 0;; shift += 7) {
      require(shift < 64);
      const auto byte = get_plain<unsigned char>();
      size |= std::size_t{byte & 0x7FU} << shift;
      if (byte < 0x80) return size;
    }
  }

  /// A number of items that follow, which damage cannot make huge.
  std::size_t get_count() {
    const std::size_t count = get_size();
    require(count <= rest_.size());
    return count;
  }

  std::string get_string() { return std::string(take(get_size())); }

  Value get_value() {
    const std::size_t type = get_size();
    require(type < std::variant_size_v<Value>);
    if (type == 0) return get_size() != 0;
    if (type == 1) return get_plain<std::int64_t>();
    if (type == 2) return get_plain<double>();
    return get_string();
  }

  void get(Row& row) {
    row.resize(get_count());
    for (auto& [name, value] : row) {
      name = get_string();
      value = get_value();
    }
  }

  void get(Array& array) {
    array.shape.resize(get_count());
    for (std::size_t& extent : array.shape) extent = get_size();
    const std::string_view values = take(get_count() * sizeof(double));
    array.values.resize(values.size() / sizeof(double));
    std::copy(values.begin(), values.end(), reinterpret_cast<char*>(array.values.data()));
  }

  void get(Table& table) {
    table.resize(get_count());
    for (std::size_t i = 0; i < table.size(); ++i) {
      if (get_size() == 0) {
        get(table[i]);
        continue;
      }
      require(i > 0);
      table[i].reserve(table[i - 1].size());
      for (const auto& entry : table[i - 1]) table[i].emplace_back(entry.first, get_value());
    }
  }

  template <class Item>
  void get(std::map<std::string, Item>& items) {
    for (std::size_t left = get_count(); left > 0; --left) get(items[get_string()]);
  }

  std::string_view rest_;
  int depth_ = 0;
};

}  // namespace

std::string encode(const Record& record) {
  Encoder encoder;
  encoder.put(record);
  return std::move(encoder.bytes);
}

Record decode(std::string_view bytes) {
  Record record;
  Decoder(bytes).get(record);
  return record;
}

std::uint64_t checksum(std::string_view bytes, std::uint64_t seed) {
  constexpr std::uint64_t odd_multiplier = 0x9E3779B97F4A7C15;
  std::uint64_t sum = (seed + 1) * odd_multiplier + bytes.size();
  for (std::size_t at = 0; at < bytes.size(); at += sizeof sum) {
    std::uint64_t word = 0;
    std::memcpy(&word, &bytes[at], std::min(sizeof word, bytes.size() - at));
    sum = (sum ^ word) * odd_multiplier;
    sum ^= sum >> 29;
  }
  return sum;
}

}  // namespace morphorod::io
