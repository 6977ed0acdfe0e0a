#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <unordered_map>

#include "Interface/Formats/Msh/MshCursor.h"
#include "Interface/Formats/Msh/MshReader.h"
#include "Interface/Formats/Views/ViewFile.h"

namespace resona {
namespace {

/// The sections of data that have one kind and one name, which are the steps of a view.
struct DataSet {
  std::string section, name;
  int components = 1;
  /// By step, then by the tag of a node or a cell.
  std::map<std::int64_t, std::unordered_map<std::int64_t, std::vector<double>>> steps;
};

void read_format(MshCursor& cursor) {
  const double version = cursor.real("a version");
  const bool binary = cursor.integer("0 for text or 1 for binary") == 1;
  const int size = cursor.integer("a size in bytes");
  if (binary) cursor.start_binary(version >= 4 && size == 8 ? 8 : 4);
}

/// The tags at the head of a section are lines of text in binary files too.
void read_data(MshCursor& cursor, std::string_view section, std::vector<DataSet>& sets) {
  const auto count_of = [&](std::string_view items) {
    return cursor.checked_count(cursor.text_integer("a count"), 1, items);
  };
  std::vector<std::string> strings(count_of("strings"));
  for (std::string& text : strings) {
    text = cursor.word();
    text += cursor.rest_of_line();
  }
  for (std::int64_t left = count_of("times"); left > 0; --left) cursor.word();
  std::vector<std::int64_t> integers(count_of("integers"));
  for (std::int64_t& integer : integers) integer = cursor.text_integer("an integer");
  if (cursor.binary()) cursor.rest_of_line();
  if (integers.size() < 3) cursor.fail("expected a step, a number of components and a number of entries");
  if (integers[1] != 1 && integers[1] != 3 && integers[1] != 9) cursor.fail("a view has 1, 3 or 9 components");

  const DataSet head{std::string(section), strings.empty() ? "" : strings[0], static_cast<int>(integers[1])};
  const bool partitioned = integers.size() > 3 && integers[3] > 0;
  const auto continues = [&](const DataSet& set) {
    return set.section == head.section && set.name == head.name && set.components == head.components &&
           (partitioned || !set.steps.contains(integers[0]));
  };
  const auto known = std::find_if(sets.rbegin(), sets.rend(), continues);
  auto& entries = (known == sets.rend() ? sets.emplace_back(head) : *known).steps[integers[0]];
  for (std::int64_t left = cursor.checked_count(integers[2], 1 + head.components, "entries"); left > 0; --left) {
    std::vector<double>& values = entries[cursor.integer("the number of a node or a cell")];
    const int nodes = section == "ElementNodeData" ? cursor.integer("a count of nodes") : 1;
    values.resize(cursor.checked_count(nodes, head.components, "nodes") * head.components);
    for (double& value : values) value = cursor.real("a value");
  }
}

/// [step][node][component] in a cell; empty if the set does not cover it.
std::vector<double> values_in(const DataSet& set, const Mesh& mesh, const CellBlock& block, Index cell) {
  std::vector<double> values;
  for (const auto& step : set.steps) {
    for (const Index node : block.nodes_of(cell)) {
      const auto entry = step.second.find(set.section == "NodeData" ? mesh.node_tags[node] : block.tags[cell]);
      if (entry == step.second.end()) return {};
      values.insert(values.end(), entry->second.begin(), entry->second.end());
      if (set.section == "ElementNodeData") break;
    }
  }
  return values;
}

std::shared_ptr<const View> view_of(const DataSet& set, const Mesh& mesh, const std::string& name) {
  const auto view = std::make_shared<View>();
  std::vector<Vec3> nodes;
  for (const CellBlock& block : mesh.blocks) {
    for (Index cell = 0; cell < block.size(); ++cell) {
      const std::vector<double> values = values_in(set, mesh, block, cell);
      if (values.empty()) continue;
      if (values.size() != set.steps.size() * block.nodes_per_cell * set.components) {
        throw Error(
            fmt::format("in '{}', view {} does not have one value at each node of cell {}; other schemes of "
                        "interpolation are not supported",
                        name, set.name, block.tags[cell]));
      }
      nodes.clear();
      for (const Index node : block.nodes_of(cell)) nodes.push_back(mesh.nodes[node]);
      view->add_cell(block.type, nodes, static_cast<Shape>(set.components), values);
    }
  }
  if (!view->holds(static_cast<Shape>(set.components))) {
    throw Error(fmt::format("in '{}', view {} covers no cell of the mesh", name, set.name));
  }
  return view;
}

}  // namespace

Views read_msh_views(std::string_view bytes, const std::string& name, const Mesh* model) {
  MshCursor cursor(bytes, name);
  std::vector<DataSet> sets;
  bool has_mesh = false;
  for (std::string_view section = cursor.open_section(); !section.empty(); section = cursor.open_section()) {
    has_mesh |= section == "Elements";
    if (section == "MeshFormat") {
      read_format(cursor);
      cursor.close_section();
    } else if (section == "NodeData" || section == "ElementData" || section == "ElementNodeData") {
      read_data(cursor, section, sets);
      cursor.close_section();
    } else {
      cursor.skip_section();
    }
  }
  if (!has_mesh && model == nullptr) throw Error(fmt::format("'{}' holds no mesh for its data", name));
  const Mesh own = has_mesh ? read_msh(bytes, name) : Mesh();
  Views views;
  for (const DataSet& set : sets) views.push_back(view_of(set, has_mesh ? own : *model, name));
  return views;
}

}  // namespace resona
