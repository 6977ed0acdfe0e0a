#include "Interface/Modes/ModeLog.h"

#include <fmt/core.h>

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

std::string describe(const Cluster& cluster) {
  using enum Cluster::Kind;
  const char* cause = cluster.kind == NullSpace      ? "the null space"
                      : cluster.kind == MaterialZero ? "a zero of a material"
                      : cluster.kind == MaterialPole ? "a pole of a material"
                                                     : "an accumulation";
  return fmt::format("Cluster at omega = {:.8g}{:+.8g}i, {}: {} eigenvalues within {:.1e} are not listed",
                     cluster.omega.real(), cluster.omega.imag(), cause,
                     cluster.copies ? fmt::format("about {}", *cluster.copies) : "the", cluster.radius);
}

}  // namespace

ModeTable table_of(const ModeSet& found, const State& state) {
  ModeTable table;
  for (const Mode& mode : found.modes) {
    if (!mode.solution) continue;
    const int step = state.systems[found.system].solutions[*mode.solution].step;
    table.rows.push_back({step, mode.omega, mode.residual, mode.converged});
  }
  return table;
}

void log_modes(const ModeSet& found, const ModeTable& table, Reporter& reporter) {
  log_eig_lines(found, reporter);
  if (!table.rows.empty()) {
    for (const std::string& line : aligned_lines(table)) reporter.info(line);
  }
  if (const std::size_t dropped = found.modes.size() - table.rows.size()) {
    reporter.info(fmt::format("The model's filter dropped {} of {} eigenvalue(s)", dropped, found.modes.size()));
  }
  for (const Cluster& cluster : found.spectrum.clusters) reporter.info(describe(cluster));
}

}  // namespace resona
