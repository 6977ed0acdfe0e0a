#pragma once

#include <deque>
#include <map>

#include "Kernel/Problem/Operation.h"
#include "Kernel/Resolution/Equations.h"
#include "Kernel/Resolution/ModalExpansion.h"
#include "Kernel/Resolution/Simulation.h"
#include "Kernel/Space/MovingBandMesher.h"

namespace resona {

/// A resolution within a run, and where its systems are among those of the state.
struct Act {
  const Resolution* resolution;
  std::size_t first_system;
  std::vector<std::size_t> served;  ///< the systems whose constraints wait on it
};

/// What the operations of a resolution read and change.
struct Run {
  enum class Flow { Next, Break, Exit };

  Services services;
  SimulationSettings settings;
  State state;
  std::vector<int> cell_ranks;
  std::deque<Equations> systems;  ///< as in the state
  std::vector<Act> acts;          ///< in the order in which they run
  const Act* act = nullptr;       ///< the one that is running

  Flow flow = Flow::Next;
  const Operation* operation = nullptr;  ///< the one that started last
  SourcePosition position;               ///< of that
  std::optional<std::size_t> last_system;
  TimeScheme scheme;
  int extrapolation_order = 0;
  bool resuming = false;  ///< until a time loop has found steps left to do
  int loop_depth = 0;
  SearchSubstitute search_substitute;
  bool stops_at_eigen_solve = false;
  std::optional<PendingEigenSolve> stop;   ///< the one at which it has stopped
  std::vector<ModalExpansion> expansions;  ///< of the last EigenSolve of each system, if the model may ask for shares

  /// The state of the innermost IterativeLoop.
  struct Iteration {
    double change = 0, last_change = 0;
    bool damp_growth = false;
  } iteration;

  /// A step that an adaptive time loop is trying.
  struct Trial {
    std::optional<std::string> failure;
  };
  std::optional<Trial> trial;

  std::map<std::string, Vector> vectors;  ///< in the order of lists, since they may pass from one system to another
  std::map<std::string, std::vector<double>> lists;  ///< the constant lists that a copy has overwritten
  std::map<std::string, MovingBandMesher> bands;

