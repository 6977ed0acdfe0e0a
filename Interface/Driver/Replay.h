// Running a resolution again, with modes that are known in place of its searches. All that the matrices depend on is
// then computed anew: pre-resolutions, fields, variables.
#pragma once

#include <span>

#include "Interface/Driver/Job.h"
#include "Interface/Driver/Relay.h"
#include "Kernel/Modal/FoundMode.h"

namespace resona {

/// The modes of one EigenSolve that its filter kept.
struct KeptSearch {
  KeptSearch(const ModeSet& found, const State& state, std::span<const FoundMode> sorted);

  /// [mode], from `transferred`, which are `fields` over the dofs of `numbering`. The left vector is the conjugate of
  /// the partner.
  [[nodiscard]] std::vector<EigenPair> pairs(std::vector<std::vector<Complex>> transferred,
                                             const DofMap& numbering) const;

  std::size_t system;
  std::vector<FoundMode> modes;              ///< with their values and kinds alone
  std::vector<bool> has_partner;             ///< [mode]; a null mode has none
  std::vector<std::vector<Complex>> fields;  ///< [mode][its own, its partner's or zeros], over the dofs
};

/// A run like another, which writes no file and publishes nothing.
struct Replay {
  std::shared_ptr<LoadedModel> model;
  std::shared_ptr<Domain> domain;
  SearchRequest search;
  Relay::Passes passes = Relay::Passes::Nothing;

  using Answer = std::function<Spectrum(std::size_t search, Job& twin, const SearchTask& task)>;
  /// Runs the resolution of `job` until `count` searches are answered, or to its end. Returns how many were.
  [[nodiscard]] std::size_t run(const Job& job, std::size_t count, const Answer& answer) const;
  /// Runs all of it, with searches of its own.
  [[nodiscard]] SpectrumTable spectrum(const Job& job) const;

 private:
  void with_twin(const Job& job, const std::function<void(Job&)>& use) const;
};

/// For a request that replays. Throws if the job has nothing that it is about, or does not run from its start.
void check_replay(Job& job, const SolveRequest& request);

}  // namespace resona
