// The table of a resolution's operations.
#include "Parser/Bind/Operations.h"

#include <algorithm>
#include <cmath>

namespace resona {
namespace {

using OperationKind = Operation::Kind;
using Text = const OperationText&;
using Vector = op::VectorRef::Kind;
using syntax::any_count;

struct Form {
  std::string_view name;
  std::size_t least, most;  ///< arguments
  OperationKind (*bind)(Text);
  std::size_t least_blocks = 0, most_blocks = 0;
};

OperationKind generate(Text t) {
  op::Generate operation{t.system(), t.says("Jac"), t.says("RHS") || t.says("RightHandSide"), t.says("Cumulative")};
  if (t.has(1)) operation.regions = t.binder.group(t.arguments[1]).regions;
  return operation;
}

OperationKind update_constraint(Text t) {
  if (t.has(1)) t.binder.group(t.arguments[1]);  // for its faults
  return op::UpdateConstraint{t.system()};
}

OperationKind adapt_relaxation(Text t) {
  const int search = t.integer(2, 0);
  if (search > 2) throw Error(t.arguments[2].position, "the kind of search is 0, 1 or 2");
  const std::vector<double> factors = t.binder.numbers(t.arguments[1]);
  if (factors.empty()) throw Error(t.arguments[1].position, "the list of relaxation factors is empty");
  return op::SolveJacAdaptRelax{t.system(), factors, static_cast<op::SolveJacAdaptRelax::Search>(search)};
}

OperationKind create_solution(Text t) {
  op::CreateSolution operation{t.system()};
  if (t.has(1) && t.number(1) >= 0) operation.copy_of = t.integer(1, 0);
  return operation;
}

OperationKind transfer_solution(Text t) {
  if (t.resolution.systems[t.system()].destination.empty()) {
    throw Error(t.arguments[0].position, "this system has no DestinationSystem");
  }
  return op::TransferSolution{t.system()};
}

/// A system that must be complex.
std::size_t complex_system(Text t, std::size_t i) {
  if (t.resolution.systems[t.system(i)].complex) return t.system(i);
  throw Error(t.arguments[i].position, t.entry.key + " needs a system of Type Complex here");
}

OperationKind frequency_sweep(Text t) {
  op::FrequencySweep operation{complex_system(t, 0), t.binder.numbers(t.arguments[1]), t.body()};
  if (operation.frequencies.empty()) throw Error(t.arguments[1].position, "the list of frequencies is empty");
  if (!std::ranges::all_of(operation.frequencies, [](double frequency) { return std::isfinite(frequency); })) {
    throw Error(t.arguments[1].position, "a frequency of this list is not finite");
  }
  return operation;
}

template <Vector From, Vector To>
OperationKind move_vector(Text t) {
  return op::CopyVector{t.system(), {From}, {To}, t.says("Swap")};
}

OperationKind clear_vectors(Text t) {
  op::ClearVectors operation;
  for (const syntax::Node& names : t.arguments)
    std::ranges::copy(t.binder.texts(names), back_inserter(operation.names));
  return operation;
}

OperationKind evaluate_all(Text t) {
  op::Evaluate operation;
  for (std::size_t i = 0; t.has(i); ++i) operation.expressions.push_back(t.expression(i));
  return operation;
}

template <op::SetClock::Hand Hand>
OperationKind set_clock(Text t) {
  return op::SetClock{Hand, t.expression(0)};
}

OperationKind moving_band(Text t) {
  Group band = t.binder.group(t.arguments[0]);
  if (!band.band) throw Error(t.arguments[0].position, "this group is no MovingBand2D");
  return op::MeshMovingBand{std::move(band), t.says("Init")};
}

OperationKind change_coordinates(Text t) {
  Group nodes = t.binder.group(t.arguments[0]);
  if (nodes.kind != GroupKind::NodesOf) throw Error(t.arguments[0].position, "this group must be NodesOf[...]");
  return op::ChangeOfCoordinates{std::move(nodes), t.expression(1)};
}

OperationKind read_views(Text t) {
  if (t.has(1) && t.arguments[1].kind == syntax::Kind::Variable) return op::ReadViews{{t.text(0), t.expression(1)}};
  op::ReadViews operation{{t.text(0), t.expression(2)}};
  if (t.has(1) && t.number(1) >= 0) operation.tag = t.integer(1, 0);
  return operation;
}

OperationKind post_operation(Text t) {
  return op::RunPostOperation{t.binder.object(ObjectKind::PostOperation, t.arguments[0])};
}

/// Ranks run every operation together and hold the same variables and views, so there is nothing to wait for or send.
OperationKind in_step_already(Text /*text*/) {
  return op::Evaluate{};
}

OperationKind on_one_rank(Text t) {
  return op::OnOneRank{t.entry.key};
}

// clang-format off
constexpr Form forms[] = {
    {"Generate", 1, 1, generate}, {"GenerateCumulative", 1, 1, generate},
    {"GenerateJac", 1, 1, generate}, {"GenerateJacCumulative", 1, 1, generate},
    {"GenerateRHS", 1, 1, generate}, {"GenerateRHSCumulative", 1, 1, generate},
    {"GenerateRightHandSide", 1, 1, generate}, {"GenerateRightHandSideCumulative", 1, 1, generate},
    {"GenerateGroup", 2, 2, generate}, {"GenerateGroupCumulative", 2, 2, generate},
    {"GenerateJacGroup", 2, 2, generate}, {"GenerateJacGroupCumulative", 2, 2, generate},
    {"GenerateRHSGroup", 2, 2, generate}, {"GenerateRHSGroupCumulative", 2, 2, generate},
    {"GenerateRightHandSideGroup", 2, 2, generate}, {"GenerateRightHandSideGroupCumulative", 2, 2, generate},
    {"GenerateSeparate", 1, 1, [](Text t) -> OperationKind { return op::GenerateSeparate{t.system()}; }},
    {"GenerateListOfRHS", 3, 3, [](Text t) -> OperationKind {
       return op::GenerateListOfRhs{t.system(), static_cast<std::size_t>(t.integer(2, 1))};
     }},
    {"Update", 1, 2, [](Text t) -> OperationKind { return op::Update{t.system(), t.expression(1)}; }},
    {"UpdateConstraint", 1, 3, update_constraint},
    {"Solve", 1, 1, [](Text t) -> OperationKind { return op::Solve{t.system()}; }},
    {"SolveAgain", 1, 1, [](Text t) -> OperationKind { return op::Solve{t.system(), t.system()}; }},
    {"SolveAgainWithOther", 2, 2, [](Text t) -> OperationKind { return op::Solve{t.system(), t.system(1)}; }},
    {"SolveJac", 1, 1, [](Text t) -> OperationKind { return op::SolveJac{t.system()}; }},
    {"SolveJacAgain", 1, 1, [](Text t) -> OperationKind { return op::SolveJac{t.system(), true}; }},
    {"SolveJac_AdaptRelax", 3, 3, adapt_relaxation},
    {"SolveNL", 1, 1, [](Text t) -> OperationKind { return op::SolveNonlinear{t.system()}; }},
    {"EigenSolve", 4, 7, bind_eigen_solve},
    {"EigenSolveAndExpand", 8, any_count, bind_eigen_expansion},

    {"InitSolution", 1, 1, [](Text t) -> OperationKind { return op::InitSolution{t.system()}; }},
    {"InitSolution1", 1, 1, [](Text t) -> OperationKind { return op::InitSolution{t.system(), true}; }},
    {"CreateSolution", 1, 2, create_solution},
    {"SaveSolution", 1, 1, [](Text t) -> OperationKind { return op::SaveSolution{t.system()}; }},
    {"SaveSolutions", 1, 1, [](Text t) -> OperationKind { return op::SaveSolution{t.system(), true}; }},
    {"ReadSolution", 1, 1, [](Text t) -> OperationKind { return op::ReadSolution{t.system()}; }},
    {"RemoveLastSolution", 1, 1, [](Text t) -> OperationKind { return op::RemoveLastSolution{t.system()}; }},
    {"TransferSolution", 1, 1, transfer_solution},
    {"CopySolution", 2, 3, bind_copy}, {"CopyRHS", 2, 3, bind_copy}, {"CopyRightHandSide", 2, 3, bind_copy},
    {"CopyResidual", 2, 3, bind_copy}, {"CopyIncrement", 2, 3, bind_copy},
    {"SetRHSAsSolution", 1, 1, move_vector<Vector::RightHandSide, Vector::Solution>},
    {"SetRightHandSideAsSolution", 1, 1, move_vector<Vector::RightHandSide, Vector::Solution>},
    {"SetSolutionAsRHS", 1, 1, move_vector<Vector::Solution, Vector::RightHandSide>},
    {"SetSolutionAsRightHandSide", 1, 1, move_vector<Vector::Solution, Vector::RightHandSide>},
    {"SetIncrementAsSolution", 1, 1, move_vector<Vector::Increment, Vector::Solution>},
    {"SwapSolutionAndRHS", 1, 1, move_vector<Vector::Solution, Vector::RightHandSide>},
    {"SwapSolutionAndRightHandSide", 1, 1, move_vector<Vector::Solution, Vector::RightHandSide>},
    {"SwapSolutionAndResidual", 1, 1, move_vector<Vector::Solution, Vector::Residual>},
    {"AddVector", 6, 6, [](Text t) -> OperationKind {
       return op::AddVector{t.expression(1), t.expression(3), t.text(2), t.text(4), t.text(5)};
     }},
    {"ClearVectors", 0, any_count, clear_vectors},
    {"Apply", 1, 1, [](Text t) -> OperationKind { return op::Apply{t.system()}; }},
    {"MultiplySolution", 2, 2, [](Text t) -> OperationKind { return op::MultiplySolution{t.system(), t.number(1)}; }},
    {"GetResidual", 2, 3, bind_norm}, {"GetNormResidual", 2, 3, bind_norm}, {"GetNormSolution", 2, 3, bind_norm},
    {"GetNormRHS", 2, 3, bind_norm}, {"GetNormRightHandSide", 2, 3, bind_norm}, {"GetNormIncrement", 2, 3, bind_norm},
    {"FourierTransform", 3, 3, [](Text t) -> OperationKind {
       return op::FourierTransform{t.system(), complex_system(t, 1), t.binder.numbers(t.arguments[2])};
     }},

    {"Evaluate", 1, any_count, evaluate_all},
    {"SetTime", 1, 1, set_clock<op::SetClock::Hand::Time>},
    {"SetTimeStep", 1, 1, set_clock<op::SetClock::Hand::Step>},
    {"SetDTime", 1, 1, set_clock<op::SetClock::Hand::Increment>},
    {"SetFrequency", 2, 2, [](Text t) -> OperationKind { return op::SetFrequency{complex_system(t, 0), t.expression(1)}; }},
    {"SetExtrapolationOrder", 1, 1, [](Text t) -> OperationKind { return op::SetExtrapolationOrder{t.integer(0, 0)}; }},
    {"SetGlobalSolverOptions", 1, 1, [](Text t) -> OperationKind { return op::SetSolverOptions{t.text(0)}; }},

    {"Test", 1, 1, [](Text t) -> OperationKind { return op::Test{t.expression(0), t.body(0), t.body(1)}; }, 1, 2},
    {"While", 1, 1, [](Text t) -> OperationKind { return op::While{t.expression(0), t.body()}; }, 1, 1},
    {"FrequencySweep", 2, 2, frequency_sweep, 0, 1},
    {"TimeLoopTheta", 4, 4, bind_time_loop, 1, 1}, {"TimeLoopNewmark", 5, 5, bind_time_loop, 1, 1},
    {"TimeLoopAdaptive", 8, 11, bind_adaptive_time_loop, 2, 2},
    {"IterativeLoop", 3, 4, bind_iterative_loop, 1, 1},
    {"IterativeLoopN", 3, any_count, bind_iterative_loop_with_criteria, 1, 1},
    {"Break", 0, 0, [](Text) -> OperationKind { return op::Break{}; }},
    {"Exit", 0, 0, [](Text) -> OperationKind { return op::Exit{}; }},
    {"Error", 1, 1, [](Text t) -> OperationKind { return op::Fail{t.text(0)}; }},
    {"Warning", 1, 1, [](Text t) -> OperationKind { return op::Warn{t.text(0)}; }},
    {"Sleep", 1, 1, [](Text t) -> OperationKind { return op::Sleep{t.expression(0)}; }},
    {"Barrier", 0, 0, in_step_already}, {"MPI_Barrier", 0, 0, in_step_already},
    {"SetCommWorld", 0, 0, in_step_already}, {"MPI_SetCommWorld", 0, 0, in_step_already},
    {"SetCommSelf", 0, 0, on_one_rank}, {"MPI_SetCommSelf", 0, 0, on_one_rank},
    {"BroadcastFields", 0, any_count, on_one_rank}, {"MPI_BroadcastFields", 0, any_count, on_one_rank},
    {"BroadcastVariables", 0, any_count, on_one_rank}, {"MPI_BroadcastVariables", 0, any_count, on_one_rank},

    {"ChangeOfCoordinates", 2, 4, change_coordinates},
    {"DeformMesh", 2, 5, bind_deform_mesh}, {"DeformeMesh", 2, 5, bind_deform_mesh},
    {"InitMovingBand2D", 1, 1, moving_band}, {"MeshMovingBand2D", 1, 1, moving_band},

    {"Print", 1, any_count, bind_print},
    {"PostOperation", 1, 1, post_operation},
    {"CreateDir", 1, 1, [](Text t) -> OperationKind { return op::CreateDirectory{t.text(0)}; }},
    {"CreateDirectory", 1, 1, [](Text t) -> OperationKind { return op::CreateDirectory{t.text(0)}; }},
    {"DeleteFile", 1, 1, [](Text t) -> OperationKind { return op::DeleteFile{t.text(0)}; }},
    {"RenameFile", 2, 2, [](Text t) -> OperationKind { return op::RenameFile{t.text(0), t.text(1)}; }},
    {"SystemCommand", 1, 1, [](Text t) -> OperationKind { return op::SystemCommand{t.text(0)}; }},
    {"GmshRead", 1, 3, read_views}, {"GmshMerge", 1, 3, read_views}, {"GmshOpen", 1, 3, read_views},
    {"GmshClearAll", 0, 0, [](Text) -> OperationKind { return op::ClearViews{}; }},
    {"ReadTable", 2, 3, [](Text t) -> OperationKind { return op::ReadTable{{t.text(0), t.expression(2)}, t.text(1)}; }},
};

/// GetDP's other operations.
constexpr std::string_view unsupported[] = {
    "AddCorrection", "AddMHMoving", "AddOppositeFullSolution", "CheckVariables", "ClearVariables",
    "CopyDegreesOfFreedom", "CopyDofs", "Debug", "DofsFrequencySpectrum", "EigenSolveJac",
    "FourierTransformJ", "GatherVariables", "GenerateMHMoving", "GenerateMHMovingSeparate", "GenerateOnly",
    "GenerateOnlyJac", "GmshWrite", "InitCorrection", "IterativeLinearSolver", "IterativeTimeReduction", "Lanczos",
    "MPI_GatherVariables", "MPI_ScatterVariables", "OptimizerFinalize", "OptimizerInitialize", "OptimizerUpdate",
    "SaveMesh", "SaveSolutionExtendedMH", "SaveSolutionMHtoTime", "SaveSolutionWithEntityNum", "ScatterVariables",
    "SelectCorrection", "SetCurrentSystem", "TimeLoopRungeKutta", "Write",
};
// clang-format on

/// Rewrites `IterativeLoop { NbrMaxIteration 9; ...; Operation {...} }`, and the like for time loops, in the usual
/// form.
syntax::Entry with_arguments(const syntax::Entry& entry) {
  const auto rewrite = [&](std::initializer_list<std::string_view> keys, std::size_t required) {
    const Fields fields(entry.block(), "this loop", keys);
    syntax::Entry usual{
        entry.key, std::vector<syntax::Node>(), {}, {fields.require("Operation").block()}, entry.position};
    for (std::size_t k = 1; k < keys.size(); ++k) {
      const syntax::Entry* argument = k <= required ? &fields.require(data(keys)[k]) : fields.find(data(keys)[k]);
      if (argument) usual.arguments->push_back(argument->value());
    }
    return usual;
  };
  if (entry.key == "TimeLoopTheta") return rewrite({"Operation", "Time0", "TimeMax", "DTime", "Theta"}, 4);
  if (entry.key == "TimeLoopNewmark") return rewrite({"Operation", "Time0", "TimeMax", "DTime", "Beta", "Gamma"}, 5);
  return rewrite({"Operation", "NbrMaxIteration", "Criterion", "RelaxationFactor", "Flag"}, 3);
}

Operation bind_operation(Binder& binder, const Resolution& resolution, const syntax::Entry& entry) {
  if (std::ranges::count(unsupported, entry.key)) {
    throw Unsupported(entry.position, "the operation " + entry.key + " is not supported");
  }
  const Form& form = look_up(forms, entry.key, entry.position, "operation");
  if (!entry.arguments && (form.bind == bind_time_loop || form.bind == bind_iterative_loop)) {
    return bind_operation(binder, resolution, with_arguments(entry));
  }
  if (entry.key.ends_with("BroadcastVariables") && !entry.values.empty() && entry.arguments) {
    // The lists after the brackets name ranks, which all hold the same variables.
    return bind_operation(binder, resolution, {entry.key, entry.arguments, {}, entry.blocks, entry.position});
  }
  const auto& arguments = entry.expect_arguments(form.least, form.most, form.least_blocks, form.most_blocks);
  return {form.bind({binder, resolution, entry, arguments}), entry.position};
}

}  // namespace

std::vector<std::string> operation_names() {
  std::vector<std::string> names;
  for (const Form& form : forms) names.emplace_back(form.name);
  return names;
}

OperationList OperationText::body(std::size_t block) const {
  OperationList list;
  if (block < entry.blocks.size()) bind_operations(binder, resolution, entry.blocks[block], list);
  return list;
}

void bind_operations(Binder& binder, const Resolution& resolution, const syntax::Block& block, OperationList& list) {
  for (const syntax::Entry& entry : block.entries) list.items.push_back(bind_operation(binder, resolution, entry));
}

}  // namespace resona
