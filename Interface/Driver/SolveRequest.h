#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "Kernel/Spectrum/SearchRequest.h"

namespace resona {

struct SampleSites;

/// Solves again with one constant changed, and labels the modes that move. Without a name, does not.
struct Stability {
  std::string name;
  double value = 0;
  double threshold = 0.01;       ///< of the drift, relative to |omega|
  std::optional<bool> remeshes;  ///< whether the constant shapes the mesh; found out if it is not given
};

/// How modes are told apart, and what is kept of their fields.
struct Sorting {
  std::string pml_group;
  std::optional<double> pml_threshold;  ///< if given, the share of the field in the group decides
  Stability stability;
  std::size_t pictures = 0;                  ///< at most so many modes are drawn
  std::shared_ptr<const SampleSites> sites;  ///< if given, modes get the signatures by which bands are followed
};

/// What is asked about the error of discretisation.
struct Accuracy {
  bool estimates = false;           ///< gives each mode its error
  std::optional<double> tolerance;  ///< refines until the wanted modes have less
  double seconds = 600;             ///< after which no further refinement starts
  bool is_declined = false;         ///< the estimate that the model declares is not made

  [[nodiscard]] bool has_errors() const { return estimates || tolerance; }
};

/// The constants for which each mode gets d omega over d constant, as a figure.
struct Derivatives {
  std::vector<std::string> names;
  bool allows_idle = false;  ///< one that changes nothing gives a warning and zeros, in place of an error
};

/// A target and a region that take the model's declarations to understand.
struct StatedSearch {
  std::optional<Complex> target;  ///< in rad/s
  /// The ends of Re omega, and those of Im omega unless they are to follow from the model's Region.
  std::vector<double> region;
  bool region_has_unit = false;  ///< it is in rad/s, and not in the model's unit
};

/// What a request has from the block Modes of its resolution.
struct Declared {
  bool has_block = false;
  bool pml = false, error = false;     ///< whether they come from there alone
  std::optional<std::size_t> figures;  ///< the post-operation
  std::vector<std::string> unprinted;
};

/// What is asked of a model. What it leaves open, the block Modes of the resolution settles.
struct SolveRequest {
  /// By name, or as "#2". Without one, the front end's choice, or else the first.
  std::string resolution;
  /// In place of that, the resolution that `Model::prepare` noted, or that the saved results came from.
  bool saved_choice = false;
  /// Checked before the long work, and run after it. An empty list stands for the default choice.
  std::optional<std::vector<std::string>> post_operations;
  SearchRequest search;  ///< for each EigenSolve
  StatedSearch stated;   ///< wins over `search`
  /// Of the constant that changes from solve to solve, if it takes unequal steps. It only makes searches start better.
  std::optional<double> parameter;
  Sorting sorting;
  Accuracy accuracy;
  Derivatives derivatives;
  bool restart = false;       ///< a time loop goes on from its last saved step
  bool keeps_history = true;  ///< false lets a time loop drop the steps that neither it nor a post-operation reads
  std::optional<Declared> declared;  ///< set by `with_declarations`. One that is set before keeps them out

  /// Whether modes get columns once the resolution has ended, from their partners.
  [[nodiscard]] bool replays() const { return accuracy.has_errors() || !derivatives.names.empty(); }
  /// Whether the modes are printed only once, after the post-operations.
  [[nodiscard]] bool prints_once() const { return declared && declared->has_block; }
  [[nodiscard]] bool has_posts() const { return post_operations || (declared && declared->figures); }
};

}  // namespace resona
