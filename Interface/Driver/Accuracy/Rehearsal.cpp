#include "Interface/Driver/Accuracy/Rehearsal.h"

#include <algorithm>

#include "Interface/Driver/Accuracy/ErrorCheck.h"
#include "Interface/Driver/Accuracy/Shape.h"
#include "Interface/Driver/Modes/ModeSorter.h"
#include "Interface/Meshing/RefinedFit.h"

namespace resona {
namespace {

/// Of the tolerance, what the gaps between the cells and a curved geometry may take.
constexpr double share_of_the_shape = 0.1;

double unknowns_of(const State& state) {
  double sum = 0;
  for (const SystemState& system : state.systems) sum += system.dofs->unknown_count();
  return sum;
}

/// The relative change in the plane of targets for one of omega.
double stretch_of(EigenProblem::Kind kind) {
  return kind == EigenProblem::Kind::Linear ? 2 : 1;
}

/// With each side moved out by this share of the largest modulus on it.
spectral::Box widened_by_share(const spectral::Box& box, double share) {
  const double re = std::max(std::abs(box.re_min), std::abs(box.re_max));
  const double im = std::max(std::abs(box.im_min), std::abs(box.im_max));
  return {box.re_min - share * std::hypot(box.re_min, im), box.re_max + share * std::hypot(box.re_max, im),
          box.im_min - share * std::hypot(box.im_min, re), box.im_max + share * std::hypot(box.im_max, re)};
}

}  // namespace

int first_degree(const Problem& problem, const Resolution& resolution) {
  constexpr int least = 2;  // with one more, the coefficients show how smooth a field is
  return std::max(least, highest_degree_in(problem, resolution, 1));
}

Rehearsal::Rehearsal(Job& job, const SolveRequest& request)
    : quiet_(job.context().reporter, Relay::Passes::Details),
      context_(job.context().with(quiet_).with(server_)),
      request_{.resolution = job.resolution().name,
               .search = request.search,
               .sorting = {request.sorting.pml_group, request.sorting.pml_threshold},
               .accuracy = request.accuracy,
               .keeps_history = false},
      degree_(first_degree(job.model().parsed.problem, job.resolution())),
      model_(job.model().raised({degree_}, false)),
      layer_(pml_regions(model_->parsed.problem, request.sorting.pml_group)),
      shape_tolerance_(share_of_the_shape * request.accuracy.tolerance.value()),
      root_(domain_within(job.domain(), shape_tolerance_, job.context().reporter)) {
  if (!root_) root_ = std::make_shared<Domain>(job.domain());
  server_.record(&job.context().server);
  sketcher_.set_sites(job.domain().mesh, layer_, degree_ + 1);
}

HpMesh Rehearsal::first_mesh() const {
  HpMesh mesh{RefinedMesh(root_->mesh)};
  mesh.added_degrees.resize(mesh.cells.skeleton().nodes.size());
  return mesh;
}

// Straight cells have as many, and are quicker to make.
double Rehearsal::count_unknowns(const HpMesh& mesh) const {
  Job job(model_, request_.resolution, std::make_shared<Domain>(mesh.cells.mesh(1, mesh.added_degrees)), request_,
          context_);
  return unknowns_of(job.state());
}

std::shared_ptr<Domain> Rehearsal::domain_of(const HpMesh& mesh) {
  const Stage stage(quiet_, "refinement");
  FittedMesh fitted{mesh.cells.mesh(mesh.cells.exact_order(), mesh.added_degrees)};
  const bool needs_fit = error_of_shape(*root_) > shape_tolerance_;
  if (needs_fit)
    fitted = fit_refined_mesh(std::move(fitted.mesh), mesh.cells, root_->curved_sides, root_->source.value(), quiet_);
  auto domain = std::make_shared<Domain>(std::move(fitted.mesh));
  domain->curved_sides = std::move(fitted.sides);
  domain->refinement = {mesh.cells, root_->source};
  domain->inherited_error = needs_fit ? 0 : error_of_shape(*root_);
  return domain;
}

void Rehearsal::sign(const ModeSet& found, State& state, std::span<FoundMode> modes) {
  const Stage stage(quiet_, "sorting modes");
  std::vector<std::size_t> solutions;
  for (const Mode& mode : found.modes) {
    if (mode.solution) solutions.push_back(*mode.solution);
  }
  std::vector<Signature> sketches =
      sketcher_.sketch_twin(state.mesh, layer_, ModeFields(state, found.system, solutions));
  for (std::size_t k = 0; k < sketches.size(); ++k) modes[k].signature = std::move(sketches[k]);
}

AdaptiveStep Rehearsal::solve(const HpMesh& mesh, double margin) {
  AdaptiveStep step{domain_of(mesh), request_.search.further_targets};
  Job job(model_, request_.resolution, step.domain, request_, context_);
  spectral::SearchRegion asked;
  const auto search = [&](const SearchTask& task) {
    const spectral::SearchOptions options = spectral::settle_search(task.problem.kind, task.request, task.search);
    asked = options.region;
    SearchRequest wider = task.search;
    if (options.all) {
      wider.omega_region.reset();
      wider.region = {widened_by_share(asked.bounds(), stretch_of(task.problem.kind) * margin)};
    }
    return EigenSolver(context_.backend, quiet_).solve(task.problem, task.request, wider);
  };
  ModeSorter sorter(context_);
  sorter.begin(request_);
  ErrorCheck check;
  ModeList list;
  std::vector<double> distances;  // [mode], from its region
  const auto observe = [&](const ModeSet& found, State& state) {
    const std::span<FoundMode> modes = sorter.sort(found, state, list);
    check.record(found, state, modes);
    sign(found, state, modes);
    for (const FoundMode& mode : modes) {
      const Complex z = target_at(found.kind, mode.omega);
      distances.push_back(asked.signed_distance(z) / (stretch_of(found.kind) * std::abs(z)));
    }
    step.kind = found.kind;
    step.whole_region = step.whole_region && found.spectrum.whole_region;
  };
  job.run(observe, false, search);

  step.errors = check.estimate(job, step.domain, request_);
  check.label(step.errors, list.modes);
  step.modes = std::move(list.modes);
  for (std::size_t k = 0; k < step.modes.size(); ++k) {
    constexpr double shortest_bar = 0.5;  // as a share of the true error
    if (step.modes[k].error < shortest_bar * distances[k]) step.modes[k].error.reset();
  }
  for (const SystemState& system : job.state().systems) {
    std::ranges::copy(system.dofs->linked_vertices(), std::back_inserter(step.linked));
  }
  step.complete = list.complete;
  step.unknowns = unknowns_of(job.state());
  step.bytes = static_cast<double>(check.bytes());
  return step;
}

}  // namespace resona
