#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "Kernel/Base/Types.h"

namespace resona {

/// The field of a mode in a plane, on a grid of square pixels. Arrays are [row][column], from the top left.
struct FieldPicture {
  int width = 0, height = 0;
  std::vector<std::uint8_t> modulus;  ///< |u|, with 255 for its largest value
  std::vector<std::int8_t> real;      ///< the real part of the largest component, with 127 where that is largest
  std::vector<std::uint8_t> region;   ///< differs between regions, and is 0 outside the mesh
  int normal = 2;   ///< the axis across the plane. The lower of the other two runs to the right, and the higher up
  Vec3 low, high;   ///< the corners of the frame
  double peak = 0;  ///< the largest |u|, in the mode's own scale
  bool is_close_up = false;  ///< of a part of the mode's first picture
  int component = -1;        ///< that of `real`, or -1 if the field has only its first
};

/// Saved points hold these numbers.
enum class ModeKind : std::uint8_t { Mode, Null, Material, Pml, Unstable, Growing, Unresolved, Exceptional };

/// A short unit vector whose products with others approximate the overlaps of the fields, on whatever meshes.
using Signature = std::vector<std::complex<float>>;

/// A number that a post-operation gives a mode, for the columns `name_re` and `name_im`.
struct ModeFigure {
  std::string name;
  Complex value;
  bool is_real = false;  ///< it has the one column `name` instead
  std::string units;
};

/// What is kept of a mode once its field is gone.
struct FoundMode {
  int step = 0;
  Complex omega;
  double residual = 0;
  bool converged = true;
  ModeKind kind = ModeKind::Mode;
  bool lossless = false;  ///< whether Im omega is 0 but for rounding
  std::optional<double> pml_share, drift, pml_reach, q_drift;
  Signature signature;
  std::vector<FieldPicture> pictures;
  std::optional<double> error, q_error;  ///< of the discretisation: in omega and in Q, both relative
  std::optional<double> condition;       ///< of the eigenvalue, if partners were sought
  std::vector<ModeFigure> figures;
};

}  // namespace resona
