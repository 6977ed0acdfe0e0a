#include "Kernel/Runtime/Petsc.h"

#include <fmt/core.h>
#include <malloc.h>

#include <algorithm>
#include <cstring>
#include <memory>
#include <type_traits>

#include "Kernel/Base/Assert.h"
#include "Kernel/Runtime/BackendState.h"
#include "Kernel/Runtime/Heap.h"

namespace resona::petsc {
namespace {

static_assert(std::is_same_v<PetscScalar, Complex>, "PETSc must be built in complex double precision");

/// A deferred exception waits under this name on an object that every process has.
constexpr const char* deferred_name = "resona_deferred_exception";

PetscObject deferred_holder() {
  return reinterpret_cast<PetscObject>(PETSC_VIEWER_STDOUT_SELF);
}

void throw_deferred_exception() {
  PetscObject container = nullptr;
  if (PetscInitializeCalled == PETSC_FALSE) return;
  if (PetscObjectQuery(deferred_holder(), deferred_name, &container) != 0 || container == nullptr) return;
  void* pointer = nullptr;
  if (PetscContainerGetPointer(reinterpret_cast<PetscContainer>(container), &pointer) != 0) return;
  const std::exception_ptr exception = *static_cast<std::exception_ptr*>(pointer);
  static_cast<void>(PetscObjectCompose(deferred_holder(), deferred_name, nullptr));
  std::rethrow_exception(exception);
}

/// Has a container own the exception that it points to.
void set_destructor(PetscContainer container) {
#if PETSC_VERSION_GE(3, 23, 0)
  // It is handed the address of the pointer, as a void** up to 3.24 and as a void* later.
  static_cast<void>(PetscContainerSetCtxDestroy(container, [](auto address) -> PetscErrorCode {
    delete static_cast<std::exception_ptr*>(*static_cast<void**>(address));
    return 0;
  }));
#else
  static_cast<void>(PetscContainerSetUserDestroy(container, [](void* pointer) -> PetscErrorCode {
    delete static_cast<std::exception_ptr*>(pointer);
    return 0;
  }));
#endif
}

PetscErrorCode allocate_block(std::size_t bytes, PetscBool cleared, int, const char*, const char*, void** block) {
  *block = bytes == 0 ? nullptr : (cleared == PETSC_TRUE ? allocate_zeros : allocate)(bytes, PETSC_MEMALIGN);
  return *block == nullptr && bytes > 0 ? PETSC_ERR_MEM : 0;
}

PetscErrorCode release_block(void* block, int, const char*, const char*) {
  std::free(block);
  return 0;
}

PetscErrorCode reallocate_block(std::size_t bytes, int line, const char* function, const char* file, void** block) {
  void* old = *block;
  void* fresh = nullptr;
  if (const PetscErrorCode failure = allocate_block(bytes, PETSC_FALSE, line, function, file, &fresh)) return failure;
  if (old != nullptr && fresh != nullptr) std::memcpy(fresh, old, std::min(bytes, malloc_usable_size(old)));
  std::free(old);
  *block = fresh;
  return 0;
}

}  // namespace

void use_huge_pages() {
  RESONA_ASSERT(PetscInitializeCalled == PETSC_FALSE);
  RESONA_PETSC(PetscMallocSet(allocate_block, release_block, reallocate_block));
}

void fail(PetscErrorCode code, std::string_view call) {
  throw_deferred_exception();
  const char* kind = nullptr;
#if PETSC_VERSION_GE(3, 25, 0)
  const char* detail = nullptr;
#else
  char* detail = nullptr;
#endif
  static_cast<void>(PetscErrorMessage(code, &kind, &detail));
  std::string reason = detail != nullptr && code != PETSC_ERR_MEM ? detail : "";
  if (reason.find_first_not_of(' ') == std::string::npos) reason = kind != nullptr ? kind : "no reason given";
  for (char& c : reason) c = c == '\n' ? ' ' : c;
  reason.erase(reason.find_last_not_of(' ') + 1);
  throw Failure(code, fmt::format("{} failed: {}", call.substr(0, call.find('(')), reason));
}

MPI_Comm communicator(Backend& backend) {
  backend.state().start();
  return backend.state().group;
}

PetscErrorCode defer_current_exception() noexcept {
  PetscContainer container = nullptr;
  if (PetscContainerCreate(PETSC_COMM_SELF, &container) != 0) return PETSC_ERR_MEM;
  static_cast<void>(PetscContainerSetPointer(container, new (std::nothrow) auto(std::current_exception())));
  set_destructor(container);
  static_cast<void>(PetscObjectCompose(deferred_holder(), deferred_name, reinterpret_cast<PetscObject>(container)));
  static_cast<void>(PetscContainerDestroy(&container));
  return PETSC_ERR_USER;
}

bool abandoning_ranks() noexcept {
  int size = 1;
  return std::uncaught_exceptions() > 0 && PETSC_COMM_WORLD != MPI_COMM_NULL &&
         MPI_Comm_size(PETSC_COMM_WORLD, &size) == MPI_SUCCESS && size > 1;
}

}  // namespace resona::petsc
