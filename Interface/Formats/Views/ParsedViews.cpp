#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>

#include "Interface/Formats/Views/ViewReaders.h"
#include "Kernel/Base/Text.h"
#include "Kernel/Element/ReferenceCell.h"
#include "Kernel/Element/ShapeFunctions.h"

namespace resona {
namespace {

/// A cell as the text gives it. What its numbers mean is known at the end of the view, where a scheme may follow.
struct ListedCell {
  std::size_t start = 0;  ///< in the text
  CellType type;
  Shape shape = Shape::Scalar;
  std::vector<double> coordinates, values;
};

/// The cell type whose functions span those of `geometry`, and the weights [node of that type][function].
std::pair<CellType, std::vector<double>> nodal_form(const ViewBasis& geometry, CellShape shape) {
  constexpr double rounding = 1e-9;
  const Vec3 probe{0.137, 0.219, 0.173};  // on no plane of nodes
  for (CellType type{shape}; is_supported(type); ++type.order) {
    const std::vector<Vec3> places = reference_nodes(type);
    const std::vector<Dual> shapes = tabulate_shape_functions(type, {&probe, 1});
    const Vec3 point{probe.x, dimension(shape) > 1 ? probe.y : 0, dimension(shape) > 2 ? probe.z : 0};
    std::vector<Dual> remainders = geometry.at(shape, point);
    std::vector<double> weights;
    for (std::size_t node = 0; node < places.size(); ++node) {
      const std::vector<Dual> functions = geometry.at(shape, places[node]);
      for (std::size_t f = 0; f < functions.size(); ++f) {
        weights.push_back(functions[f].value);
        remainders[f].value -= functions[f].value * shapes[node].value;
      }
    }
    const auto vanishes = [](const Dual& remainder) { return std::abs(remainder.value) < rounding; };
    if (std::all_of(remainders.begin(), remainders.end(), vanishes)) return {type, weights};
  }
  throw Error("the geometry of this INTERPOLATION_SCHEME is of a higher order than the cells of a mesh may be");
}

/// Reads `View "name" { ST(x1, y1, z1, ...){v1, ...}; ... };` and passes over the statements between views, which only
/// set how Gmsh shows them.
class ParsedViewReader {
 public:
  ParsedViewReader(std::shared_ptr<const SourceFile> file, Reporter& reporter)
      : file_(std::move(file)), text_(file_->text), reporter_(reporter) {}

  Views read() {
    Views views;
    for (skip_blank(); next_ < text_.size(); skip_blank()) {
      const std::string_view name = word();
      if (name == "Merge" || name == "Include" || name == "Combine" || name == "Plugin") {
        fail(fmt::format("{} is not supported in a file of views", name));
      }
      if (name == "View" && peek() == '"') {
        skip_token();
        views.push_back(read_view());
      } else if (name.empty()) {
        skip_token();
      }
    }
    return views;
  }

 private:
  [[noreturn]] void fail(std::string message) const { throw Error(position_at(file_, next_), std::move(message)); }

  void skip_past(std::string_view end) {
    const std::size_t found = text_.find(end, next_);
    next_ = found == std::string_view::npos ? text_.size() : found + end.size();
  }

  void skip_blank() {
    while (next_ < text_.size()) {
      const std::string_view rest = text_.substr(next_);
      if (rest.starts_with("//") || rest.starts_with("/*")) {
        skip_past(rest[1] == '/' ? "\n" : "*/");
      } else if (rest[0] == ' ' || rest[0] == '\n' || rest[0] == '\t') {
        ++next_;
      } else {
        return;
      }
    }
  }

  /// 0 at the end.
  char peek() {
    skip_blank();
    return next_ < text_.size() ? text_[next_] : '\0';
  }

  /// A string, or one character.
  void skip_token() {
    if (text_[next_++] == '"') skip_past("\"");
  }

  bool accept(char wanted) {
    const bool found = peek() == wanted;
    next_ += found ? 1 : 0;
    return found;
  }

  void expect(char wanted) {
    if (accept(wanted)) return;
    fail(fmt::format("expected '{}', but found {}", wanted,
                     next_ < text_.size() ? describe_character(text_.substr(next_)) : "the end of the file"));
  }

  std::string_view word() {
    const auto in_word = [](char c) { return c == '_' || std::isalnum(static_cast<unsigned char>(c)) != 0; };
    const std::size_t start = next_;
    while (next_ < text_.size() && in_word(text_[next_])) ++next_;
    return text_.substr(start, next_ - start);
  }

  std::vector<double> read_numbers(char open, char close) {
    std::vector<double> numbers;
    expect(open);
    do {
      accept('+');
      double number = 0;
      const auto [end, fault] = std::from_chars(text_.data() + next_, text_.data() + text_.size(), number);
      if (fault != std::errc()) fail("expected a number");
      next_ = end - text_.data();
      numbers.push_back(number);
    } while (accept(','));
    expect(close);
    return numbers;
  }

