// Gmsh's legacy format, in which `-bin` writes views: a line of counts, the times, and a list for each kind of cell.

#include <fmt/core.h>

#include <cmath>

#include "Interface/Formats/Msh/MshCursor.h"
#include "Interface/Formats/Views/ViewReaders.h"
#include "Kernel/Element/ReferenceCell.h"

namespace resona {
namespace {

struct LegacyFormat {
  std::vector<CellType> types;  ///< each has a list of scalars, one of vectors and one of tensors
  bool has_texts = false;
  bool binary = false;
};

LegacyFormat read_legacy_format(MshCursor& cursor) {
  using enum CellShape;
  const double version = cursor.real("a version");
  LegacyFormat format{{{Point}, {Line}, {Triangle}, {Tetrahedron}}, version > 1};
  if (version == 1.2 || version == 1.3 || version == 1.4) {
    format.types = {{Point}, {Line}, {Triangle}, {Quadrangle}, {Tetrahedron}, {Hexahedron}, {Prism}, {Pyramid}};
  } else if (version != 1 && version != 1.1) {
    cursor.fail(fmt::format("version {} of the legacy format of views is not read; 1.0 to 1.4 are", version));
  }
  for (std::size_t k = 1; version == 1.4 && k <= static_cast<std::size_t>(Pyramid); ++k) {
    format.types.push_back({format.types[k].shape, 2});
  }
  const int binary = cursor.integer("0 for text or 1 for binary");
  if (binary != 0 && binary != 1) cursor.fail("expected 0 for text or 1 for binary");
  format.binary = binary == 1;
  const int size = cursor.integer("a size in bytes");
  if (format.binary && size != sizeof(double)) cursor.fail(fmt::format("numbers of {} bytes are not read", size));
  return format;
}

void read_legacy_list(MshCursor& cursor, CellType type, Shape shape, std::int64_t count, std::int64_t steps,
                      View& view) {
  if (count == 0) return;
  std::vector<Vec3> nodes(node_count(type));
  const int step_size = node_count(type) * component_count(shape);
  std::vector<double> values(cursor.checked_count(steps, step_size, "steps") * step_size);
  for (; count > 0; --count) {
    for (int axis = 0; axis < 3; ++axis) {
      for (Vec3& node : nodes) {
        node[axis] = cursor.real("a coordinate");
        if (!std::isfinite(node[axis])) cursor.fail("a coordinate is not finite");
      }
    }
    for (double& value : values) value = cursor.real("a value");
    if (steps > 0) view.add_cell(type, nodes, shape, values);
  }
}

std::shared_ptr<const View> read_legacy_view(MshCursor& cursor, const LegacyFormat& format) {
  constexpr std::array shapes{Shape::Scalar, Shape::Vector, Shape::Tensor};
  constexpr int text_counts = 4;  // the texts and their characters, in the window and in space
  // A view may have no name, and a name may be a number, so the counts are known from the end of their line.
  const std::size_t list_count = format.types.size() * shapes.size();
  const std::size_t wanted = 1 + list_count + (format.has_texts ? text_counts : 0);
  MshCursor ahead = cursor;
  MshCursor line(ahead.rest_of_line(), {});
  std::size_t words = 0;
  while (!line.word().empty()) ++words;
  if (words != wanted) cursor.word();

  const std::int64_t steps = cursor.checked_count(cursor.text_integer("a count of steps"), 1, "steps");
  std::vector<std::int64_t> counts(wanted - 1);
  for (std::int64_t& count : counts) count = cursor.checked_count(cursor.text_integer("a count"), 1, "cells");
  if (format.binary) cursor.start_binary(sizeof(int));
  for (std::int64_t step = 0; step < steps; ++step) cursor.real("a time");
  const auto view = std::make_shared<View>();
  for (std::size_t k = 0; k < list_count; ++k) {
    read_legacy_list(cursor, format.types[k / shapes.size()], shapes[k % shapes.size()], counts[k], steps, *view);
  }
  if (format.has_texts && (counts[list_count] > 0 || counts[list_count + 2] > 0)) {
    cursor.skip_section();
  } else {
    cursor.close_section();
  }
  cursor.start_text();
  return view;
}

}  // namespace

Views read_legacy_views(std::string_view bytes, const std::string& name, Reporter& reporter) {
  MshCursor cursor(bytes, name, &reporter);
  LegacyFormat format;
  Views views;
  for (std::string_view section = cursor.open_section(); !section.empty(); section = cursor.open_section()) {
    if (section == "PostFormat") {
      format = read_legacy_format(cursor);
      cursor.close_section();
    } else if (section == "View") {
      views.push_back(read_legacy_view(cursor, format));
    } else {
      cursor.skip_section();
    }
  }
  return views;
}

}  // namespace resona
