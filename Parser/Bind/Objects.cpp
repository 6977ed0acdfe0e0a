#include "Kernel/Problem/PostOperation.h"
#include "Parser/Bind/Declarations.h"

namespace resona {
namespace {

void mark(PostOperation& operation, const Diagnostic& unsupported) {
  operation.refusals.insert(operation.refusals.begin(), unsupported);
}

template <class Object>
void mark(Object& object, const Diagnostic& unsupported) {
  if (!object.unsupported) object.unsupported = unsupported;
}

template <class Object>
std::vector<Object> bind_each(Binder& binder, ObjectKind kind, Object (*bind)(Binder&, const syntax::Block&)) {
  std::vector<Object> objects;
  for (const Declaration& declaration : binder.declarations().of(kind)) {
    Object& object = objects.emplace_back();
    if (const auto refusal = binder.try_part([&] { object = bind(binder, declaration.block); })) mark(object, *refusal);
    object.name = declaration.name;
    object.position = declaration.position;
  }
  return objects;
}

}  // namespace

void bind_objects(Binder& binder, Problem& problem) {
  problem.jacobians = bind_each(binder, ObjectKind::Jacobian, bind_jacobian);
  problem.integrations = bind_each(binder, ObjectKind::Integration, bind_integration);
  problem.constraints = bind_each(binder, ObjectKind::Constraint, bind_constraint);
  problem.spaces = bind_each(binder, ObjectKind::FunctionSpace, bind_function_space);
  problem.formulations = bind_each(binder, ObjectKind::Formulation, bind_formulation);
  for (std::size_t i = 0; i < problem.spaces.size(); ++i) {
    bind_global_functions(binder, binder.declarations().of(ObjectKind::FunctionSpace)[i].block, problem.spaces[i]);
  }
  for (Formulation& formulation : problem.formulations) {
    for (const Quantity& quantity : formulation.quantities) {
      if (const auto& unsupported = problem.spaces[quantity.space].unsupported) mark(formulation, *unsupported);
    }
  }
  problem.post_processings = bind_each(binder, ObjectKind::PostProcessing, bind_post_processing);
  for (PostOperation& operation : bind_each(binder, ObjectKind::PostOperation, bind_post_operation)) {
    problem.post_operations.push_back(std::make_shared<const PostOperation>(std::move(operation)));
  }
  problem.resolutions = bind_each(binder, ObjectKind::Resolution, bind_resolution);
  for (Resolution& resolution : problem.resolutions) {
    for (const SystemDefinition& system : resolution.systems) {
      for (const std::size_t formulation : system.formulations) {
        if (const auto& unsupported = problem.formulations[formulation].unsupported) mark(resolution, *unsupported);
      }
    }
  }
}

}  // namespace resona
