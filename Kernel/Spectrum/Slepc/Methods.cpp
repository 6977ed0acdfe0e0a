#include "Kernel/Spectrum/Slepc/Methods.h"

#include <fmt/core.h>

#include <string>

#include "Kernel/Runtime/Symbols.h"

namespace resona::spectral {
namespace {

constexpr auto eps_family = EigenProblem::Kind::Linear, pep_family = EigenProblem::Kind::Polynomial,
               nep_family = EigenProblem::Kind::Nonlinear;

constexpr SlepcMethod slepc_methods[] = {
    {eps_family, "krylovschur", SlepcMethod::Finds::Nearest, SlepcMethod::TwoSided, 48, 20},
    {eps_family, "arnoldi", SlepcMethod::Finds::Nearest, 0, 16, 50},
    {eps_family, "arpack", SlepcMethod::Finds::Nearest, 0, 48, 20},
    {eps_family, "lanczos", SlepcMethod::Finds::Nearest, SlepcMethod::Hermitian, 16, 50},
    {eps_family, "subspace", SlepcMethod::Finds::Nearest, 0, 16, 200},
    {eps_family, "power", SlepcMethod::Finds::One, SlepcMethod::TwoSided, 1, 300},
    {eps_family, "gd", SlepcMethod::Finds::Nearest, SlepcMethod::Preconditioned, 8, 500},
    {eps_family, "jd", SlepcMethod::Finds::Nearest, SlepcMethod::Preconditioned, 8, 200},
    {eps_family, "lobpcg", SlepcMethod::Finds::Lowest, SlepcMethod::Preconditioned | SlepcMethod::Hermitian, 64, 500},
    {eps_family, "rqcg", SlepcMethod::Finds::Lowest, SlepcMethod::Preconditioned | SlepcMethod::Hermitian, 64, 2000},
    {eps_family, "ciss", SlepcMethod::Finds::Inside, 0, 24, 1},
    {eps_family, "lapack", SlepcMethod::Finds::All, SlepcMethod::TwoSided, 1, 1},
    {eps_family, "scalapack", SlepcMethod::Finds::All, SlepcMethod::Hermitian, 1, 1},
    {pep_family, "toar", SlepcMethod::Finds::Nearest, 0, 48, 20},
    {pep_family, "qarnoldi", SlepcMethod::Finds::Nearest, 0, 48, 20},
    {pep_family, "linear", SlepcMethod::Finds::Nearest, 0, 48, 20},
    {pep_family, "jd", SlepcMethod::Finds::One, SlepcMethod::Preconditioned, 1, 100},
    {pep_family, "ciss", SlepcMethod::Finds::Inside, 0, 24, 1},
    {nep_family, "nleigs", SlepcMethod::Finds::Nearest, SlepcMethod::TwoSided, 48, 20},
    {nep_family, "slp", SlepcMethod::Finds::One, SlepcMethod::TwoSided, 1, 10},
    {nep_family, "rii", SlepcMethod::Finds::One, 0, 1, 50},
    {nep_family, "narnoldi", SlepcMethod::Finds::One, 0, 1, 40},
    {nep_family, "interpol", SlepcMethod::Finds::Inside, 0, 8, 20},
    {nep_family, "ciss", SlepcMethod::Finds::Inside, 0, 24, 1},
};

/// Newer versions of ARPACK define a zzdotc, and so does ScaLAPACK, with other arguments. In a process that has both,
/// the one that loads later calls the other's, and crashes.
void require_own_routines(const SlepcMethod& method) {
  const char* entry = method.type == "arpack" ? "pzneupd_" : method.type == "scalapack" ? "pzhegvx_" : nullptr;
  if (entry == nullptr || !is_shadowed(entry, "zzdotc_")) return;
  refuse_slepc_method(method, "this system's ARPACK and ScaLAPACK clash over the name zzdotc; use krylovschur");
}

}  // namespace

void refuse_slepc_method(const SlepcMethod& method, std::string_view reason) {
  throw Error(
      fmt::format("{}type {} cannot solve this problem: {}", option_prefix(method.family), method.type, reason));
}

const SlepcMethod& find_slepc_method(const SlepcChoice& choice) {
  const std::string prefix = option_prefix(choice.family);
  std::string known, two_sided;
  const SlepcMethod* found = nullptr;
  for (const SlepcMethod& method : slepc_methods) {
    if (method.family != choice.family) continue;
    if (method.type == choice.type) found = &method;
    known += fmt::format("{}{}", known.empty() ? "" : ", ", method.type);
    if (method.is(SlepcMethod::TwoSided)) two_sided += fmt::format("{}{}", two_sided.empty() ? "" : ", ", method.type);
  }
  if (choice.family == eps_family && choice.type == "lyapii") {
    refuse_slepc_method({choice.family, choice.type},
                        "it seeks the rightmost eigenvalue of a stable system, and not those near a target");
  }
  if (choice.family == pep_family && choice.type == "stoar") {
    refuse_slepc_method({choice.family, choice.type},
                        "it needs Hermitian matrices and a real shift, and lambda = i omega is not real for a mode "
                        "that oscillates; use toar");
  }
  if (found == nullptr) throw Error(fmt::format("{}type needs one of {}, not '{}'", prefix, known, choice.type));
  if (choice.two_sided && !found->is(SlepcMethod::TwoSided)) {
    throw Error(
        fmt::format("{0}type {1} has no variant for {0}two_sided; these have: {2}", prefix, choice.type, two_sided));
  }
  require_own_routines(*found);
  return *found;
}

}  // namespace resona::spectral
