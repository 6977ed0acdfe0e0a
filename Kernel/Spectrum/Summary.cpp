#include "Kernel/Spectrum/Summary.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "Kernel/Spectrum/Pairs/InverseIteration.h"
#include "Kernel/Spectrum/Pairs/Partners.h"

namespace resona::spectral {
namespace {

class Summary {
 public:
  Summary(SplitForm& form, EigenProblem::Kind kind, const SearchOptions& options, const EigenRequest& request,
          Reporter& reporter)
      : form_(form), kind_(kind), options_(options), request_(request), reporter_(reporter) {}

  Spectrum make(Findings findings) {
    constexpr int outline_points = 128;  // Cost.
    extents_ = findings.extents;
    spectrum_.whole_region = options_.all;
    spectrum_.target = omega_at(kind_, options_.targets.front());
    for (const Complex z : options_.region.outline(outline_points))
      spectrum_.region_outline.push_back(omega_at(kind_, z));
    for (const TermFunction& function : form_.functions()) {
      for (const Complex pole : function.poles()) add_point(spectrum_.poles, pole);
      for (const Complex zero : function.zeros()) add_point(spectrum_.zeros, zero);
    }
    for (const ClusterDisc& cluster : findings.clusters) add_cluster(cluster);
    add_faint_poles();
    report_unresolved(findings.unresolved);
    report_branch_cuts();
    report_shortfall(findings.modes.size());
    judge_values(findings.modes);
    add_pairs(std::move(findings.modes));
    return std::move(spectrum_);
  }

 private:
  [[nodiscard]] bool linear() const { return kind_ == EigenProblem::Kind::Linear; }

  /// Rounding must not choose the side of the cut that a negative omega^2 is on.
  [[nodiscard]] Complex omega_of(const Mode& mode) const {
    return omega_at(kind_, linear() && mode.is_negative() ? Complex(mode.z.real(), std::abs(mode.z.imag())) : mode.z);
  }

  [[nodiscard]] bool is_lossless(const Mode& mode) const {
    return linear() ? mode.z.real() > 0 && mode.is_rounding(mode.z.imag()) : mode.is_rounding(mode.z.real());
  }

  void add_point(std::vector<Complex>& points, Complex z) const {
    constexpr double same_share = 1e-6;  // Cost: these are marks in a plot.
    const Complex omega = omega_at(kind_, z);
    const auto same = [&](Complex other) { return std::abs(other - omega) <= same_share * std::abs(omega); };
    if (z != 0.0 && std::ranges::none_of(points, same)) points.push_back(omega);
  }

  [[nodiscard]] bool asked_about(const Disc& disc) const {
    const auto meets = [&](const Disc& extent) {
      return std::abs(extent.centre - disc.centre) <= extent.radius + disc.radius;
    };
    return options_.region.signed_distance(disc.centre) <= disc.radius && std::ranges::any_of(extents_, meets);
  }

  void add_cluster(const ClusterDisc& cluster) {
    const Disc& disc = cluster.disc;
    if (cluster.kind == Cluster::Kind::Accumulation) add_point(spectrum_.poles, disc.centre);
    const auto excludes = [&](const Disc& outer) {
      return std::abs(disc.centre - outer.centre) + disc.radius <= outer.radius;
    };
    if (!asked_about(disc) || std::ranges::any_of(options_.excluded, excludes)) return;
    // The root of omega^2 moves most towards 0.
    const double modulus = std::abs(disc.centre);
    const double in_omega = disc.radius < modulus
                                ? disc.radius / (std::sqrt(modulus) + std::sqrt(modulus - disc.radius))
                                : std::sqrt(modulus) + std::sqrt(modulus + disc.radius);
    spectrum_.clusters.push_back(
        {cluster.kind, omega_at(kind_, disc.centre), linear() ? in_omega : disc.radius, cluster.multiplicity});
  }

  /// The search has not seen them, nor so the eigenvalues that lie on them but for rounding.
  void add_faint_poles() {
    constexpr double share = 1e-8;  // Answers: as for any simple pole.
    for (std::size_t k = 0; k < form_.functions().size(); ++k) {
      if (form_.support_size(k) == 0) continue;
      for (const Complex pole : form_.functions()[k].faint_poles()) {
        const auto holds = [&](const Cluster& one) {
          return Disc{one.omega, one.radius}.contains(omega_at(kind_, pole));
        };
        if (std::ranges::none_of(spectrum_.clusters, holds))
          add_cluster({Cluster::Kind::Pole, {pole, share * std::abs(pole)}});
      }
    }
  }

