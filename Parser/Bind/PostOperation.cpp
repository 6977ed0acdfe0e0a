#include "Kernel/Problem/PostOperation.h"

#include <fmt/core.h>

#include <span>
#include <utility>

#include "Kernel/Base/TextFormat.h"
#include "Parser/Bind/Binder.h"
#include "Parser/Bind/PrintOptions.h"

namespace resona {
namespace {

using syntax::Entry;
using syntax::Kind;
using syntax::Node;

/// More than a disk would hold of them.
constexpr double most_grid_points = 1e9;

void require_printable(double point_count, const SourcePosition& position) {
  if (point_count > most_grid_points) {
    throw Error(position, fmt::format("this grid has {:g} points; the limit is {:g}", point_count, most_grid_points));
  }
}

Vec3 bind_point(Binder& binder, const Node& node) {
  const std::vector<double> xyz = bind_numbers(binder, node, 3);
  return {xyz[0], xyz[1], xyz[2]};
}

const std::vector<Node>& items_of(const Node& list, std::size_t count, std::string_view what) {
  const std::vector<Node>& items = syntax::list_items(list);
  if (items.size() != count) {
    throw Error(list.position, fmt::format("expected {} {}, not {}", count, what, items.size()));
  }
  return items;
}

std::vector<Vec3> bind_points(Binder& binder, const Node& list, std::size_t count) {
  std::vector<Vec3> points;
  for (const Node& item : items_of(list, count, "points")) points.push_back(bind_point(binder, item));
  return points;
}

void require_plane(const std::vector<Vec3>& points, const SourcePosition& position) {
  if (length(cross(points[1] - points[0], points[2] - points[0])) == 0) {
    throw Error(position, "these three points lie on one line, and so give no plane");
  }
}

template <std::size_t axes>
post::Place bind_lattice(Binder& binder, const Entry& entry) {
  const std::vector<Node>& values = entry.expect_values(2, 2);
  post::OnLattice lattice{bind_points(binder, values[0], axes + 1)};
  if (axes == 2) require_plane(lattice.corners, values[0].position);
  double point_count = 1;
  for (const Node& item : items_of(values[1], axes, "numbers of divisions")) {
    lattice.divisions.push_back(binder.integer(item, 0));
    point_count *= lattice.divisions.back() + 1.0;
  }
  require_printable(point_count, values[1].position);
  return lattice;
}

post::Place bind_grid(Binder& binder, const Entry& entry) {
  const std::vector<Node>& values = entry.expect_values(1, 2);
  if (values.size() == 1) return post::OnCellGrid{binder.group(values[0])};
  post::OnParametricGrid grid;
  double point_count = 1;
  for (int axis = 0; axis < 3; ++axis) {
    grid.coordinates[axis] = binder.expression(items_of(values[0], 3, "coordinates")[axis]);
    grid.parameters[axis] = binder.numbers(items_of(values[1], 3, "lists, for $A, $B and $C")[axis]);
    point_count *= static_cast<double>(grid.parameters[axis].size());
  }
  require_printable(point_count, values[1].position);
  return grid;
}

post::Place bind_section(Binder& binder, const Entry& entry) {
  const std::vector<Vec3> points = bind_points(binder, entry.value(), 3);
  require_plane(points, entry.value().position);
  return post::OnSection{{points[0], points[1], points[2]}};
}

post::Place bind_region(Binder& binder, const Entry& entry) {
  if (entry.values.size() > 1 && entry.values[1].is_name("WithArgument")) {
    throw Unsupported(entry.values[1].position, "'WithArgument' is not supported");
  }
  Group group = binder.group(entry.value());
  if (group.kind != GroupKind::Region && group.kind != GroupKind::NodesOf) {
    throw Error(entry.value().position, "OnRegion takes regions, or the NodesOf regions");
  }
  return post::OnRegion{std::move(group)};
}

constexpr Word<post::Place (*)(Binder&, const Entry&)> places[] = {
    {"OnElementsOf", [](Binder& b, const Entry& e) -> post::Place { return post::OnElementsOf{b.cells(e.value())}; }},
    {"OnRegion", bind_region},
    {"OnGlobal",
     [](Binder&, const Entry& e) -> post::Place {
       e.expect_values(0, 0);
       return post::OnRegion{};
     }},
    {"OnPoint", [](Binder& b, const Entry& e) -> post::Place { return post::OnLattice{{bind_point(b, e.value())}}; }},
    {"OnLine", bind_lattice<1>},
    {"OnPlane", bind_lattice<2>},
    {"OnBox", bind_lattice<3>},
    {"OnGrid", bind_grid},
    {"OnSection", bind_section},
    {"OnCut", bind_section},
};

/// The options of a whole operation, and the quantities that it may print.
struct Surroundings {
  Binder& binder;
  const PostProcessing& processing;
  const PrintOptions& defaults;