  /// The place in the state of one of the running resolution's systems.
  [[nodiscard]] std::size_t index_of(std::size_t system) const { return act->first_system + system; }
  [[nodiscard]] Equations& equations(std::size_t system) { return systems[index_of(system)]; }
  /// The value of an operation's argument. All ranks take that of the first: one that reads a timer or the rank would
  /// otherwise send them different ways, and leave them waiting for each other.
  [[nodiscard]] double number(const Expr& expression);
  /// As in GetDP, arguments take the arithmetic and the frequency of the system that an operation last named.
  [[nodiscard]] Scope scope() const { return {.system = last_system}; }
  /// Before any system is named, and after a post-operation, arithmetic is complex if that of some system is.
  void forget_last_system() {
    last_system.reset();
    for (std::size_t system = 0; system < act->resolution->systems.size(); ++system) {
      if (system == 0 || act->resolution->systems[system].complex) last_system = index_of(system);
    }
  }
  /// Progress shows by default outside loops, and from `-v 4` inside them.
  void tell(std::string_view line) { state.reporter.message(loop_depth ? Verbosity::Detail : Verbosity::Result, line); }
  /// Warns that a non-linear solve has failed, unless that only makes a time loop try a shorter step.
  void report_divergence(const SourcePosition& place, const std::string& text);
  /// Adds a point to a curve that a front end can plot, such as "Residual".
  void publish(const std::string& name, double value);
};

/// Runs operations until one of them changes the flow. An error gets the position of its operation.
void execute(const OperationList& operations, Run& run);

/// Runs one turn of a loop, and returns whether the loop may go on.
bool run_turn(const OperationList& body, Run& run);

/// Makes a table of the state from pairs of a tag and a value.
void store_table(const std::string& name, std::span<const double> pairs, State& state);
double norm_of(std::span<const Complex> values, op::Norm norm);
/// Keeps enough steps for the time schemes, the extrapolation, and any reasonable `{u}[n]`.
void drop_old_steps(Run& run);
/// Follows a change of the mesh.
void forget_geometry(Run& run);

// SystemOperations.cpp
void execute(const op::Generate& operation, Run& run);
void execute(const op::GenerateSeparate& operation, Run& run);
void execute(const op::GenerateListOfRhs& operation, Run& run);
void execute(const op::Update& operation, Run& run);
void execute(const op::UpdateConstraint& operation, Run& run);
void execute(const op::Solve& operation, Run& run);
void execute(const op::SolveJac& operation, Run& run);
void execute(const op::SolveJacAdaptRelax& operation, Run& run);
void execute(const op::SolveNonlinear& operation, Run& run);
void execute(const op::SetFrequency& operation, Run& run);
void execute(const op::ChangeOfCoordinates& operation, Run& run);
void execute(const op::MeshMovingBand& operation, Run& run);

// FrequencySweep.cpp
void execute(const op::FrequencySweep& operation, Run& run);
/// Whether it reads the solver's $Omega or $Lambda, itself or through a function.
bool names_omega(const Expr& expression, const State& state);
/// Constraints that name `$Omega` follow.
void set_frequency(std::size_t system, double frequency, Run& run);
/// Follows a solve: finds what each mode adds to the response, if the model may ask for that.
void share_among_modes(std::size_t system, Run& run);

// DeformMesh.cpp
void execute(const op::DeformMesh& operation, Run& run);

// AdaptiveLoop.cpp
void execute(const op::AdaptiveTimeLoop& operation, Run& run);

// EigenSolve.cpp
void execute(const op::EigenSolve& operation, Run& run);

// VectorOperations.cpp
void execute(const op::InitSolution& operation, Run& run);
void execute(const op::CreateSolution& operation, Run& run);
void execute(const op::RemoveLastSolution& operation, Run& run);
void execute(const op::TransferSolution& operation, Run& run);
void execute(const op::CopyVector& operation, Run& run);
void execute(const op::AddVector& operation, Run& run);
void execute(const op::ClearVectors& operation, Run& run);
void execute(const op::Apply& operation, Run& run);
void execute(const op::MultiplySolution& operation, Run& run);
void execute(const op::GetNorm& operation, Run& run);
void execute(const op::FourierTransform& operation, Run& run);

// Control.cpp
void execute(const op::Evaluate& operation, Run& run);
void execute(const op::SetClock& operation, Run& run);
void execute(const op::SetExtrapolationOrder& operation, Run& run);
void execute(const op::SetSolverOptions& operation, Run& run);
void execute(const op::Test& operation, Run& run);
void execute(const op::While& operation, Run& run);
void execute(const op::TimeLoop& operation, Run& run);
void execute(const op::IterativeLoop& operation, Run& run);
void execute(const op::Break& operation, Run& run);
void execute(const op::Exit& operation, Run& run);
void execute(const op::Fail& operation, Run& run);
void execute(const op::Warn& operation, Run& run);
void execute(const op::Sleep& operation, Run& run);
void execute(const op::OnOneRank& operation, Run& run);

// HostOperations.cpp
void execute(const op::SaveSolution& operation, Run& run);
void execute(const op::ReadSolution& operation, Run& run);
void execute(const op::PrintValues& operation, Run& run);
void execute(const op::PrintSystem& operation, Run& run);
void execute(const op::RunPostOperation& operation, Run& run);
void execute(const op::CreateDirectory& operation, Run& run);
void execute(const op::DeleteFile& operation, Run& run);
void execute(const op::RenameFile& operation, Run& run);
void execute(const op::SystemCommand& operation, Run& run);
void execute(const op::ReadViews& operation, Run& run);
void execute(const op::ClearViews& operation, Run& run);
void execute(const op::ReadTable& operation, Run& run);

}  // namespace resona
