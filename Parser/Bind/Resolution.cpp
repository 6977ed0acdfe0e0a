#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "Parser/Bind/Operations.h"
#include "Parser/Bind/PrintOptions.h"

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

Notation bind_notation(Binder& binder, const Fields& fields) {
  Notation notation;
  if (const auto* name = fields.find("Eigenvalue")) {
    notation.name = binder.text(name->value());
    const auto is_plain = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
    if (notation.name.empty() || !std::ranges::all_of(notation.name, is_plain)) {
      throw Error(name->value().position, "the name of an Eigenvalue is made of letters, digits and _");
    }
    if (notation.name == "omega") notation.name.clear();
  }
  if (const auto* unit = fields.find("Unit")) {
    const double value = binder.number(unit->value());
    if (value <= 0) throw Error(unit->value().position, "the Unit of omega is a positive number of rad/s");
    if (notation.is_frequency()) notation.unit = value;
  }
  return notation;
}

std::array<double, 4> bind_search_region(Binder& binder, const syntax::Node& node) {
  const std::vector<double> ends = bind_numbers(binder, node, 4);
  if (ends[0] > ends[1] || ends[2] > ends[3] || (ends[0] == ends[1] && ends[2] == ends[3])) {
    throw Error(node.position, fmt::format("a Region is {{re0, re1, im0, im1}} with re0 <= re1 and im0 <= im1, and "
                                           "more than a point; this is {{{:g}, {:g}, {:g}, {:g}}}",
                                           ends[0], ends[1], ends[2], ends[3]));
  }
  return {ends[0], ends[1], ends[2], ends[3]};
}

ModeDeclarations::Field bind_mode_field(Binder& binder, const Fields& fields) {
  const syntax::Node& name = fields.require("Field").value();
  const std::size_t place = binder.object(ObjectKind::PostProcessing, fields.require("NameOfPostProcessing").value());
  const PostProcessing& processing = binder.problem().post_processings[place];
  require_supported(processing.unsupported);
  const PostQuantity& quantity = look_up(processing.quantities, Binder::name(name), name.position, "post quantity");
  require_supported(quantity.unsupported);
  return {place, static_cast<std::size_t>(&quantity - processing.quantities.data())};
}

ModeDeclarations bind_mode_declarations(Binder& binder, const syntax::Block& block) {
  const Fields fields(block, "the block Modes",
                      {"Eigenvalue", "Unit", "Region", "All", "Pml", "Error", "Figures", "Field",
                       "NameOfPostProcessing", "ModelError", "Unprinted"});
  ModeDeclarations modes{bind_notation(binder, fields)};
  if (const auto* region = fields.find("Region")) modes.region = bind_search_region(binder, region->value());
  if (const auto* all = fields.find("All")) modes.all = binder.flag(*all);
  if (const auto* error = fields.find("Error")) modes.error = binder.flag(*error);
  if (const auto* pml = fields.find("Pml")) {
    const syntax::Node& name = pml->value();
    const Group& group = look_up(binder.problem().groups, Binder::name(name), name.position, "group");
    if (!group.regions.empty()) modes.pml = group.name;
  }
  if (const auto* figures = fields.find("Figures"))
    modes.figures = binder.object(ObjectKind::PostOperation, figures->value());
  if (fields.find("Field") || fields.find("NameOfPostProcessing")) modes.field = bind_mode_field(binder, fields);
  if (const auto* error = fields.find("ModelError")) modes.model_error = binder.text(error->value());
  for (const syntax::Entry* unprinted : fields.all("Unprinted"))
    modes.unprinted.push_back(binder.text(unprinted->value()));
  return modes;
}

}  // namespace

std::size_t system_named(const Resolution& resolution, const syntax::Node& node) {
  return &look_up(resolution.systems, Binder::name(node), node.position, "system") - resolution.systems.data();
}

Resolution bind_resolution(Binder& binder, const syntax::Block& block) {
  const Fields fields(block, "a Resolution", {"Name", "Hidden", "System", "Operation", "Modes"});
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

  // A block that is appended to the resolution changes the keys that it names.
  if (const syntax::Entry* last = fields.find("Modes")) {
    syntax::Block joined{{}, last->block().position};
    for (const syntax::Entry* entry : fields.all("Modes")) {
      std::ranges::copy(entry->block().entries, std::back_inserter(joined.entries));
    }
    resolution.modes = bind_mode_declarations(binder, joined);
  }
  return resolution;
}

}  // namespace resona
