#include "Interface/Driver/Replay.h"

#include <fmt/core.h>

#include "Interface/Driver/Modes/Variation.h"

namespace resona {

KeptSearch::KeptSearch(const ModeSet& found, const State& state, std::span<const FoundMode> sorted)
    : system(found.system) {
  for (const Mode& mode : found.modes) {
    if (!mode.solution) continue;
    const Solution& solution = state.systems[system].solutions[*mode.solution];
    const FoundMode& known = sorted[modes.size()];
    modes.push_back({.omega = known.omega, .kind = known.kind, .lossless = known.lossless});
    has_partner.push_back(!solution.partner.empty() && known.kind != ModeKind::Null);
    fields.push_back(solution.dofs);
    fields.push_back(solution.partner);
    fields.back().resize(solution.dofs.size());
  }
}

std::vector<EigenPair> KeptSearch::pairs(std::vector<std::vector<Complex>> transferred, const DofMap& numbering) const {
  std::vector<EigenPair> all;
  for (std::size_t k = 0; k < modes.size(); ++k) {
    EigenPair& pair =
        all.emplace_back(EigenPair{modes[k].omega, std::move(transferred[2 * k]), std::move(transferred[2 * k + 1])});
    pair.lossless = modes[k].lossless;
    pair.vector.resize(numbering.unknown_count());
    pair.left_vector.resize(pair.vector.size());
    for (Complex& entry : pair.left_vector) entry = std::conj(entry);
  }
  return all;
}

void Replay::with_twin(const Job& job, const std::function<void(Job&)>& use) const {
  const Context& outer = job.context();
  Relay quiet(outer.reporter, passes);
  FrozenServer server;
  server.record(&outer.server);
  Job twin(model, job.resolution().name, domain, {.search = search, .keeps_history = false},
           outer.with(quiet).with(server));
  use(twin);
}

std::size_t Replay::run(const Job& job, std::size_t count, const Answer& answer) const {
  std::size_t done = 0;
  with_twin(job, [&](Job& twin) {
    twin.simulation().run([&](const SearchTask& task) -> std::optional<Spectrum> {
      Spectrum spectrum = answer(done++, twin, task);
      return done < count ? std::optional(std::move(spectrum)) : std::nullopt;
    });
  });
  return done;
}

SpectrumTable Replay::spectrum(const Job& job) const {
  SpectrumTable table;
  with_twin(job, [&](Job& twin) {
    twin.run({}, false);
    table = twin.figures().spectrum();
  });
  return table;
}

void check_replay(Job& job, const SolveRequest& request) {
  const char* option = request.accuracy.tolerance ? "-accuracy" : request.accuracy.estimates ? "-error" : "-derivative";
  if (request.restart) throw Error(fmt::format("{} needs the whole run, so it cannot go with -restart", option));
  const bool takes_spectra = !request.accuracy.tolerance && request.derivatives.names.empty();
  bool found = false;
  for (const Resolution* resolution : job.simulation().resolutions()) {
    for_each_operation(*resolution->operations, [&](const Operation& o) {
      found = found || std::holds_alternative<op::EigenSolve>(o.kind) ||
              (takes_spectra && std::holds_alternative<op::FrequencySweep>(o.kind));
    });
  }
  if (found) return;
  throw Error(job.resolution().position, fmt::format("{} is about modes{}, and resolution '{}' has no EigenSolve{}",
                                                     option, takes_spectra ? " and spectra" : "", job.resolution().name,
                                                     takes_spectra ? " or FrequencySweep" : ""));
}

}  // namespace resona
