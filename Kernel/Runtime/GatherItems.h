#pragma once

#include <cstring>
#include <string>
#include <type_traits>
#include <vector>

#include "Kernel/Runtime/Backend.h"

namespace resona {

/// The items of all ranks, end to end, on every rank.
template <class Item>
std::vector<Item> gather_items(const Backend& backend, const std::vector<Item>& own) {
  static_assert(std::is_trivially_copyable_v<Item>);
  if (backend.rank_count() == 1) return own;
  std::string bytes(own.size() * sizeof(Item), '\0');
  if (!own.empty()) std::memcpy(bytes.data(), own.data(), bytes.size());
  std::string joined;
  for (const std::string& part : backend.gather(bytes)) joined += part;
  std::vector<Item> all(joined.size() / sizeof(Item));
  if (!all.empty()) std::memcpy(all.data(), joined.data(), joined.size());
  return all;
}

}  // namespace resona
