#include "search/indexed_heap.hpp"

#include <algorithm>

namespace qap {
namespace {

// Four children fill a cache line, and halve the levels that a large heap misses the cache on.
constexpr std::size_t kArity = 4;

bool before(const IndexedHeap::Item& a, const IndexedHeap::Item& b) {
  return a.key < b.key || (a.key == b.key && a.serial > b.serial);
}

}  // namespace

void IndexedHeap::push(double key, std::uint32_t slot) {
  if (slot >= positions_.size()) positions_.resize(slot + 1);
  const Item item{key, slot, serial_++};
  items_.push_back(item);
  settle(item, items_.size() - 1);
}

void IndexedHeap::erase(std::uint32_t slot) {
  const Item last = items_.back();
  items_.pop_back();
  if (last.slot != slot) settle(last, positions_[slot]);
}

// Moves the hole up or down to where the item belongs.
void IndexedHeap::settle(const Item& item, std::size_t hole) {
  while (hole > 0 && before(item, items_[(hole - 1) / kArity])) {
    put(items_[(hole - 1) / kArity], hole);
    hole = (hole - 1) / kArity;
  }
  for (std::size_t first = kArity * hole + 1; first < items_.size(); first = kArity * hole + 1) {
    const Item* end = items_.data() + std::min(first + kArity, items_.size());
    const Item* least = std::min_element<const Item*>(items_.data() + first, end, before);
    if (!before(*least, item)) break;
    put(*least, hole);
    hole = least - items_.data();
  }
  put(item, hole);
}

void IndexedHeap::put(const Item& item, std::size_t position) {
  items_[position] = item;
  positions_[item.slot] = position;
}

}  // namespace qap