  [[nodiscard]] PrintOptions options(const std::vector<Node>& arguments, std::size_t first) const {
    return bind_print_options(binder, std::span(arguments).subspan(first), defaults);
  }
};

std::size_t find_quantity(const PostProcessing& processing, const Node& name) {
  const PostQuantity& quantity = look_up(processing.quantities, Binder::name(name), name.position, "quantity");
  if (quantity.unsupported) throw Unsupported(*quantity.unsupported);
  return &quantity - processing.quantities.data();
}

/// Refuses the formats and options that have no meaning for the place.
void check_fit(const post::Place& place, const PrintOptions& options, const SourcePosition& position) {
  const PostFormat format = options.format;
  if (std::holds_alternative<post::OnRegion>(place)) {
    if (format == PostFormat::Vtk) throw Unsupported(position, "OnRegion and OnGlobal cannot write a VTK file");
    return;
  }
  if (format >= PostFormat::RegionTable && format <= PostFormat::GetDP) {
    throw Unsupported(position, "this Format is supported only with OnRegion and OnGlobal");
  }
  if (options.steps.harmonics) {
    throw Unsupported(position, "FourierTransform and TimeToHarmonic are supported only with OnRegion and OnGlobal");
  }
}

PostAction bind_quantity_print(const Surroundings& around, const std::vector<Node>& arguments) {
  const Node& subject = arguments[0];
  if (subject.kind == Kind::Operation || subject.kind == Kind::Sum) {
    throw Unsupported(subject.position, "a Print of combined quantities is not supported; use StoreInVariable");
  }
  post::PrintQuantity print;
  print.quantity = find_quantity(around.processing, subject.kind == Kind::Call ? subject.head() : subject);
  if (subject.kind == Kind::Call) {
    if (subject.items().size() != 1) throw Error(subject.position, "expected one group to integrate over");
    print.support = around.binder.cells(subject.items().front());
  }
  const Entry place = syntax::option(arguments[1]);
  print.place = look_up(places, place.key, place.position, "place to print on").value(around.binder, place);
  PrintOptions options = around.options(arguments, 2);
  if (options.file.name && (*options.file.name + options.file.appended_text).ends_with(".vtu")) {
    options.format = PostFormat::Vtk;
  }
  if (options.format == PostFormat::Vtk && !options.file.name) throw Error(place.position, "this Format needs a File");
  check_fit(print.place, options, place.position);
  return {std::move(print), std::move(options)};
}

PostAction bind_formatted_print(const Surroundings& around, const std::vector<Node>& arguments, const Node& format) {
  post::PrintText print{around.binder.text(format), bind_expression_list(around.binder, arguments[0]), true};
  try {
    format_numbers(print.text, std::vector<double>(print.values.size()));
  } catch (const Error& error) {
    throw Unsupported(error.seen_from(format.position, "in this format").diagnostic());
  }
  return {std::move(print), around.options(arguments, 2)};
}

/// `Print[ expression, Column "name" ]`.
PostAction bind_formula_print(const Surroundings& around, const std::vector<Node>& arguments) {
  const Node& subject = arguments[0].kind == Kind::Call ? arguments[0].head() : arguments[0];
  const bool is_column = subject.is_name("Column");
  if (!is_column && subject.kind == Kind::Name && find_word(around.processing.quantities, subject.text)) {
    throw Error(arguments[1].position, "a quantity needs its place first: OnPoint, OnGlobal or OnRegion");
  }
  post::PrintText print{.values = bind_expression_list(around.binder, arguments[0])};
  if (print.values.size() != 1) throw Error(arguments[0].position, "a Column takes one expression");
  return {std::move(print), around.options(arguments, 1)};
}

/// A column holds one value for each mode.
void check_column(const PostAction& action) {
  if (action.options.column.empty()) return;
  const auto* text = std::get_if<post::PrintText>(&action.kind);
  const auto* print = std::get_if<post::PrintQuantity>(&action.kind);
  const auto* lattice = print ? std::get_if<post::OnLattice>(&print->place) : nullptr;
  if ((text && text->values.size() == 1) || (lattice && lattice->corners.size() == 1)) return;
  if (print && std::holds_alternative<post::OnRegion>(print->place)) return;
  throw Error(action.position,
              "a Column takes one value: of a quantity OnPoint, OnGlobal or OnRegion, or of an expression");
}

PostAction bind_print(const Surroundings& around, const Entry& entry) {
  Binder& binder = around.binder;
  const std::vector<Node>& arguments = entry.expect_arguments(2, syntax::any_count);
  if (arguments[0].kind == Kind::String) {
    post::PrintText print{arguments[0].text};
    if (binder.is_text(arguments[1])) {
      print.text += binder.text(arguments[1]);
    } else {
      print.values = bind_expression_list(binder, arguments[1]);
    }
    return {std::move(print), around.options(arguments, 2)};
  }
  const std::optional<Entry> second = syntax::as_option(arguments[1]);
  if (second && second->key == "Format" && binder.is_text(second->value())) {
    return bind_formatted_print(around, arguments, second->value());
  }
  if (second && (second->key == "Column" || second->key == "RealColumn")) return bind_formula_print(around, arguments);
  return bind_quantity_print(around, arguments);
}

PostAction bind_echo(const Surroundings& around, const Entry& entry) {
  const std::vector<Node>& arguments = entry.expect_arguments(1, syntax::any_count);
  return {post::PrintText{around.binder.text(arguments[0])}, around.options(arguments, 1)};
}

PostAction bind_group_print(const Surroundings& around, const Entry& entry) {
  const std::vector<Node>& arguments = entry.expect_arguments(2, syntax::any_count);
  const Entry in = syntax::option(arguments[1]);
  if (in.key != "In") throw Error(in.position, "expected 'In' and the regions to draw the group in");
  PostAction action{post::PrintGroup{around.binder.group(arguments[0]), around.binder.group(in.value())},
                    around.options(arguments, 2)};
  check_fit(post::OnElementsOf{}, action.options, entry.position);
  return action;
}

template <post::FileCommand::Kind kind>
PostAction bind_file_command(const Surroundings& around, const Entry& entry) {
  return {post::FileCommand{kind, around.binder.text(entry.expect_arguments(1, 1).front())}};
}

constexpr Word<PostAction (*)(const Surroundings&, const Entry&)> actions[] = {
    {"Print", bind_print},
    {"Echo", bind_echo},
    {"PrintGroup", bind_group_print},
    {"CreateDir", bind_file_command<post::FileCommand::Kind::CreateDirectory>},
    {"CreateDirectory", bind_file_command<post::FileCommand::Kind::CreateDirectory>},
    {"DeleteFile", bind_file_command<post::FileCommand::Kind::Delete>},
    {"SendMergeFileRequest", bind_file_command<post::FileCommand::Kind::Merge>},
};

void bind_actions(const Surroundings& around, const syntax::Block& block, PostOperation& operation) {
  for (const Entry& entry : block.entries) {
    const auto refusal = around.binder.try_part([&] {
      PostAction action = look_up(actions, entry.key, entry.position, "post-operation").value(around, entry);
      action.position = entry.position;
      check_column(action);
      operation.actions.push_back(std::move(action));
    });
    if (refusal) operation.refusals.push_back(*refusal);
  }
}

}  // namespace

PostOperation bind_post_operation(Binder& binder, const syntax::Block& block) {
  const Fields fields(block, "a PostOperation",
                      {"Name", "NameOfPostProcessing", "Hidden", "Operation", "Format", "TimeValue", "TimeImagValue",
                       "LastTimeStepOnly", "AppendTimeStepToFileName", "AppendToExistingFile", "NoMesh", "Comma",
                       "OverrideTimeStepValue", "ResampleTime", "Distributed"});
  PostOperation operation;
  operation.post_processing = binder.object(ObjectKind::PostProcessing, fields.require("NameOfPostProcessing").value());
  const PostProcessing& processing = binder.problem().post_processings[operation.post_processing];
  if (const Entry* hidden = fields.find("Hidden")) operation.hidden = binder.flag(*hidden);
  if (processing.unsupported) {
    operation.refusals.push_back(*processing.unsupported);
    return operation;
  }

  // An option of the whole operation holds for the actions that follow it.
  PrintOptions defaults;
  for (const Entry& entry : block.entries) {
    if (entry.key == "Operation") {
      bind_actions({binder, processing, defaults}, entry.block(), operation);
    } else if (entry.key != "Name" && entry.key != "NameOfPostProcessing" && entry.key != "Hidden") {
      bind_print_option(binder, entry, defaults);
    }
  }
  return operation;
}

}  // namespace resona