  void report_unresolved(std::span<const Disc> discs) {
    for (const Disc& disc : discs) {
      if (!asked_about(disc)) continue;
      spectrum_.complete = false;
      reporter_.warn(request_.position,
                     fmt::format("eigenvalues may be missing {}, where they are too ill conditioned or too crowded for "
                                 "the search to converge",
                                 describe(disc, kind_, options_.notation)));
    }
  }

  /// One warning for the strips of each function.
  void report_branch_cuts() {
    std::vector<Tiling::Gap> gaps = form_.tiling().gaps;
    std::erase_if(gaps, [&](const Tiling::Gap& gap) {
      return !asked_about({gap.box.centre(), gap.box.half_diagonal()});
    });
    while (!gaps.empty()) {
      const SourcePosition position = gaps.front().position;
      const auto same = [&](const Tiling::Gap& gap) {
        return gap.position.file == position.file && gap.position.line == position.line;
      };
      Box hull = gaps.front().box;
      double width = 0;
      for (const Tiling::Gap& gap : gaps) {
        if (!same(gap)) continue;
        hull = hull.hull(gap.box);
        width = std::max(width, std::min(gap.box.re_max - gap.box.re_min, gap.box.im_max - gap.box.im_min));
      }
      std::erase_if(gaps, same);
      if (!options_.notation.is_frequency()) hull = {hull.im_min, hull.im_max, 0.0 - hull.re_max, 0.0 - hull.re_min};
      spectrum_.complete = false;
      reporter_.warn(
          position,
          fmt::format("eigenvalues may be missing in a strip up to {:.2g} wide in the part {:.4g},{:.4g},{:.4g},"
                      "{:.4g} of the region, where no rational function follows this Factor: it has a branch "
                      "cut there, or varies too fast",
                      width, hull.re_min, hull.re_max, hull.im_min, hull.im_max));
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

  /// Tells which values are 0, and warns of the others that rounding leaves few digits.
  void judge_values(std::span<const Mode> modes) {
    // Answers: the relative uncertainty of omega from which a value is called ill conditioned.
    constexpr double ill_conditioned = 3e-4;
    int count = 0;
    const Mode* worst = nullptr;
    const auto share = [&](const Mode& mode) { return mode.uncertainty / std::abs(mode.z) / (linear() ? 2 : 1); };
    for (const Mode& mode : modes) {
      if (stands_for(form_, mode, 0.0)) {
        spectrum_.null_radius = std::max(spectrum_.null_radius, std::abs(omega_at(kind_, mode.z)) * (1 + last_bits));
      } else if (share(mode) > ill_conditioned) {
        ++count;
        if (worst == nullptr || share(mode) > share(*worst)) worst = &mode;
      }
    }
    if (worst == nullptr) return;
    const Complex omega = omega_of(*worst);
    reporter_.warn(
        request_.position,
        fmt::format("{} of {} eigenvalues are ill conditioned: rounding may have moved {} = {:.6g}{:+.6g}i "
                    "by {:.0e} of its modulus, however small its residual is",
                    count, modes.size(), options_.notation.symbol(), omega.real(), omega.imag(), share(*worst)));
  }

  [[nodiscard]] std::vector<Complex> whole(std::vector<Complex> local, const std::vector<double>& scales,
                                           Complex factor) const {
    const Distribution& distribution = form_.matrices().distribution();
    for (std::size_t i = 0; i < local.size(); ++i) local[i] *= factor * scales[i];
    std::vector<Complex> result(distribution.size());
    distribution.gather(local, result);
    return result;
  }

  [[nodiscard]] bool is_null(Complex omega) const { return std::abs(omega) <= spectrum_.null_radius; }

  /// `slope` is that of z in omega.
  Partners checked_partners(std::span<Mode> copies, Complex omega, Complex slope) {
    // In omega, a root omega^2 = 0 is double and defective. Only an expansion, which adds both halves, can use it.
    if (slope == 0.0 || (linear() && is_null(omega) && !request_.left_vectors)) return {};
    Partners partners = partners_of(form_, copies, options_.tolerance);
    if (is_null(omega)) return {options_.normalise ? std::nullopt : std::move(partners.left)};
    if (options_.normalise && partners.left && !make_own_partners(form_, copies, *partners.left, slope)) {
      throw Error(request_.position,
                  fmt::format("-normalise needs a reciprocal problem, with symmetric matrices, and here the partner of "
                              "the mode {} = {:.6g}{:+.6g}i is another field, as it is with a Bloch phase: leave "
                              "-normalise out, and use Adjoint[]",
                              options_.notation.symbol(), omega.real(), omega.imag()));
    }
    return partners;
  }

  void add_copies(std::span<Mode> copies) {
    const Complex omega = omega_of(copies.front()), slope = linear() ? 2.0 * omega : Complex(0, 1);
    const Partners partners = options_.left_vectors ? checked_partners(copies, omega, slope) : Partners();
    for (int j = 0; j < std::ssize(copies); ++j) {
      EigenPair& pair = spectrum_.pairs.emplace_back();
      pair.omega = omega_of(copies[j]);
      pair.lossless = is_lossless(copies[j]);
      pair.vector = whole(std::move(copies[j].vector), form_.scaling().columns, 1.0);
      if (partners.left) {
        // The caller's derivative is in lambda = i omega.
        const std::span<const Complex> left = partners.left->column(j);
        pair.left_vector = whole({left.begin(), left.end()}, form_.scaling().rows, std::conj(Complex(0, 1) / slope));
      }
      if (!partners.conditions.empty()) pair.condition = partners.conditions[j] / (linear() ? 2 : 1);
      pair.exceptional = partners.exceptional;
      pair.residual = copies[j].residual.backward;
      pair.converged = pair.residual <= options_.tolerance;
    }
  }

  void report_partners() const {
    const auto report = [&](std::string_view fault, auto has_it) {
      const auto first = std::ranges::find_if(spectrum_.pairs, has_it);
      if (first == spectrum_.pairs.end()) return;
      reporter_.warn(request_.position,
                     fmt::format("{} of {} modes, such as {} = {:.6g}{:+.6g}i, {}{}",
                                 std::ranges::count_if(spectrum_.pairs, has_it), spectrum_.pairs.size(),
                                 options_.notation.symbol(), first->omega.real(), first->omega.imag(), fault,
                                 options_.normalise && first->left_vector.empty() ? ", and are not normalised" : ""));
    };
    report("are near an exceptional point, where residues are large and cancel",
           [](const EigenPair& pair) { return pair.exceptional && !pair.left_vector.empty(); });
    report("are at an exceptional point, so they have no partners",
           [](const EigenPair& pair) { return pair.exceptional && pair.left_vector.empty(); });
    report("are so ill conditioned that they have no partners",
           [](const EigenPair& pair) { return !pair.exceptional && pair.condition && pair.left_vector.empty(); });
    report("are null modes, which have no partners",
           [&](const EigenPair& pair) { return options_.normalise && is_null(pair.omega); });
  }

  void add_pairs(std::vector<Mode> modes) {
    const Complex target = options_.targets.front();
    std::ranges::stable_sort(modes, {}, [&](const Mode& mode) { return std::abs(options_.offset(target, mode.z)); });
    for (const std::span<Mode> copies : group_copies(modes)) add_copies(copies);
    report_partners();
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
  EigenProblem::Kind kind_;
  const SearchOptions& options_;
  const EigenRequest& request_;
  Reporter& reporter_;
  std::vector<Disc> extents_;
  Spectrum spectrum_;
};

}  // namespace

std::string describe(const Disc& disc, EigenProblem::Kind kind, const Notation& notation) {
  if (!notation.is_frequency()) {
    const bool is_squared = kind == EigenProblem::Kind::Linear;
    const Complex centre = is_squared ? disc.centre : omega_at(kind, disc.centre);
    return fmt::format("within {:.2g} of {}{} = {:.10g}{:+.10g}i", disc.radius, notation.name, is_squared ? "^2" : "",
                       centre.real(), centre.imag());
  }
  return fmt::format("within {:.2g} of {} = {:.10g}{:+.10g}i", disc.radius,
                     kind == EigenProblem::Kind::Linear ? "omega^2" : "lambda", disc.centre.real(), disc.centre.imag());
}

Spectrum summarise(Findings findings, SplitForm& form, EigenProblem::Kind kind, const SearchOptions& options,
                   const EigenRequest& request, Reporter& reporter) {
  return Summary(form, kind, options, request, reporter).make(std::move(findings));
}

}  // namespace resona::spectral
