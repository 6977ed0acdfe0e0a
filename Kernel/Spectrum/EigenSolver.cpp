#include "Kernel/Spectrum/EigenSolver.h"

#include <fmt/core.h>

#include <algorithm>

#include "Kernel/Spectrum/Description.h"
#include "Kernel/Spectrum/Pairs/InverseIteration.h"
#include "Kernel/Spectrum/Pairs/ModeHistory.h"
#include "Kernel/Spectrum/Slepc/SlepcSolver.h"
#include "Kernel/Spectrum/Summary.h"
#include "Kernel/Spectrum/Verification.h"

namespace resona {

using namespace spectral;

namespace {

void require_eigenvalue(const SplitForm& form, const SourcePosition& position) {
  for (std::size_t k = 0; k < form.functions().size(); ++k) {
    const TermFunction& function = form.functions()[k];
    const bool varies = function.approximated() || function.zeros().size() + function.poles().size() > 0;
    if (varies && form.support_size(k) > 0) return;
  }
  throw Error(position, "no term of this system depends on the eigenvalue, or the matrices of those that do are zero");
}

void warn_of_large_cells(const SplitForm& form, EigenProblem::Kind kind, const SearchOptions& options,
                         const SourcePosition& position, Reporter& reporter) {
  // Cost: the cutoff is rough where a formulation has multiplied its denominators out, and the highest root is not.
  constexpr double beyond_cutoff = 100, beyond_highest = 10, near_share = 0.1;
  const SpectrumEstimates& estimates = form.estimates();
  if (estimates.cutoff == 0) return;
  const auto in_omega = [&](Complex z) { return std::abs(omega_at(kind, z)); };
  const Complex place = options.region.bounds().nearest_point(options.all ? 0.0 : options.targets.front());
  // Beside a zero of a function the waves are long, however high the frequency is.
  const auto is_near = [&](Complex zero) { return std::abs(zero - place) < near_share * std::abs(place); };
  const auto vanishes = [&](const TermFunction& function) { return std::ranges::any_of(function.zeros(), is_near); };
  if (std::ranges::any_of(form.functions(), vanishes)) return;
  const double sought = in_omega(place);
  const double cutoff = in_omega(estimates.cutoff);
  if (sought <= std::min(beyond_cutoff * cutoff, beyond_highest * in_omega(estimates.highest))) return;
  reporter.warn(position, fmt::format("the cells are far larger than the wavelength: they carry waves up to about "
                                      "|{}| = {:.1e}, and the search is at {:.1e}. Are the mesh and the model in "
                                      "the same unit of length? -msh_scaling changes that of the mesh",
                                      options.notation.symbol(), cutoff, sought));
}

/// Counts the modes whose eigenvalue is among the pairs of SLEPc's solver, each of which stands for one.
std::size_t count_found_by(std::span<const Mode> pairs, std::span<const Mode> modes, double tolerance) {
  // Answers, for this count alone: a pair is the same if it is within this share of the way to any other.
  constexpr double same_share = 1e-3;
  std::vector<bool> taken(pairs.size());
  return std::ranges::count_if(modes, [&](const Mode& mode) {
    const Disc same{mode.z, std::max(2 * mode.resolution, same_share * mode.isolation)};
    for (std::size_t k = 0; k < pairs.size(); ++k) {
      if (!taken[k] && same.contains(pairs[k].z) && pairs[k].residual.backward <= tolerance)
        return bool(taken[k] = true);
    }
    return false;
  });
}

void report_share(const SlepcChoice& solver, std::size_t found, std::size_t all, Reporter& reporter) {
  if (found == all) {
    reporter.info(fmt::format("SLEPc's {} found all {} eigenpair(s)", solver.name(), all));
  } else if (found > 0) {
    reporter.info(fmt::format("SLEPc's {} found {} of the {} eigenpairs; the default search found the rest",
                              solver.name(), found, all));
  } else {
    reporter.warn(
        fmt::format("SLEPc's {} found none of the {} eigenpair(s); the default search found them", solver.name(), all));
  }
}

}  // namespace

struct EigenSolver::State {
  Backend& backend;
  Reporter& reporter;
  Factoriser factoriser;
  ModeHistory history;
};

EigenSolver::EigenSolver(Backend& backend, Reporter& reporter)
    : state_(new State{backend, reporter, Factoriser(backend, reporter, {"st_", "nep_nleigs_"}, TinyPivots::Keep)}) {}

EigenSolver::~EigenSolver() = default;

void EigenSolver::set_parameter(std::optional<double> value) {
  state_->history.set_parameter(value);
}

Spectrum EigenSolver::solve(const EigenProblem& problem, const EigenRequest& request, const SearchRequest& search) {
  Reporter& reporter = state_->reporter;
  const Stage stage(reporter, "eigensolver");
  const SearchOptions options = settle_search(problem.kind, request, search);
  if (problem.terms.empty() || problem.terms.front().matrix->size() == 0) {
    throw Error(request.position, "this system has no unknowns, and so no eigenvalues");
  }
  SplitForm form(state_->backend, state_->factoriser, problem, options);
  require_eigenvalue(form, request.position);
  warn_of_large_cells(form, problem.kind, options, request.position, reporter);

  Findings findings;
  try {
    if (options.slepc_solver) {
      const std::vector<Mode> pairs = run_slepc_solver(form, problem.kind, options, reporter);
      findings = search_region(form, options, {.known = pairs}, reporter);
      report_share(*options.slepc_solver, count_found_by(pairs, findings.modes, options.tolerance),
                   findings.modes.size(), reporter);
    } else {
      const auto remember = [&](std::vector<Mode> found) { state_->history.record(form, std::move(found)); };
      findings =
          search_region(form, options, {.guesses = state_->history.forecast(form), .remember = remember}, reporter);
    }
    if (options.verify) verify_findings(findings, form, problem.kind, options, reporter);
  } catch (const Error& error) {
    throw error.seen_from(request.position, "in this search for eigenvalues");
  }
  const int searches = findings.searches;
  Spectrum spectrum = summarise(std::move(findings), form, problem.kind, options, request, reporter);
  spectrum.sought = describe_search(problem.kind, options, search);
  reporter.detail(fmt::format("Eigensolver: {} searches, {} factorisations, {} solves", searches,
                              form.work.factorisations, form.work.solves));
  return spectrum;
}

}  // namespace resona
