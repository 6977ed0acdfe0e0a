#include "Interface/Materials/ColumnTitle.h"

#include <algorithm>
#include <cctype>

#include "Kernel/Base/Split.h"

namespace resona {
namespace {

// clang-format off
/// The markup of LaTeX and Origin, and other spellings of what heading_words knows. Applied in this order.
constexpr std::pair<std::string_view, std::string_view> title_respellings[] = {
    {"\\mathrm", ""}, {"\\text", ""}, {"\\var", "\\"}, {"\\g(m)", "µ"}, {"\\g(l)", "λ"}, {"\\g(e)", "ε"}, {"\\g(w)", "ω"},
    {"\\+(-1)", "-1"}, {"Âµ", "µ"}, {"Î¼", "µ"}, {"μ", "µ"}, {"×", "*"}, {"µ m", "µm"}, {"−", "-"}, {"–", "-"}, {"(/", "(1/"},
    {"[/", "[1/"}, {"⁻¹", "-1"}, {"s^-1", "s-1"}, {"rad s-1", "rad/s"}, {"ω/2π", "frequency"}, {"omega/2pi", "frequency"}};
// clang-format on

bool is_digit_at(std::string_view text, std::size_t at) {
  return at < text.size() && text[at] >= '0' && text[at] <= '9';
}

/// Without a temperature, whose K is no k.
std::string plain_title(std::string text) {
  for (const auto& [from, to] : title_respellings) {
    for (std::size_t at = 0; (at = text.find(from, at)) != text.npos; at += to.size())
      text.replace(at, from.size(), to);
  }
  for (std::size_t at = 1; (at = text.find('K', at)) != text.npos; ++at) {
    const std::size_t last = text.find_last_not_of(' ', at - 1);
    if (!is_digit_at(text, last) || std::isalpha(static_cast<unsigned char>(text[at + 1]))) continue;
    const std::size_t first = text.find_last_not_of("0123456789.", last) + 1;
    text.replace(first, at + 1 - first, at + 1 - first, ' ');
  }
  return text;
}

class TitleWords {
 public:
  explicit TitleWords(std::string_view text) : words_(heading_words(text)) {}

  [[nodiscard]] std::size_t size() const { return words_.size(); }
  [[nodiscard]] bool has(std::string_view list) const {
    return std::ranges::find_first_of(words_, split_at_commas(list)) != words_.end();
  }
  /// Whether a word of one list is followed at once by a word of the other.
  [[nodiscard]] bool has_pair(std::string_view firsts, std::string_view seconds) const {
    const auto is_pair = [&](const std::string& a, const std::string& b) {
      return TitleWords(a).has(firsts) && TitleWords(b).has(seconds);
    };
    return std::ranges::adjacent_find(words_, is_pair) != words_.end();
  }
  /// Such as 1000, 1e3 or x10, and not the 100 of "100 nm".
  [[nodiscard]] bool has_factor() const {
    for (std::size_t k = 0; k < words_.size(); ++k) {
      const std::string_view word = std::string_view(words_[k]).substr(words_[k].starts_with('x') ? 1 : 0);
      const bool has_unit = k + 1 < words_.size() && find_unit(words_[k + 1]);
      const bool is_power = word.starts_with("10") && word.find_first_not_of('0', 1) == word.npos;
      if ((is_power && !has_unit) || word.starts_with("1e") || word.starts_with("reciprocal")) return true;
    }
    return false;
  }

 private:
  std::vector<std::string> words_;
};

std::optional<OpticalQuantity> quantity_named(const TitleWords& words) {
  using enum OpticalQuantity;
  constexpr std::string_view eps = "eps epsilon permittivity dielectric", parts = "1 2 r i re im real imag imaginary";
  const bool is_eps = words.has(eps) || (words.size() == 2 && words.has("e") && words.has(parts));
  const bool is_imaginary =
      words.has("im imag imaginary i") ||
      (words.has_pair("eps epsilon permittivity constant function e r n index", "2") && !words.has("re real"));
  if (words.has("eps2 epsilon2 e2 epsi epsim epsimag imeps") || (is_eps && is_imaginary)) return ImagEps;
  if (words.has("eps1 epsilon1 e1 epsr epsre epsreal reeps") || is_eps) return RealEps;
  if (words.has("k kappa extinction ni") || (words.has("n index") && is_imaginary)) return K;
  if (words.has("n nr refractive refraction")) return N;
  return {};
}

/// Whether the column holds a multiple or a function of its quantity. The sign of a loss does not matter.
bool is_derived(std::string_view text, const TitleWords& words, OpticalQuantity quantity) {
  const auto holds = [&](std::string_view part) { return text.find(part) != text.npos; };
  constexpr std::string_view signs[] = {"|", "*", "·", "%", "10^", "10⁻", "\\times", "\\cdot"};
  if (std::ranges::any_of(signs, holds) || words.has_factor()) return true;
  if (words.has("log log10 lg ln abs modulus sqrt squared ppm percm mreciprocal")) return true;
  if (quantity == OpticalQuantity::K || quantity == OpticalQuantity::ImagEps) return false;
  return text.find('-') == text.find_first_not_of(" ($") ||
         (holds("-") && words.has_pair("n eps epsilon", "1") && (holds("-1") || holds("- 1")));
}

}  // namespace

ColumnTitle column_title(const std::string& cell) {
  const std::string text = plain_title(cell);
  const TitleWords words(text);
  ColumnTitle title{cell};
  if (words.has("alpha α absorption depth thickness error err uncertainty std sigma σ delta dn dk group") ||
      words.has_pair("t temp temperature", "k")) {
    return title;
  }
  title.unit = find_unit(text);
  title.names_axis = words.has("wl wavelength wavelengths lambda lam energy frequency freq omega wavenumber") ||
                     (title.unit && words.size() == 1);
  if (title.unit) {
    title.is_axis = true;
    if (words.has("omega angular w") && title.unit->quantity == "frequency") {
      title.doubt = "may or may not include the factor 2 pi";
    } else if ((words.has("wavenumber") || words.has_pair("wave", "number")) && title.unit->is_wavelength()) {
      title.doubt = "gives a wavenumber the unit of a wavelength";
    }
    if (!title.doubt.empty()) title.unit.reset();
    return title;
  }
  title.quantity = quantity_named(words);
  title.is_axis = title.names_axis = title.names_axis && !title.quantity;  // as in n(lambda)
  if (title.quantity && is_derived(text, words, *title.quantity)) {
    title.quantity.reset();
    title.doubt = "seems to be a multiple or a function of n, k or eps";
  }
  return title;
}

}  // namespace resona
