#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "Kernel/Spectrum/EigenProblem.h"
#include "Kernel/Spectrum/Pairs/InverseIteration.h"
#include "Kernel/Spectrum/Pairs/ModeHistory.h"
#include "Kernel/Spectrum/Search/Survey.h"
#include "Kernel/Spectrum/Slepc/SlepcSolver.h"

namespace resona {

using namespace spectral;

namespace {

using Kind = EigenProblem::Kind;

/// Turns what a survey has found into the caller's terms, and says what is in doubt.
class Summary {
 public:
  Summary(SplitForm& form, Kind kind, const SearchOptions& options, const EigenRequest& request, Reporter& reporter)
      : form_(form), kind_(kind), options_(options), request_(request), reporter_(reporter) {}

  Spectrum make(std::vector<Mode> modes, const Survey& survey) {
    constexpr int outline_points = 128;
    spectrum_.target = omega_at(kind_, options_.targets.front());
    for (const Complex z : options_.region.outline(outline_points))
      spectrum_.region_outline.push_back(omega_at(kind_, z));
    spectrum_.null_radius = std::abs(omega_at(kind_, 10 * form_.resolution(0.0)));
    add_materials();
    add_clusters(survey);
    report_doubts(survey);
    report_shortfall(modes.size());
    add_pairs(std::move(modes));
    return std::move(spectrum_);
  }

 private:
  [[nodiscard]] const char* variable() const { return kind_ == Kind::Linear ? "omega^2" : "lambda"; }

  void add_point(std::vector<Complex>& points, Complex z) const {
    const Complex omega = omega_at(kind_, z);
    const auto same = [&](Complex other) { return std::abs(other - omega) <= 1e-6 * std::abs(omega); };
    if (z != 0.0 && std::none_of(points.begin(), points.end(), same)) points.push_back(omega);
  }

  void add_materials() {
    for (const TermFunction& function : form_.functions()) {
      if (function.approximated()) continue;
      for (const RationalFunction& piece : function.pieces()) {
        for (const Complex pole : piece.poles) add_point(spectrum_.poles, pole);
        for (const Complex zero : piece.zeros) add_point(spectrum_.zeros, zero);
      }
    }
  }

  [[nodiscard]] bool asked_about(const Disc& disc, const Survey& survey) const {
    const auto meets = [&](const Disc& extent) {
      return std::abs(extent.centre - disc.centre) <= extent.radius + disc.radius;
    };
    return options_.region.signed_distance(disc.centre) <= disc.radius &&
           std::any_of(survey.extents().begin(), survey.extents().end(), meets);
  }

  void add_clusters(const Survey& survey) {
    for (const Holes::Found& found : survey.holes().clusters()) {
      const Disc& disc = survey.holes().discs()[found.disc];
      if (found.kind == Cluster::Kind::MaterialZero) add_point(spectrum_.zeros, disc.centre);
      if (found.kind == Cluster::Kind::MaterialPole) add_point(spectrum_.poles, disc.centre);
      if (!asked_about(disc, survey)) continue;
      const double modulus = std::abs(disc.centre);
      const double radius = kind_ == Kind::Linear ? std::sqrt(modulus + disc.radius) - std::sqrt(modulus) : disc.radius;
      spectrum_.clusters.push_back({found.kind, omega_at(kind_, disc.centre), radius, found.copies});
    }
  }

  void report_doubts(const Survey& survey) {
    for (const Disc& disc : survey.abandoned()) {
      if (!asked_about(disc, survey)) continue;
      spectrum_.complete = false;
      reporter_.warn(
          request_.position,
          fmt::format(
              "eigenvalues may be missing within {:.2g} of {} = {:.6g}{:+.6g}i, where the search did not converge",
              disc.radius, variable(), disc.centre.real(), disc.centre.imag()));
    }
    for (const TermFunction& function : form_.functions()) {
      Polygon corners;
      for (const Disc& disc : function.failures()) {
        if (!asked_about(disc, survey)) continue;
        corners.vertices.push_back(disc.centre - Complex(disc.radius, disc.radius));
        corners.vertices.push_back(disc.centre + Complex(disc.radius, disc.radius));
      }
      if (corners.vertices.empty()) continue;
      const Box box = SearchRegion{corners}.bounds();
      spectrum_.complete = false;
      reporter_.warn(
          function.position(),
          fmt::format("eigenvalues may be missing in the part {:.4g},{:.4g},{:.4g},{:.4g} of the region, where no "
                      "rational function follows this Factor: it has a branch cut there, or varies too fast",
                      box.re_min, box.re_max, box.im_min, box.im_max));
    }
  }

  void report_shortfall(std::size_t found) const {
    if (options_.all || found >= static_cast<std::size_t>(options_.count)) return;
    const char* holder = options_.region.whole_plane() ? "problem" : "region";
    const std::string amount =
        found == 0 ? "no eigenvalue" : fmt::format("only {} eigenvalue{}", found, found > 1 ? "s" : "");
    reporter_.warn(request_.position,
                   spectrum_.complete
                       ? fmt::format("the {} holds {}, fewer than the {} asked for", holder, amount, options_.count)
                       : fmt::format("found {}, fewer than the {} asked for", amount, options_.count));
  }

