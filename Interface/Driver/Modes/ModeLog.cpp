#include "Interface/Driver/Modes/ModeLog.h"

#include <fmt/core.h>

#include <cmath>
#include <numbers>

namespace resona {
namespace {

/// Scripts pick these lines apart by their columns, so they keep GetDP's prefix and spacing.
void log_eig_lines(const ModeSet& found, Reporter& reporter) {
  const auto line = [&](const std::string& label, Complex value, const std::string& tail = {}) {
    reporter.detail(fmt::format("Info    : {:>11} = {: .16e} {: .16e}{}", label, value.real(), value.imag(), tail));
  };
  int number = 0;
  for (const Mode& mode : found.modes) {
    const std::string error = fmt::format("  {:.6e}", mode.residual);
    if (found.kind == EigenProblem::Kind::Linear) {
      line(fmt::format("EIG {:03} w^2", number++), mode.omega * mode.omega, error);
      line("w", mode.omega);
    } else {
      line(fmt::format("EIG {:03}   w", number++), mode.omega, error);
    }
    line("f", mode.omega / (2 * std::numbers::pi));
  }
}

/// To two digits, and never less than the value.
double rounded_up(double value) {
  const double digit = std::pow(10.0, std::floor(std::log10(value)) - 1);
  return std::ceil(value / digit) * digit;
}

const char* name_of(Cluster::Kind kind) {
  using enum Cluster::Kind;
  switch (kind) {
    case NullSpace:
      return "the null space";
    case Zero:
      return "a multiple eigenvalue at a zero of a term's function";
    case Multiple:
      return "a multiple eigenvalue";
    case Pole:
      return "a pole of a term's function";
    case NearZero:
      return "a zero of a term's function";
    case PoleAccumulation:
      return "an accumulation at a pole of a term's function";
    case Accumulation:
      break;
  }
  return "an accumulation";
}

std::string describe(const Cluster& cluster, const Notation& notation) {
  using enum Cluster::Kind;
  const std::string within = fmt::format("eigenvalues within {:.1e}", rounded_up(cluster.radius));
  const std::string account =
      cluster.kind == Pole || cluster.kind == NearZero
          ? fmt::format("any {} are too near it for rounding to tell them apart", within)
      : cluster.kind == PoleAccumulation || cluster.kind == Accumulation
          ? fmt::format("the {} are not all listed; a larger -nep_max_copies lists more", within)
          : fmt::format("{} {} are not listed; -nep_max_copies above their number lists them",
                        cluster.multiplicity ? fmt::format("about {}", *cluster.multiplicity) : "the", within);
  return fmt::format("Cluster at {} = {:.12g}{:+.12g}i, {}: {}", notation.symbol(), cluster.omega.real(),
                     cluster.omega.imag(), name_of(cluster.kind), account);
}

}  // namespace

void log_modes(const ModeSet& found, const ModeTable& table, Reporter& reporter) {
  reporter.info(fmt::format("Searched for {}: found {}", found.spectrum.sought,
                            found.modes.empty() ? "none" : std::to_string(found.modes.size())));
  log_eig_lines(found, reporter);
  if (!table.rows.empty()) {
    for (const std::string& line : aligned_lines(table)) reporter.info(line);
  }
  if (const std::size_t dropped = found.modes.size() - table.rows.size()) {
    reporter.info(fmt::format("The model's filter dropped {} of {} eigenvalue(s)", dropped, found.modes.size()));
  }
  for (const Cluster& cluster : found.spectrum.clusters) reporter.info(describe(cluster, table.notation));
}

void log_figures(const ModeList& list, const FigureLog& figures, Reporter& reporter) {
  ModeTable table{.notation = list.head.notation, .unprinted = list.head.unprinted};
  table.unprinted.emplace_back("condition");
  for (const FoundMode& mode : list.modes) {
    if (figures.has_figures(mode)) add_row(mode, table);
  }
  if (table.rows.empty()) return;
  for (const std::string& line : aligned_lines(table)) reporter.info(line);
}

}  // namespace resona
