#pragma once

#include <span>
#include <string>
#include <vector>

#include "Interface/CommandLine/Options.h"
#include "Interface/Formats/Results/ResFormat.h"
#include "Interface/Output/OutputFiles.h"
#include "Kernel/Base/Team.h"
#include "Kernel/Field/State.h"

namespace resona {

/// The .pre and .res files of a run.
class ResultStore {
 public:
  /// `files` are those of the model.
  ResultStore(const Options& options, const OutputFiles& files, Team& team);

  /// The resolution that an earlier `-pre` or `-solve` chose, for a run that names none.
  [[nodiscard]] std::string chosen_resolution();
  /// Writes the .pre file, for a later `-cal`. A run that solves only keeps an existing one up to date.
  void note_choice(const Resolution& resolution, std::size_t number);

  /// Takes the fingerprints, before the resolution can move the mesh.
  void prepare(const Resolution& resolution, const State& state);
  void require_writable() const;

  /// The first call of a run replaces the file, and the others add to it.
  void save(const State& state, std::size_t system, std::span<const Solution> solutions);
  /// Replaces the solutions of a system with the saved ones, and returns whether there were any.
  bool load(State& state, std::size_t system);
  /// Lets `save` add to the results that were loaded.
  void continue_file();

  [[nodiscard]] std::vector<std::string> paths() const;

 private:
  const std::vector<ResFile>& saved();

  const Options& options_;
  OutputFiles files_;
  std::string base_;
  Team& team_;
  ResHeader header_;
  std::string started_;  ///< the name of the file that this run has begun
  std::vector<ResFile> saved_;
};

}  // namespace resona