  [[nodiscard]] std::vector<Complex> whole(std::vector<Complex> local, const std::vector<double>& scales,
                                           Complex factor) const {
    const Distribution& distribution = form_.matrices().distribution();
    for (std::size_t i = 0; i < local.size(); ++i) local[i] *= factor * scales[i];
    std::vector<Complex> result(distribution.size());
    distribution.gather(local, result);
    return result;
  }

  void add_copies(std::span<Mode> copies) {
    const Complex omega = omega_at(kind_, copies.front().z);
    const std::optional<Dense> left = request_.left_vectors ? left_vectors(form_, copies) : std::nullopt;
    // The caller's derivative is in lambda, and omega^2 = -lambda^2.
    const Complex chain = kind_ == Kind::Linear ? Complex(0, -2) * omega : 1.0;
    if (request_.left_vectors && (!left || chain == 0.0)) {
      throw Error(request_.position,
                  fmt::format("the eigenvalue omega = {:.6g}{:+.6g}i is defective, so no sum of simple "
                              "modes expands a response: leave it out with -rg_exclude",
                              omega.real(), omega.imag()));
    }
    for (int j = 0; j < std::ssize(copies); ++j) {
      EigenPair& pair = spectrum_.pairs.emplace_back();
      pair.omega = omega_at(kind_, copies[j].z);
      pair.vector = whole(std::move(copies[j].vector), form_.scaling().columns, 1.0);
      if (left)
        pair.left_vector =
            whole({left->column(j).begin(), left->column(j).end()}, form_.scaling().rows, 1.0 / std::conj(chain));
      pair.residual = copies[j].residual.backward;
      pair.converged = pair.residual <= options_.tolerance;
    }
  }

  void add_pairs(std::vector<Mode> modes) {
    const Complex target = options_.targets.front();
    std::stable_sort(modes.begin(), modes.end(),
                     [&](const Mode& a, const Mode& b) { return std::abs(a.z - target) < std::abs(b.z - target); });
    for (const std::span<Mode> copies : group_copies(form_, modes)) add_copies(copies);
    int missed = 0;
    double worst = 0;
    for (const EigenPair& pair : spectrum_.pairs) {
      missed += pair.converged ? 0 : 1;
      worst = std::max(worst, pair.residual);
    }
    if (missed == 0) return;
    reporter_.warn(request_.position,
                   fmt::format("{} of {} modes miss the tolerance {:g} after refinement, with residuals up to {:.1e}",
                               missed, spectrum_.pairs.size(), options_.tolerance, worst));
  }

  SplitForm& form_;
  Kind kind_;
  const SearchOptions& options_;
  const EigenRequest& request_;
  Reporter& reporter_;
  Spectrum spectrum_;
};

void require_eigenvalue(const SplitForm& form, const SourcePosition& position) {
  for (std::size_t k = 0; k < form.functions().size(); ++k) {
    for (const RationalFunction& piece : form.functions()[k].pieces()) {
      if (form.support_size(k) > 0 && piece.zeros.size() + piece.poles.size() > 0) return;
    }
  }
  throw Error(position, "no term of this system depends on the eigenvalue, or the matrices of those that do are zero");
}

}  // namespace

struct EigenSolver::State {
  Backend& backend;
  Reporter& reporter;
  Factoriser factoriser;
  ModeHistory history;
};

EigenSolver::EigenSolver(Backend& backend, Reporter& reporter)
    : state_(new State{backend, reporter, Factoriser(backend, reporter, {"st_", "nep_nleigs_"})}) {}

EigenSolver::~EigenSolver() = default;

Spectrum EigenSolver::solve(const EigenProblem& problem, const EigenRequest& request) {
  Reporter& reporter = state_->reporter;
  const Stage stage(reporter, "eigensolver");
  const SearchOptions options = read_search_options(state_->backend, reporter, problem.kind, request);
  if (problem.terms.empty() || problem.terms.front().matrix->size() == 0) {
    throw Error(request.position, "this system has no unknowns, and so no eigenvalues");
  }
  SplitForm form(state_->backend, state_->factoriser, problem, options);
  require_eigenvalue(form, request.position);

  std::vector<Mode> named;
  Survey survey(form, options, reporter, [&](DiscTask& task) {
    if (options.slepc_solver) {
      named = run_slepc_solver(form, problem.kind, options, reporter);
      for (const Mode& mode : named) task.known.push_back(&mode);
      task.concerns = [](const Disc&) { return true; };
    } else {
      task.guesses = state_->history.forecast(form);
      task.remember = [&](std::vector<Mode> found) { state_->history.record(form, std::move(found)); };
    }
  });
  std::vector<Mode> modes;
  try {
    modes = survey.run();
  } catch (const Error& error) {
    throw error.seen_from(request.position, "in this search for eigenvalues");
  }
  Spectrum spectrum = Summary(form, problem.kind, options, request, reporter).make(std::move(modes), survey);
  reporter.detail(fmt::format("Eigensolver: {} searches, {} factorisations, {} solves", survey.searches(),
                              form.work.factorisations, form.work.solves));
  return spectrum;
}

}  // namespace resona
