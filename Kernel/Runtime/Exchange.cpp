#include "Kernel/Runtime/Exchange.h"

#include <fmt/core.h>

#include <limits>
#include <utility>

#include "Kernel/Base/Assert.h"
#include "Kernel/Base/Error.h"
#include "Kernel/Runtime/BackendState.h"

namespace resona {
namespace {

std::vector<int> starts_of(std::span<const int> counts) {
  std::vector<int> starts{0};
  for (const int count : counts) {
    starts.push_back(narrow_count(static_cast<std::size_t>(starts.back()) + count, "a message between ranks"));
  }
  return starts;
}

}  // namespace

void check_mpi(int code, const char* routine) {
  if (code == MPI_SUCCESS) return;
  std::string reason(MPI_MAX_ERROR_STRING, ' ');
  int length = 0;
  MPI_Error_string(code, reason.data(), &length);
  reason.resize(length);
  throw Error(fmt::format("{} failed: {}", routine, reason));
}

int narrow_count(std::size_t count, const char* what) {
  if (count > std::numeric_limits<int>::max()) {
    throw Error(fmt::format("{} has {} entries, more than 32-bit indices can count; use more ranks", what, count));
  }
  return static_cast<int>(count);
}

Exchange::Exchange(const Backend& backend, std::span<const std::size_t> send_counts) : ranks_(backend.state().group) {
  RESONA_ASSERT(send_counts.size() == backend.rank_count());
  for (const std::size_t count : send_counts) send_.counts.push_back(narrow_count(count, "a message between ranks"));
  receive_.counts.resize(send_counts.size());
  check_mpi(MPI_Alltoall(send_.counts.data(), 1, MPI_INT, receive_.counts.data(), 1, MPI_INT, ranks_), "MPI_Alltoall");
  send_.starts = starts_of(send_.counts);
  receive_.starts = starts_of(receive_.counts);
}

Exchange Exchange::reversed() const {
  Exchange back = *this;
  std::swap(back.send_, back.receive_);
  return back;
}

void Exchange::transfer(const void* from, void* to, std::size_t item_size) const {
  MPI_Datatype item = MPI_DATATYPE_NULL;
  check_mpi(MPI_Type_contiguous(static_cast<int>(item_size), MPI_BYTE, &item), "MPI_Type_contiguous");
  check_mpi(MPI_Type_commit(&item), "MPI_Type_commit");
  const int code = MPI_Alltoallv(from, send_.counts.data(), send_.starts.data(), item, to, receive_.counts.data(),
                                 receive_.starts.data(), item, ranks_);
  MPI_Type_free(&item);
  check_mpi(code, "MPI_Alltoallv");
}

}  // namespace resona
