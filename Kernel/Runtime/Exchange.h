#pragma once

#include <mpi.h>

#include <span>
#include <vector>

#include "Kernel/Runtime/Backend.h"

namespace resona {

/// Throws an Error that names the routine if MPI reports a failure.
void check_mpi(int code, const char* routine);

/// `count` as one of MPI's or PETSc's 32-bit integers, or an Error that says `what` is too large.
int narrow_count(std::size_t count, const char* what);

/// The plan of a message from every rank to every other. Items are sent and received in the order of the ranks.
class Exchange {
 public:
  /// Collective. This rank sends `send_counts[r]` items to rank r.
  Exchange(const Backend& backend, std::span<const std::size_t> send_counts);

  /// The plan that takes answers back.
  [[nodiscard]] Exchange reversed() const;

  template <class Item>
  [[nodiscard]] std::vector<Item> operator()(std::span<const Item> items) const {
    std::vector<Item> received(receive_.starts.back());
    transfer(items.data(), received.data(), sizeof(Item));
    return received;
  }

 private:
  struct Side {
    std::vector<int> counts, starts;
  };
  void transfer(const void* from, void* to, std::size_t item_size) const;

  MPI_Comm ranks_;
  Side send_, receive_;
};

}  // namespace resona
