#include "cluster/wire.hpp"

#include <algorithm>
#include <stdexcept>

namespace qap {

void Writer::append(std::span<const std::byte> bytes) {
  // Room for the fields that follow a large array, so that it is not copied again.
  const std::size_t needed = bytes_.size() + bytes.size();
  if (needed > bytes_.capacity()) bytes_.reserve(2 * needed);
  bytes_.insert(bytes_.end(), bytes.begin(), bytes.end());
}

void Reader::extract(std::span<std::byte> bytes) {
  if (bytes.size() > rest_.size()) throw std::runtime_error("a message between ranks is cut short");
  std::copy_n(rest_.begin(), bytes.size(), bytes.begin());
  rest_ = rest_.subspan(bytes.size());
}

}  // namespace qap
