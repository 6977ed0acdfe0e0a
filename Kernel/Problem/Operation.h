#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "Kernel/Base/Types.h"
#include "Kernel/Problem/Expr.h"

namespace resona {

struct Operation;

struct OperationList {
  std::vector<Operation> items;
};

/// The operations of a resolution. `system` is a place in the resolution's list of systems.
namespace op {

// Systems

struct Generate {
  std::size_t system = 0;
  bool jacobian = false;         ///< with the JacNL terms
  bool rhs_only = false;         ///< keeps the matrix
  bool cumulative = false;       ///< adds to what is there
  Regions regions{true};         ///< those to assemble
  bool split_frequency = false;  ///< see `Assembler::assemble`
};

struct GenerateSeparate {
  std::size_t system = 0;
};

/// Assembles the next of `count` right-hand sides, for EigenSolveAndExpand.
struct GenerateListOfRhs {
  std::size_t system = 0;
  std::size_t count = 0;
};

/// Combines the matrices of GenerateSeparate for the current time step, with the sources times `scale` if it is given.
struct Update {
  std::size_t system = 0;
  Expr scale;
};

/// Evaluates all of the system's constraints again, whichever group and type it names, as GetDP does.
struct UpdateConstraint {
  std::size_t system = 0;
};

struct Solve {
  std::size_t system = 0;
  std::optional<std::size_t> factors_of;  ///< the system whose last factorisation serves
};

struct SolveJac {
  std::size_t system = 0;
  bool again = false;
};

/// A Newton step, with the relaxation factor that gives the least residual.
struct SolveJacAdaptRelax {
  enum class Search { UntilWorse, All, Geometric };
  std::size_t system = 0;
  std::vector<double> factors;
  Search search = Search::UntilWorse;
};

/// SolveNL: Newton's method, to convergence.
struct SolveNonlinear {
  std::size_t system = 0;
};

struct EigenSolve {
  /// The responses to the right-hand sides of `source`, one at each angular frequency, rebuilt from the modes.
  struct Expansion {
    std::vector<double> frequencies;
    std::size_t source = 0;
  };
  struct Polynomial {
    std::vector<double> coefficients;  ///< from the highest power down
    SourcePosition position;
  };
  std::size_t system = 0;
  int count = 1;
  Complex target;
  Expr filter;
  std::vector<Polynomial> numerators, denominators;  ///< by Rational tag
  std::optional<Expansion> expansion;
};

// Solutions and vectors

struct InitSolution {
  std::size_t system = 0;
  bool first_value = false;  ///< InitSolution1
};

struct CreateSolution {
  std::size_t system = 0;
  std::optional<std::size_t> copy_of;
};

struct SaveSolution {
  std::size_t system = 0;
  bool all = false;
};

struct ReadSolution {
  std::size_t system = 0;
};

struct RemoveLastSolution {
  std::size_t system = 0;
};

struct TransferSolution {
  std::size_t system = 0;
};

/// A vector over the unknowns of a system: one of its own, one that was stored under a name, or a list of numbers.
struct VectorRef {
  enum class Kind { Solution, RightHandSide, Residual, Increment, Stored, List };
  Kind kind = Kind::Solution;
  std::string name;
};

struct CopyVector {
  std::size_t system = 0;
  VectorRef from, to;
  bool swap = false;
  std::string send_to_server;
};

/// sum = a x + b y, of stored vectors.
struct AddVector {
  Expr a, b;
  std::string x, y, sum;
};

struct ClearVectors {
  std::vector<std::string> names;  ///< all, if empty
};

/// x = A x.
struct Apply {
  std::size_t system = 0;
};

struct MultiplySolution {
  std::size_t system = 0;
  double factor = 1;
};

enum class Norm { L1, MeanL1, L2, MeanL2, Max };

struct GetNorm {
  std::size_t system = 0;
  VectorRef vector;
  Norm norm = Norm::L2;
  bool update_residual = false;
  std::string variable;
};

/// Adds the current time step's share to the Fourier transform at each frequency.
struct FourierTransform {
  std::size_t system = 0, destination = 0;
  std::vector<double> frequencies;
};

// Settings

struct Evaluate {
  std::vector<Expr> expressions;
};

struct SetClock {
  enum class Hand { Time, Step, Increment };
  Hand hand = Hand::Time;
  Expr value;
};

struct SetFrequency {
  std::size_t system = 0;
  Expr value;
};

struct SetExtrapolationOrder {
  int order = 0;
};

struct SetSolverOptions {
  std::string options;
};

// Control

struct Test {
  Expr condition;
  OperationList then, otherwise;
};

struct While {
  Expr condition;
  OperationList body;
};

/// For each frequency: SetFrequency, Generate, Solve, and the body.
struct FrequencySweep {
  std::size_t system = 0;
  std::vector<double> frequencies;
  OperationList body;
};

struct TimeLoop {
  double start = 0, end = 0;
  Expr increment;
  Expr theta;  ///< none for Newmark's scheme
  double beta = 0.25, gamma = 0.5;
  OperationList body;
};

/// A test of a loop: the norm of error / (absolute + relative |value|) is at most 1.
struct Criterion {
  enum class Of { Solution, Residual, NewResidual };
  std::size_t system = 0;
  std::optional<std::size_t> post_operation;  ///< whose values are watched, in place of the system
  double relative = 0, absolute = 0;
  Of of = Of::Solution;
  Norm norm = Norm::Max;
  SourcePosition position;
};

struct AdaptiveTimeLoop {
  double start = 0, end = 0;
  double first_increment = 0, least_increment = 0, most_increment = 0;
  bool gear = false;  ///< backward differences; otherwise Euler's implicit rule at order 1, and the trapezoidal at 2
  int highest_order = 1;
  std::vector<double> breakpoints;  ///< in increasing order, with `end`
  std::vector<Criterion> criteria;
  double target_ratio = 0.8;  ///< of the next step's error to its tolerance
  double most_factor = 2, factor_on_failure = 0.25;
  OperationList body, on_acceptance;
};

struct IterativeLoop {
  int iteration_limit = 1;
  double tolerance = 0;             ///< on the relative change that SolveJac makes, if there are no criteria
  std::vector<Criterion> criteria;  ///< of IterativeLoopN
  Expr relaxation;
  bool damp_growth = false;  ///< shortens a step that is longer than the last
  OperationList body;
};

struct Break {};
struct Exit {};

struct Fail {
  std::string message;
};

struct Warn {
  std::string message;
};

struct Sleep {
  Expr seconds;
};

/// An operation that has no effect on one rank, and whose meaning on several is not supported.
struct OnOneRank {
  std::string name;
};

// Meshes

struct ChangeOfCoordinates {
  Group nodes;
  Expr position;
};

/// Adds `factor` times the system's solution to the places of the nodes.
struct DeformMesh {
  std::size_t system = 0;
  std::vector<std::size_t> spaces;  ///< one of vectors, or those of the components
  std::string mesh;                 ///< NameOfMesh
  double factor = 1;
  std::optional<Group> nodes;
};

struct MeshMovingBand {
  Group band;
  bool first = false;  ///< InitMovingBand2D
};

// The world outside

struct PrintValues {
  std::vector<Expr> expressions;
  std::optional<std::string> format;
  std::string file;
};

/// Writes the matrices and vectors of a system as Octave scripts.
struct PrintSystem {
  std::size_t system = 0;
  std::string name;
};

struct RunPostOperation {
  std::size_t post_operation = 0;
};

struct CreateDirectory {
  std::string path;
};

struct DeleteFile {
  std::string path;
};

struct RenameFile {
  std::string from, to;
};

struct SystemCommand {
  std::string command;
};

/// A file's name, or a format that makes one of `number`.
struct FileName {
  std::string text;
  Expr number;
};

struct ReadViews {
  FileName file;
  std::optional<int> tag;
};

struct ClearViews {};

struct ReadTable {
  FileName file;
  std::string table;
};

}  // namespace op

struct Operation {
  using Kind =
      std::variant<op::Generate, op::GenerateSeparate, op::GenerateListOfRhs, op::Update, op::UpdateConstraint,
                   op::Solve, op::SolveJac, op::SolveJacAdaptRelax, op::EigenSolve, op::InitSolution,
                   op::CreateSolution, op::SaveSolution, op::ReadSolution, op::RemoveLastSolution, op::TransferSolution,
                   op::CopyVector, op::AddVector, op::ClearVectors, op::Apply, op::MultiplySolution, op::GetNorm,
                   op::FourierTransform, op::Evaluate, op::SetClock, op::SetFrequency, op::SetExtrapolationOrder,
                   op::SetSolverOptions, op::Test, op::While, op::TimeLoop, op::IterativeLoop, op::Break, op::Exit,
                   op::Fail, op::Warn, op::Sleep, op::OnOneRank, op::ChangeOfCoordinates, op::MeshMovingBand,
                   op::PrintValues, op::PrintSystem, op::RunPostOperation, op::CreateDirectory, op::DeleteFile,
                   op::RenameFile, op::SystemCommand, op::ReadViews, op::ClearViews, op::ReadTable, op::SolveNonlinear,
                   op::AdaptiveTimeLoop, op::DeformMesh, op::FrequencySweep>;
  Kind kind;
  SourcePosition position;
};

/// Calls `visit` on each operation, and then on those in its bodies.
template <class Visitor>
void for_each_operation(const OperationList& list, const Visitor& visit) {
  for (const Operation& operation : list.items) {
    visit(operation);
    if (const auto* test = std::get_if<op::Test>(&operation.kind)) {
      for_each_operation(test->then, visit);
      for_each_operation(test->otherwise, visit);
    }
    if (const auto* loop = std::get_if<op::AdaptiveTimeLoop>(&operation.kind)) {
      for_each_operation(loop->body, visit);
      for_each_operation(loop->on_acceptance, visit);
    }
    if (const auto* loop = std::get_if<op::While>(&operation.kind)) for_each_operation(loop->body, visit);
    if (const auto* loop = std::get_if<op::FrequencySweep>(&operation.kind)) for_each_operation(loop->body, visit);
    if (const auto* loop = std::get_if<op::TimeLoop>(&operation.kind)) for_each_operation(loop->body, visit);
    if (const auto* loop = std::get_if<op::IterativeLoop>(&operation.kind)) for_each_operation(loop->body, visit);
  }
}

}  // namespace resona
