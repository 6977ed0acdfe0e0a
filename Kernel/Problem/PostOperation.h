#pragma once

#include <array>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "Kernel/Base/Types.h"
#include "Kernel/Problem/Expr.h"

namespace resona {

// clang-format off
enum class PostFormat {
  Gmsh, GmshParsed, Table, SimpleTable, ValueOnly, TimeTable, Gnuplot, NodeTable, ElementTable,
  RegionTable, RegionValue, FrequencyTable, FrequencyRegionValue, GetDP,
  Vtk,  ///< chosen by a file name that ends in .vtu
};
// clang-format on

/// The file that an action writes. Without a name, it writes to the standard output.
struct PrintTarget {
  enum class Mode {
    Replace,
    Continue,  ///< `File >`
    Append,    ///< `File >>`
  };
  std::optional<std::string> name;
  Mode mode = Mode::Replace;
  bool append_step = false;
  Expr appended_value;
  std::string appended_format = "%.16g";
  std::string appended_text;
  SourcePosition position;
};

/// The time steps or modes to print: all of them, unless a member says otherwise.
struct StepSelection {
  bool last_only = false;
  std::optional<std::vector<int>> indices;
  std::vector<double> times, imaginary_times;
  std::optional<std::array<double, 2>> interval;
  std::optional<int> number;  ///< OverrideTimeStepValue
  int harmonic_to_time = 1;   ///< instants in a period; 1 keeps real and imaginary parts
  /// FourierTransform or TimeToHarmonic: prints this many harmonics of the steps in their place, or with 0 all of them.
  std::optional<int> harmonics;
};

/// How cells become the elements of a picture.
struct Subdivision {
  std::optional<int> depth;  ///< 0 for barycentres; none where the model leaves it to us
  int gauss_points = 0;
  bool skin = false;
  bool smoothing = false;
  bool simplices = false;
  int order = 1;  ///< of the elements. 0 takes that of each cell.
};

struct Legend {
  enum class Kind { Time, Frequency, Eigenvalue };
  Kind kind = Kind::Time;
  std::optional<std::array<double, 3>> placement;  ///< x, y and style, as Gmsh's T2 takes them
};

/// Where results are kept for later expressions. A register is the variable "#n".
struct PrintStorage {
  /// The variables that take an extreme value, and its x, y and z; empty for those not asked for.
  using Extremum = std::array<std::string, 4>;
  std::vector<std::string> variables;
  Extremum minimum, maximum;
  std::vector<int> fields;
};

struct ServerTarget {
  std::string name;
  std::vector<int> harmonics;  ///< 0 for the real part, 1 for the imaginary part; none for both
  std::string color;
  bool closed = false;
};

struct PrintOptions {
  enum class Sort { None, Position, Connection };
  PrintTarget file;
  PostFormat format = PostFormat::Gmsh;
  std::string label;
  StepSelection steps;
  Subdivision subdivision;
  Sort sort = Sort::None;
  std::optional<int> dimension;  ///< of the cells in which points are sought
  std::vector<Expr> new_coordinates, new_values;
  std::optional<Legend> legend;
  std::string separator;  ///< Comma
  bool new_line = true, title = true, with_mesh = true;
  int value_index = 0;
  std::string value_name;
  PrintStorage storage;
  ServerTarget server;
  std::string column;        ///< of the table of modes or of the spectrum, or empty
  bool real_column = false;  ///< it takes the real part alone
  std::string units;         ///< of the column, and of the server's parameter
  bool hidden = false;       ///< likewise
};

namespace post {

struct OnElementsOf {
  Group group;
};

/// Without a group, OnGlobal.
struct OnRegion {
  std::optional<Group> group;
};

/// `OnGrid group`: at the nodes of the group's cells, in whichever cells hold those points.
struct OnCellGrid {
  Group group;
};

/// `OnGrid {x, y, z} {A, B, C}`.
struct OnParametricGrid {
  std::array<Expr, 3> coordinates;
  std::array<std::vector<double>, 3> parameters;
};

/// OnPoint, OnLine, OnPlane or OnBox: an origin, then the end of each axis, with the divisions of each.
struct OnLattice {
  std::vector<Vec3> corners;
  std::vector<int> divisions;
};

/// The cut of the mesh by the plane through three points.
struct OnSection {
  std::array<Vec3, 3> points;
};

using Place = std::variant<OnElementsOf, OnRegion, OnCellGrid, OnParametricGrid, OnLattice, OnSection>;

struct PrintQuantity {
  std::size_t quantity = 0;      ///< in the post-processing
  std::optional<Group> support;  ///< `name[group]`: the cells to sum over
  Place place;
};

/// Echo, or the Print of expressions.
struct PrintText {
  std::string text;
  std::vector<Expr> values;
  bool formatted = false;  ///< `text` is a printf format for the values, which otherwise follow it
};

/// `PrintGroup[entities, In cells]`.
struct PrintGroup {
  Group entities, cells;
};

struct FileCommand {
  enum class Kind { CreateDirectory, Delete, Merge };
  Kind kind = Kind::Merge;
  std::string name;
};

}  // namespace post

struct PostAction {
  std::variant<post::PrintQuantity, post::PrintText, post::PrintGroup, post::FileCommand> kind;
  PrintOptions options;
  SourcePosition position;
};

struct PostOperation {
  std::string name;
  bool hidden = false;
  std::size_t post_processing = 0;
  std::vector<PostAction> actions;
  /// What it uses that is not supported. That is an error only once the operation is run or checked.
  std::vector<Diagnostic> refusals;
  SourcePosition position;
};

}  // namespace resona
