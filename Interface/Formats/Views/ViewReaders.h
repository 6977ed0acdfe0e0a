#pragma once

#include <functional>

#include "Interface/Formats/Views/ViewFile.h"

namespace resona {

Views read_parsed_views(std::string bytes, const std::string& name, Reporter& reporter);
Views read_legacy_views(std::string_view bytes, const std::string& name, Reporter& reporter);
Views read_msh_views(std::string_view bytes, const std::string& name, const Mesh* model, Reporter& reporter);

/// The view that `fill` makes. If that throws, one that refuses to be used, and a warning.
std::shared_ptr<const View> filled_view(const std::function<void(View&)>& fill, Reporter& reporter);

/// A matrix of an interpolation scheme.
struct SchemeMatrix {
  std::size_t columns = 0;
  std::vector<double> entries;  ///< [row][column]
};

/// Throws an Error with no position if the two do not fit together.
std::shared_ptr<const ViewBasis> basis_of_scheme(const SchemeMatrix& coefficients, const SchemeMatrix& exponents);

}  // namespace resona
