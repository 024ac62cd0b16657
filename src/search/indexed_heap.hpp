// A heap of numbered slots by least key, from which any slot can be removed.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace qap {

class IndexedHeap {
 public:
  struct Item {
    double key = 0;
    std::uint32_t slot = 0;
    std::uint32_t serial = 0;  // the later of two equal keys comes first
  };
  static constexpr std::size_t kBytesPerItem = sizeof(Item) + sizeof(std::uint32_t);

  void push(double key, std::uint32_t slot);
  void erase(std::uint32_t slot);
  const Item& top() const { return items_.front(); }
  const std::vector<Item>& items() const { return items_; }

 private:
  void settle(const Item& item, std::size_t hole);
  void put(const Item& item, std::size_t position);

  std::vector<Item> items_;
  std::vector<std::uint32_t> positions_;  // by slot
  std::uint32_t serial_ = 0;
};

}  // namespace qap
