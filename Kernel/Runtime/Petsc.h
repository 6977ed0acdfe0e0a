#pragma once

#include <petscksp.h>

#include <exception>
#include <string>
#include <string_view>
#include <utility>

#include "Kernel/Base/Error.h"
#include "Kernel/Runtime/Backend.h"

/// Calls a routine of PETSc or SLEPc. A failure throws a `petsc::Failure` that names the routine and gives its reason.
#define RESONA_PETSC(call) ::resona::petsc::check((call), #call)

namespace resona::petsc {

class Failure : public Error {
 public:
  Failure(PetscErrorCode code, std::string message) : Error(std::move(message)), code_(code) {}
  [[nodiscard]] PetscErrorCode code() const { return code_; }

 private:
  PetscErrorCode code_;
};

[[noreturn]] void fail(PetscErrorCode code, std::string_view call);

inline void check(PetscErrorCode code, std::string_view call) {
  if (code != 0) fail(code, call);
}

/// Starts MPI, PETSc and SLEPc if need be, and gives the ranks that work on this problem. Never use PETSC_COMM_WORLD.
MPI_Comm communicator(Backend& backend);

/// Has PETSc allocate as Heap.h does. Call it before PETSc starts.
void use_huge_pages();

/// Keeps the exception in flight, for the `check` of the routine that called back to throw again.
PetscErrorCode defer_current_exception() noexcept;

/// Runs the body of a callback. An exception crosses PETSc's frames as an error code, and comes out of `check`.
template <class Body>
PetscErrorCode callback(Body&& body) noexcept {
  try {
    std::forward<Body>(body)();
    return 0;
  } catch (...) {
    return defer_current_exception();
  }
}

/// Whether an exception is unwinding one of several ranks. The others may not follow, so nothing collective is safe.
bool abandoning_ranks() noexcept;

/// Owns one object, as in `Handle<EPS, EPSDestroy> eps; RESONA_PETSC(EPSCreate(comm, eps.out()));`.
template <class Object, PetscErrorCode (*Destroy)(Object*)>
class Handle {
 public:
  Handle() = default;
  Handle(Handle&& other) noexcept : object_(std::exchange(other.object_, nullptr)) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(object_, other.object_);
    return *this;
  }
  ~Handle() { reset(); }

  operator Object() const { return object_; }
  [[nodiscard]] Object get() const { return object_; }
  /// For a routine that creates the object.
  [[nodiscard]] Object* out() {
    reset();
    return &object_;
  }
  void reset() {
    if (object_ != nullptr && !abandoning_ranks()) static_cast<void>(Destroy(&object_));
    object_ = nullptr;
  }

 private:
  Object object_ = nullptr;
};

using VecHandle = Handle<Vec, VecDestroy>;
using MatHandle = Handle<Mat, MatDestroy>;
using KspHandle = Handle<KSP, KSPDestroy>;

/// This rank's entries of a vector, for the life of the object. `Value` is `Complex` or `const Complex`.
template <class Value>
class Entries {
 public:
  explicit Entries(Vec vector) : vector_(vector) {
    RESONA_PETSC(VecGetLocalSize(vector, &size_));
    if constexpr (std::is_const_v<Value>) {
      RESONA_PETSC(VecGetArrayRead(vector, &data_));
    } else {
      RESONA_PETSC(VecGetArray(vector, &data_));
    }
  }
  ~Entries() {
    if constexpr (std::is_const_v<Value>) {
      static_cast<void>(VecRestoreArrayRead(vector_, &data_));
    } else {
      static_cast<void>(VecRestoreArray(vector_, &data_));
    }
  }
  Entries(const Entries&) = delete;
  Entries& operator=(const Entries&) = delete;

  [[nodiscard]] std::span<Value> span() const { return {data_, static_cast<std::size_t>(size_)}; }

 private:
  Vec vector_;
  Value* data_ = nullptr;
  PetscInt size_ = 0;
};

using ReadEntries = Entries<const Complex>;
using WriteEntries = Entries<Complex>;

}  // namespace resona::petsc
