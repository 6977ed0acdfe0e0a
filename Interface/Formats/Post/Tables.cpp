#include <algorithm>

#include "Interface/Formats/Msh/MshReader.h"
#include "Interface/Formats/Post/Writers.h"

namespace resona {
namespace {

/// Writes the rows of one element.
class RowWriter {
 public:
  RowWriter(const Printout& printout, const Patch& patch, std::size_t element, TextStream& out)
      : printout_(printout), series_(printout.series), patch_(patch), element_(element), out_(out) {}

  void write() {
    switch (printout_.options.format) {
      case PostFormat::TimeTable:
        time_rows();
        break;
      case PostFormat::Gnuplot:
        node_rows();
        break;
      default:
        space_row();
    }
    for (int line = 0; line < mark().blank_lines; ++line) out_ << '\n';
  }

 private:
  [[nodiscard]] Patch::GridMark mark() const {
    return patch_.marks.empty() ? Patch::GridMark{} : patch_.marks[element_];
  }
  [[nodiscard]] const Vec3& position(std::size_t node) const {
    return patch_.positions[element_ * patch_.nodes + node];
  }

  void identity() { out_ << msh_code(patch_.type) << ' ' << printout_.cell_tag(patch_, element_) << ' '; }
  void triple(const Vec3& v) { out_ << v.x << ' ' << v.y << ' ' << v.z; }

  void values(std::size_t node, std::size_t step, std::size_t part) {
    const PrintOptions& options = printout_.options;
    const bool only_values = options.format == PostFormat::ValueOnly && !series_.has_instants();
    const Complex* value = patch_.values.at(element_ * patch_.nodes + node, step);
    int count = 0;
    for (const int column : patch_.values.shape.columns()) {
      if (only_values && count > 0) out_ << '\n';
      if (only_values && !options.value_name.empty()) {
        out_ << ' ' << options.value_name << '_' << std::to_string(count) << '_' << std::to_string(options.value_index)
             << " =";
      }
      out_ << ' ' << series_.part(value[column], part);
      ++count;
    }
    out_ << ' ';
  }

  void frame(std::size_t step, std::size_t part) {
    for (std::size_t node = 0; node < patch_.nodes; ++node) values(node, step, part);
    if (!series_.has_instants()) out_ << ' ';
  }

  void space_row() {
    const PostFormat format = printout_.options.format;
    if (format == PostFormat::Table) {
      identity();
      out_ << ' ';
    }
    for (std::size_t node = 0; node < patch_.nodes && format != PostFormat::ValueOnly; ++node) {
      triple(position(node));
      out_ << "  ";
    }
    if (format == PostFormat::Table) {
      triple(mark().context);
      out_ << "  ";
    }
    for (std::size_t step = 0; step < patch_.values.steps; ++step) {
      for (std::size_t part = 0; part < series_.parts(); ++part) frame(step, part);
    }
    out_ << '\n';
  }

  void time_rows() {
    for (std::size_t step = 0; step < patch_.values.steps; ++step) {
      for (std::size_t part = 0; part < series_.parts(); ++part) {
        if (part == 0 || series_.has_instants()) {
          out_ << step << ' ' << series_.time(step, part) << ' ';
          for (std::size_t node = 0; node < patch_.nodes; ++node) {
            out_ << ' ';
            triple(position(node));
            out_ << ' ';
          }
        }
        frame(step, part);
        if (series_.has_instants()) out_ << '\n';
      }
      out_ << '\n';
    }
  }

  /// A row for each node, and the first again to close a polygon.
  void node_rows() {
    const bool along_curve = printout_.options.sort == PrintOptions::Sort::Connection;
    for (std::size_t row = 0; row < patch_.nodes + (patch_.nodes > 2 ? 1 : 0); ++row) {
      const std::size_t node = row % patch_.nodes;
      identity();
      out_ << ' ';
      triple(position(node));
      out_ << "  ";
      triple(along_curve ? Vec3{mark().context[static_cast<int>(node)], 0, 0} : mark().context);
      out_ << ' ';
      for (std::size_t step = 0; step < patch_.values.steps; ++step) {
        for (std::size_t part = 0; part < series_.parts(); ++part) values(node, step, part);
        out_ << ' ';
      }
      out_ << '\n';
    }
    if (patch_.nodes > 1) out_ << '\n';
  }

  const Printout& printout_;
  const Series& series_;
  const Patch& patch_;
  std::size_t element_;
  TextStream& out_;
};

/// [step][point][part][column], for `count` points of a patch.
std::vector<double> row_of(const Series& series, const Samples& values, std::size_t first, std::size_t count) {
  std::vector<double> row;
  for (std::size_t step = 0; step < values.steps; ++step) {
    for (std::size_t point = first; point < first + count; ++point) {
      for (std::size_t part = 0; part < series.parts(); ++part) {
        for (const int column : values.shape.columns())
          row.push_back(series.part(values.at(point, step)[column], part));
      }
    }
  }
  return row;
}

}  // namespace

void write_table(const Printout& printout, TextStream& out) {
  if (printout.options.format == PostFormat::Gnuplot) {
    out << "# Resona, ascii\n# PostData '" << printout.name << "'\n# Type Num  X Y Z  N1 N2 N3  Values  <Values>...\n";
  }
  printout.patches([&](const Patch& patch) {
    for (std::size_t element = 0; element < patch.size(); ++element) RowWriter(printout, patch, element, out).write();
  });
}

TaggedRows write_tagged_table(const Printout& printout, TextStream& out) {
  const bool by_node = printout.options.format == PostFormat::NodeTable;
  TaggedRows rows;
  // Where several elements share a node or a cell, the last of them gives the row.
  printout.patches([&](const Patch& patch) {
    for (std::size_t point = 0; point < patch.mesh_nodes.size() && by_node; ++point) {
      const Index node = patch.mesh_nodes[point];
      if (node != no_index) rows[printout.mesh.node_tags[node]] = row_of(printout.series, patch.values, point, 1);
    }
    for (std::size_t element = 0; element < patch.size() && !by_node; ++element) {
      if (patch.cells[element].block == no_index) continue;
      rows[printout.cell_tag(patch, element)] =
          row_of(printout.series, patch.values, element * patch.nodes, patch.nodes);
    }
  });
  if (!rows.empty() || !by_node) out << rows.size() << '\n';
  for (const auto& [tag, row] : rows) (out << tag << ' ').join(row, ' ') << '\n';
  return rows;
}

}  // namespace resona
