#pragma once

#include <mpi.h>

#include <map>
#include <string>

#include "Kernel/Runtime/Backend.h"
#include "Kernel/Runtime/OptionTable.h"

namespace resona {

struct Backend::State {
  /// Starts MPI, PETSc and SLEPc, unless they run.
  void start();
  /// Makes PETSc see the option `original` under the name `alias` too.
  void add_alias(const std::string& alias, const OptionTable::Entry& original);
  /// Makes sure that each thread can call the BLAS, by having fewer of them if need be.
  void reserve_blas();
  /// Tells `options` which of them PETSc has read.
  void collect_used();

  ProcessPolicy policy;
  OptionTable options;
  std::map<std::string, std::string> published;  ///< each name in PETSc's table, and the option that it stands for
  Team team;
  int rank = 0, rank_count = 1;
  int world_rank = 0, world_size = 1;
  MPI_Comm group = MPI_COMM_NULL;           ///< the ranks that work on one problem
  MPI_Comm failures = MPI_COMM_NULL;        ///< carries nothing but the notices of `claim_failure`
  MPI_Comm group_failures = MPI_COMM_NULL;  ///< carries nothing but the barriers of `failed_together`
  bool public_interfaces = false;           ///< see PrivateInterfaces.h
  bool blas_reserved = false;
  bool running = false;
  bool owns_petsc = false;
  bool silent = false;  ///< another rank prints the failure
};

}  // namespace resona