  std::shared_ptr<const View> read_view() {
    std::vector<ListedCell> cells;
    std::vector<SchemeMatrix> scheme;
    std::size_t scheme_start = 0;
    expect('{');
    while (!accept('}')) {
      const std::size_t start = next_;
      const std::string_view name = word();
      if (name == "T2" || name == "T3" || name == "TIME") {
        while (peek() != ';' && next_ < text_.size()) skip_token();
      } else if (name == "INTERPOLATION_SCHEME") {
        scheme_start = start;
        do {
          scheme.push_back(read_matrix());
        } while (peek() == '{');
      } else {
        cells.push_back(read_cell(name, start));
      }
      expect(';');
    }
    const auto fill = [&](View& view) {
      std::size_t blamed = scheme_start;
      try {
        add_cells(cells, scheme, view, blamed);
      } catch (const Error& error) {
        throw Error(position_at(file_, blamed), error.diagnostic().message);
      }
    };
    return filled_view(fill, reporter_);
  }

  SchemeMatrix read_matrix() {
    SchemeMatrix matrix;
    expect('{');
    do {
      const std::vector<double> row = read_numbers('{', '}');
      if (matrix.columns != 0 && row.size() != matrix.columns) fail("the rows of this matrix differ in length");
      matrix.columns = row.size();
      matrix.entries.insert(matrix.entries.end(), row.begin(), row.end());
    } while (accept(','));
    expect('}');
    return matrix;
  }

  /// `name` is the kind of value, the shape, and a 2 for the second order.
  ListedCell read_cell(std::string_view name, std::size_t start) {
    constexpr std::array shapes{Shape::Scalar, Shape::Vector, Shape::Tensor};
    const bool well_formed = name.size() == 2 || (name.size() == 3 && name[2] == '2' && name[1] != 'P');
    const std::size_t kind = well_formed ? std::string_view("SVT").find(name[0]) : std::string_view::npos;
    const std::size_t cell = well_formed ? std::string_view("PLTQSHIY").find(name[1]) : std::string_view::npos;
    if (name.empty()) expect('}');
    if (kind == std::string_view::npos || cell == std::string_view::npos) {
      next_ = start;
      fail(fmt::format("'{}' is not supported in a view; expected a cell such as ST or VS", name));
    }
    const CellType type{static_cast<CellShape>(cell), static_cast<std::uint8_t>(name.size() - 1)};
    return {start, type, shapes[kind], read_numbers('(', ')'), read_numbers('{', '}')};
  }

  /// A scheme has two matrices for the values, and may have two for the geometry. Keeps `blamed` at what it works on.
  static void add_cells(const std::vector<ListedCell>& cells, const std::vector<SchemeMatrix>& scheme, View& view,
                        std::size_t& blamed) {
    if (cells.empty()) return;
    const auto is_unlike = [&](const ListedCell& cell) { return cell.type.shape != cells[0].type.shape; };
    if (!scheme.empty() &&
        ((scheme.size() != 2 && scheme.size() != 4) || std::any_of(cells.begin(), cells.end(), is_unlike))) {
      throw Error("a view takes one INTERPOLATION_SCHEME, of 2 or 4 matrices, and then cells of one shape");
    }
    const auto basis = scheme.empty() ? nullptr : basis_of_scheme(scheme[0], scheme[1]);
    const auto geometry = scheme.size() == 4 ? basis_of_scheme(scheme[2], scheme[3]) : nullptr;
    const auto form =
        geometry ? nodal_form(*geometry, cells[0].type.shape) : std::pair<CellType, std::vector<double>>();
    std::vector<Vec3> nodes;
    for (const ListedCell& cell : cells) {
      blamed = cell.start;
      const CellType type = geometry ? form.first : cell.type;
      const std::size_t given = geometry ? geometry->size() : node_count(type);
      const std::vector<double>& numbers = cell.coordinates;
      if (numbers.size() != 3 * given) {
        throw Error(fmt::format("this cell takes {} coordinates, not {}", 3 * given, numbers.size()));
      }
      nodes.assign(node_count(type), {});
      for (std::size_t k = 0; k < given; ++k) {
        const Vec3 place{numbers[3 * k], numbers[3 * k + 1], numbers[3 * k + 2]};
        if (!geometry) nodes[k] = place;
        for (std::size_t n = 0; geometry && n < nodes.size(); ++n) nodes[n] += form.second[n * given + k] * place;
      }
      if (!std::all_of(nodes.begin(), nodes.end(),
                       [](const Vec3& node) { return std::isfinite(node.x + node.y + node.z); })) {
        throw Error("a coordinate is not finite");
      }
      view.add_cell(type, nodes, cell.shape, cell.values, basis);
    }
  }

  std::shared_ptr<const SourceFile> file_;
  std::string_view text_;
  Reporter& reporter_;
  std::size_t next_ = 0;
};

}  // namespace

Views read_parsed_views(std::string bytes, const std::string& name, Reporter& reporter) {
  return ParsedViewReader(std::make_shared<const SourceFile>(SourceFile{name, decode_text(std::move(bytes))}), reporter)
      .read();
}

}  // namespace resona
