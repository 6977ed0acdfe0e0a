#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <unordered_map>

#include "Interface/Formats/Msh/MshCursor.h"
#include "Interface/Formats/Msh/MshReader.h"
#include "Interface/Formats/Views/ViewReaders.h"

namespace resona {
namespace {

/// The matrices of an $InterpolationScheme, by shape. Those after the first two describe the cells, as the mesh does.
using Scheme = std::map<CellShape, std::vector<SchemeMatrix>>;

/// The sections of data that have one kind and one name, which are the steps of a view.
struct DataSet {
  std::string section, name, scheme;
  int components = 1;
  /// By step, then by the tag of a node or a cell.
  std::map<std::int64_t, std::unordered_map<std::int64_t, std::vector<double>>> steps;
};

void read_format(MshCursor& cursor) {
  cursor.start_text();
  const double version = cursor.real("a version");
  const bool binary = cursor.integer("0 for text or 1 for binary") == 1;
  const int size = cursor.integer("a size in bytes");
  if (binary) cursor.start_binary(version >= 4 && size == 8 ? 8 : 4);
}

/// A line, without its quotes.
std::string read_string(MshCursor& cursor) {
  std::string text(cursor.word());
  text += cursor.rest_of_line();
  const std::size_t first = text.find_first_not_of('"');
  const std::size_t last = text.find_last_not_of("\" \t");
  return first <= last && last != std::string::npos ? text.substr(first, last + 1 - first) : "";
}

std::int64_t read_text_count(MshCursor& cursor, std::string_view items) {
  return cursor.checked_count(cursor.text_integer("a count"), 1, items);
}

/// It is text in binary files too, so it has a cursor of its own.
void read_scheme(MshCursor cursor, std::map<std::string, Scheme>& schemes) {
  using enum CellShape;
  constexpr std::array shapes{Point, Line, Triangle, Quadrangle, Tetrahedron, Pyramid, Prism, Hexahedron};
  cursor.start_text();
  Scheme& scheme = schemes[read_string(cursor)];
  for (std::int64_t left = read_text_count(cursor, "shapes"); left > 0; --left) {
    const int shape = cursor.integer("the number of a shape");
    std::vector<SchemeMatrix> matrices(read_text_count(cursor, "matrices"));
    for (SchemeMatrix& matrix : matrices) {
      const std::int64_t rows = read_text_count(cursor, "rows");
      matrix.columns = read_text_count(cursor, "columns");
      for (std::int64_t row = 0; row < rows && matrix.columns > 0; ++row) {
        for (std::size_t k = 0; k < matrix.columns; ++k) matrix.entries.push_back(cursor.real("an entry of a matrix"));
      }
    }
    if (shape >= 1 && shape <= std::ssize(shapes)) scheme[shapes[shape - 1]] = std::move(matrices);
  }
}

/// The tags at the head of a section are lines of text in binary files too.
void read_data(MshCursor& cursor, std::string_view section, std::vector<DataSet>& sets) {
  std::vector<std::string> strings(read_text_count(cursor, "strings"));
  for (std::string& text : strings) text = read_string(cursor);
  strings.resize(2);
  for (std::int64_t left = read_text_count(cursor, "times"); left > 0; --left) cursor.word();
  std::vector<std::int64_t> integers(read_text_count(cursor, "integers"));
  for (std::int64_t& integer : integers) integer = cursor.text_integer("an integer");
  if (cursor.binary()) cursor.rest_of_line();
  if (integers.size() < 3) cursor.fail("expected a step, a number of components and a number of entries");
  if (integers[1] < 1 || integers[1] >= std::numeric_limits<int>::max()) cursor.fail("expected a number of components");

  const DataSet head{std::string(section), strings[0], strings[1], static_cast<int>(integers[1])};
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

/// Null for the functions of the nodes. One value for a cell means the same under any scheme, and values at the nodes
/// of the mesh need none.
std::shared_ptr<const ViewBasis> basis_in(const DataSet& set, const std::map<std::string, Scheme>& schemes,
                                          CellShape shape) {
  if (set.section != "ElementNodeData") return {};
  const auto scheme = schemes.find(set.scheme);
  if (scheme == schemes.end()) {
    if (set.scheme.empty()) return {};
    throw Error(fmt::format("the file has no $InterpolationScheme \"{}\"", set.scheme));
  }
  const auto matrices = scheme->second.find(shape);
  if (matrices == scheme->second.end()) return {};
  if (matrices->second.size() < 2) throw Error("an interpolation scheme needs its coefficients and its exponents");
  return basis_of_scheme(matrices->second[0], matrices->second[1]);
}

/// [step][function][component] in a cell; empty if no step covers it. A step that does not is 0 there, as it is
/// outside.
std::vector<double> values_in(const DataSet& set, const Mesh& mesh, const CellBlock& block, Index cell,
                              std::size_t functions) {
  const std::size_t step_size = functions * set.components;
  std::vector<double> values;
  bool covered = false;
  for (const auto& step : set.steps) {
    const std::size_t start = values.size();
    bool whole = true;
    for (const Index node : block.nodes_of(cell)) {
      const auto entry = step.second.find(set.section == "NodeData" ? mesh.node_tags[node] : block.tags[cell]);
      whole = entry != step.second.end();
      if (whole) values.insert(values.end(), entry->second.begin(), entry->second.end());
      if (!whole || set.section == "ElementNodeData") break;
    }
    if (whole && values.size() - start != step_size) {
      throw Error(fmt::format("cell {} has {} values, where its nodes or the $InterpolationScheme take {}",
                              block.tags[cell], values.size() - start, step_size));
    }
    if (!whole) values.resize(start);
    values.resize(start + step_size);
    covered |= whole;
  }
  return covered ? values : std::vector<double>();
}

void fill_view(const DataSet& set, const std::map<std::string, Scheme>& schemes, const Mesh& mesh, View& view) {
  if (set.components != 1 && set.components != 3 && set.components != 9) {
    throw Error(fmt::format("a view has 1, 3 or 9 components, not {}", set.components));
  }
  const auto shape = static_cast<Shape>(set.components);
  std::vector<Vec3> nodes;
  for (const CellBlock& block : mesh.blocks) {
    const std::shared_ptr<const ViewBasis> basis = basis_in(set, schemes, block.type.shape);
    for (Index cell = 0; cell < block.size(); ++cell) {
      const std::vector<double> values =
          values_in(set, mesh, block, cell, basis ? basis->size() : block.nodes_per_cell);
      if (values.empty()) continue;
      nodes.clear();
      for (const Index node : block.nodes_of(cell)) nodes.push_back(mesh.nodes[node]);
      view.add_cell(block.type, nodes, shape, values, basis);
    }
  }
  if (!view.holds(shape)) throw Error("it covers no cell of the mesh");
}

}  // namespace

Views read_msh_views(std::string_view bytes, const std::string& name, const Mesh* model, Reporter& reporter) {
  MshCursor cursor(bytes, name, &reporter);
  std::vector<DataSet> sets;
  std::map<std::string, Scheme> schemes;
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
      if (section == "InterpolationScheme") read_scheme(cursor, schemes);
      cursor.skip_section();
    }
  }
  if (sets.empty()) return {};
  if (!has_mesh && model == nullptr) throw Error(fmt::format("'{}' holds no mesh for its data", name));
  const Mesh own = has_mesh ? read_msh_cells(bytes, name, &reporter) : Mesh();
  Views views;
  for (const DataSet& set : sets) {
    const auto fill = [&](View& view) {
      try {
        fill_view(set, schemes, has_mesh ? own : *model, view);
      } catch (const Error& error) {
        throw Error(fmt::format("in '{}', view \"{}\": {}", name, set.name, error.diagnostic().message));
      }
    };
    views.push_back(filled_view(fill, reporter));
  }
  return views;
}

}  // namespace resona
