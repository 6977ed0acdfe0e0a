#include <fmt/core.h>

#include "Parser/Bind/Operations.h"

namespace resona {
namespace {

constexpr Word<bool> arithmetics[] = {{"Real", false}, {"RealValue", false}, {"Complex", true}, {"ComplexValue", true}};

/// A formulation, or with `name{}` each of the formulations name_1, name_2 and so on.
void add_formulations(Binder& binder, const syntax::Node& node, std::vector<std::size_t>& formulations) {
  if (node.kind == syntax::Kind::List) {
    for (const syntax::Node& item : node.children) add_formulations(binder, item, formulations);
  } else if (node.kind == syntax::Kind::Braced && node.items().empty()) {
    const std::string& name = Binder::name(node.head());
    for (int i = 1; const auto found = binder.find_object(ObjectKind::Formulation, fmt::format("{}_{}", name, i));
         ++i) {
      formulations.push_back(*found);
    }
  } else {
    formulations.push_back(binder.object(ObjectKind::Formulation, node));
  }
}

SystemDefinition bind_system(Binder& binder, const Fields& fields) {
  const syntax::Node& name = fields.require("Name").value();
  SystemDefinition system{.name = Binder::name(name), .position = name.position};
  add_formulations(binder, fields.require("NameOfFormulation").value(), system.formulations);
  if (const auto* type = fields.find("Type"))
    system.complex = Binder::choice(arithmetics, type->value(), "system type");
  if (const auto* frequency = fields.find("Frequency")) {
    const std::vector<double> values = binder.numbers(frequency->value());
    if (values.size() != 1) {
      throw Unsupported(frequency->position, "multi-harmonic systems are not supported: give one Frequency");
    }
    system.frequency = values.front();
    system.complex = true;
  }
  if (const auto* destination = fields.find("DestinationSystem"))
    system.destination = Binder::name(destination->value());
  if (const auto* mesh = fields.find("NameOfMesh")) system.mesh = binder.text(mesh->value());
  if (const auto* solver = fields.find("Solver")) {
    throw Unsupported(solver->position, "Solver files are not supported: use SetGlobalSolverOptions");
  }
  return system;
}

}  // namespace

std::size_t system_named(const Resolution& resolution, const syntax::Node& node) {
  return &look_up(resolution.systems, Binder::name(node), node.position, "system") - resolution.systems.data();
}

Resolution bind_resolution(Binder& binder, const syntax::Block& block) {
  const Fields fields(block, "a Resolution", {"Name", "Hidden", "System", "Operation"});
  Resolution resolution;
  if (const auto* hidden = fields.find("Hidden")) resolution.hidden = binder.flag(*hidden);

  std::vector<const syntax::Entry*> origins;
  for (const syntax::Block* record : fields.records("System")) {
    const Fields system(*record, "a System",
                        {"Name", "NameOfFormulation", "Type", "Frequency", "DestinationSystem", "OriginSystem",
                         "NameOfMesh", "Solver"});
    SystemDefinition definition = bind_system(binder, system);
    if (find_word(resolution.systems, definition.name)) {
      throw Error(definition.position, fmt::format("this resolution already has a system '{}'", definition.name));
    }
    if (!resolution.systems.empty() && definition.mesh != resolution.systems.front().mesh) {
      throw Unsupported(definition.position, "systems on different meshes (NameOfMesh) are not supported");
    }
    resolution.systems.push_back(std::move(definition));
    origins.push_back(system.find("OriginSystem"));
  }
  for (std::size_t s = 0; s < origins.size(); ++s) {
    if (!origins[s]) continue;
    for (const syntax::Node* name : Binder::names(origins[s]->value())) {
      resolution.systems[s].origins.push_back(system_named(resolution, *name));
    }
  }

  auto operations = std::make_shared<OperationList>();
  for (const syntax::Entry* entry : fields.all("Operation")) {
    bind_operations(binder, resolution, entry->block(), *operations);
  }
  resolution.operations = std::move(operations);
  return resolution;
}

}  // namespace resona
