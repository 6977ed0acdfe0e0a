#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "Interface/Formats/Msh/MshReader.h"
#include "Interface/Formats/Views/ViewReaders.h"
#include "Kernel/Base/Text.h"

namespace resona {

std::shared_ptr<const View> filled_view(const std::function<void(View&)>& fill, Reporter& reporter) {
  const auto view = std::make_shared<View>();
  try {
    fill(*view);
  } catch (const Error& error) {
    view->refuse(error);
    Diagnostic warning = error.diagnostic();
    warning.message += "; this view cannot be used";
    reporter.warning(warning);
  }
  return view;
}

std::shared_ptr<const ViewBasis> basis_of_scheme(const SchemeMatrix& coefficients, const SchemeMatrix& exponents) {
  if (coefficients.entries.empty() || exponents.entries.empty() || exponents.columns > 3 ||
      exponents.entries.size() != coefficients.columns * exponents.columns) {
    throw Error("an interpolation scheme needs a row of up to 3 exponents for each column of its coefficients");
  }
  ViewBasis basis{std::vector<std::array<int, 3>>(coefficients.columns), coefficients.entries};
  for (std::size_t k = 0; k < exponents.entries.size(); ++k) {
    const double exponent = exponents.entries[k];
    if (!(exponent >= 0 && exponent <= std::numeric_limits<int>::max()) || exponent != std::floor(exponent)) {
      throw Error(fmt::format("the exponent {} of an interpolation scheme is not a natural number", exponent));
    }
    basis.exponents[k / exponents.columns][k % exponents.columns] = static_cast<int>(exponent);
  }
  return std::make_shared<const ViewBasis>(std::move(basis));
}

Views read_views(std::string bytes, const std::string& name, const Mesh* model, Reporter& reporter) {
  if (bytes.starts_with("\x1F\x8B")) throw Error(fmt::format("'{}' is compressed; unpack it with gunzip", name));
  if (msh_needs_decoding(bytes)) bytes = decode_text(std::move(bytes));
  const std::string_view text =
      std::string_view(bytes).substr(std::min(bytes.find_first_not_of(" \t\r\n"), bytes.size()));
  Views views = text.starts_with("$PostFormat") ? read_legacy_views(bytes, name, reporter)
                : text.starts_with('$')         ? read_msh_views(bytes, name, model, reporter)
                                                : read_parsed_views(std::move(bytes), name, reporter);
  if (views.empty()) reporter.warn(fmt::format("'{}' holds no view", name));
  return views;
}

Views read_views(const std::string& path, const Mesh* model, Reporter& reporter) {
  return read_views(read_bytes(path), path, model, reporter);
}

}  // namespace resona
