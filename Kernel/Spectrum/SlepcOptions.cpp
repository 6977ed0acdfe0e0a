#include "Kernel/Spectrum/SlepcOptions.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <cmath>
#include <string>
#include <string_view>

namespace resona {
namespace {

/// Takes a signed number off the front of `text`.
std::optional<double> take_real(std::string_view& text) {
  const std::string_view digits = text.substr(text.starts_with('+') && !text.starts_with("+-") ? 1 : 0);
  double value = 0;
  const auto [end, fault] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
  if (fault != std::errc() || std::isnan(value)) return std::nullopt;
  text.remove_prefix(end - text.data());
  return value;
}

}  // namespace

std::optional<Complex> parse_complex(std::string_view text) {
  const auto imaginary = [](std::string_view rest) -> std::optional<double> {
    if (rest == "i" || rest == "+i" || rest == "-i") return rest == "-i" ? -1 : 1;
    const std::optional<double> value = take_real(rest);
    return rest == "i" ? value : std::nullopt;
  };
  if (const std::optional<double> im = imaginary(text)) return Complex(0, *im);
  const std::optional<double> re = take_real(text);
  if (!re || text.empty()) return re;
  const std::optional<double> im = text.starts_with('+') || text.starts_with('-') ? imaginary(text) : std::nullopt;
  if (!im) return std::nullopt;
  return Complex(*re, *im);
}

}  // namespace resona

namespace resona::spectral {
namespace {

struct Option {
  std::string name, value;

  [[noreturn]] void refuse(std::string_view wanted) const {
    throw Error(value.empty() ? fmt::format("{} needs {}", name, wanted)
                              : fmt::format("{} needs {}, not '{}'", name, wanted, value));
  }

  /// The items between commas.
  [[nodiscard]] std::vector<Complex> list(std::string_view wanted) const {
    std::string text = value;
    std::erase(text, ' ');
    std::vector<Complex> items;
    for (std::size_t start = 0; start <= text.size();) {
      const std::size_t end = std::min(text.find(',', start), text.size());
      const std::optional<Complex> item = parse_complex(std::string_view(text).substr(start, end - start));
      if (!item) refuse(wanted);
      items.push_back(*item);
      start = end + 1;
    }
    return items;
  }

  [[nodiscard]] std::vector<double> reals(std::string_view wanted) const {
    std::vector<double> items;
    for (const Complex item : list(wanted)) {
      if (item.imag() != 0) refuse(wanted);
      items.push_back(item.real());
    }
    return items;
  }

  [[nodiscard]] Complex point() const {
    constexpr std::string_view wanted = "a complex number such as 0.01+0.5i";
    const std::vector<Complex> items = list(wanted);
    if (items.size() != 1 || !std::isfinite(std::abs(items[0]))) refuse(wanted);
    return items[0];
  }

  [[nodiscard]] double positive(std::string_view wanted = "a positive number", double below = unlimited) const {
    const std::vector<double> items = reals(wanted);
    if (items.size() != 1 || items[0] <= 0 || items[0] >= below) refuse(wanted);
    return items[0];
  }

  [[nodiscard]] int whole() const {
    constexpr std::string_view wanted = "a positive whole number";
    const double number = positive(wanted, std::numeric_limits<int>::max());
    if (number != std::floor(number)) refuse(wanted);
    return static_cast<int>(number);
  }

  [[nodiscard]] bool flag() const {
    std::string word = value;
    for (char& letter : word) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
    if (word.empty() || word == "1" || word == "true" || word == "yes" || word == "on") return true;
    if (word == "0" || word == "false" || word == "no" || word == "off") return false;
    refuse("no value, or true or false");
  }
};

class Options {
 public:
  Options(Backend& backend, EigenProblem::Kind kind) : backend_(backend) {
    if (kind == EigenProblem::Kind::Linear) prefixes_ = {"-eps_", "-pep_", "-nep_"};
    if (kind == EigenProblem::Kind::Polynomial) prefixes_ = {"-pep_", "-nep_", "-eps_"};
  }

  [[nodiscard]] std::optional<Option> named(const std::string& name) const {
    const std::optional<std::string> value = backend_.option(name);
    if (!value) return std::nullopt;
    return Option{name, *value};
  }

  /// An option that any of the three solvers' prefixes may carry. From one source, that of the problem's kind wins.
  [[nodiscard]] std::optional<Option> shared(const std::string& suffix) const {
    std::optional<Option> first;
    for (const std::string& prefix : prefixes_) {
      std::optional<Option> option = named(prefix + suffix);
      if (!first || backend_.outranks(prefix + suffix, first->name)) first = std::move(option);
    }
    return first;
  }

  void accept(const std::string& name) const { static_cast<void>(backend_.option(name)); }

 private:
  Backend& backend_;
  std::array<std::string, 3> prefixes_{"-nep_", "-pep_", "-eps_"};
};

Box read_interval(const Option& option) {
  constexpr std::string_view wanted = "re_min,re_max,im_min,im_max with each minimum below its maximum";
  // SLEPc's users write the largest double for a side that is open.
  constexpr double open_side = 1e100;
  std::vector<double> ends = option.reals(wanted);
  if (ends.size() == 2) ends.resize(4);
  if (ends.size() != 4) option.refuse(wanted);
  for (double& end : ends) end = std::abs(end) < open_side ? end : std::copysign(unlimited, end);
  const Box box{ends[0], ends[1], ends[2], ends[3]};
  if (box.empty() || !(box.half_diagonal() > 0) || !std::isfinite(std::abs(box.nearest_point(0.0))))
    option.refuse(wanted);
  return box;
}

Ellipse read_ellipse(const Options& options) {
  Ellipse ellipse;
  if (const auto centre = options.named("-rg_ellipse_center")) ellipse.centre = centre->point();
  if (const auto radius = options.named("-rg_ellipse_radius")) ellipse.re_radius = radius->positive();
  const auto ratio = options.named("-rg_ellipse_vscale");
  ellipse.im_radius = ellipse.re_radius * (ratio ? ratio->positive() : 1);
  return ellipse;
}

Polygon read_polygon(const Options& options) {
  constexpr std::string_view wanted = "three or more complex numbers between commas";
  const Option option = options.named("-rg_polygon_vertices").value_or(Option{"-rg_polygon_vertices", ""});
  Polygon polygon{option.list(wanted)};
  if (polygon.vertices.size() < 3 || !SearchRegion{polygon}.bounds().bounded()) option.refuse(wanted);
  return polygon;
}

double read_turns(const Options& options, const std::string& name, double usual) {
  constexpr std::string_view wanted = "a fraction of a turn, from 0 to 1";
  const std::optional<Option> option = options.named(name);
  if (!option) return usual;
  const std::vector<double> items = option->reals(wanted);
  if (items.size() != 1 || items[0] < 0 || items[0] > 1) option->refuse(wanted);
  return items[0];
}

/// What is not given is as in SLEPc.
Ring read_ring(const Options& options) {
  const auto size = [&](const std::string& name, double usual) {
    const std::optional<Option> option = options.named(name);
    return option ? option->positive() : usual;
  };
  const double radius = size("-rg_ring_radius", 1), width = size("-rg_ring_width", 0.1);
  if (width > 2 * radius) {
    throw Error(fmt::format("-rg_ring_width, {:g}, must not exceed twice -rg_ring_radius, {:g}", width, radius));
  }
  Ring ring{.inner_radius = radius - width / 2, .outer_radius = radius + width / 2};
  if (const auto centre = options.named("-rg_ring_center")) ring.centre = centre->point();
  ring.im_scale = size("-rg_ring_vscale", 1);
  ring.start = read_turns(options, "-rg_ring_startangle", 0);
  const double end = read_turns(options, "-rg_ring_endangle", 1);
  ring.turns = end - ring.start + (end < ring.start ? 1 : 0);
  if (ring.turns == 0) throw Error("-rg_ring_startangle and -rg_ring_endangle leave nothing of the ring");
  return ring;
}

SearchRegion read_region(Backend& backend, const Options& options) {
  std::vector<std::string> shapes;
  for (const char* shape : {"interval", "ellipse", "polygon", "ring"}) {
    if (!backend.option_names(fmt::format("-rg_{}_", shape)).empty()) shapes.emplace_back(shape);
  }
  const std::optional<Option> type = options.named("-rg_type");
  if (!type && shapes.size() > 1) {
    throw Error(
        fmt::format("-rg_{}_ and -rg_{}_ options give two regions: choose with -rg_type", shapes[0], shapes[1]));
  }
  const std::string shape = type ? type->value : shapes.empty() ? "interval" : shapes.front();

  SearchRegion region;
  if (shape == "ellipse") {
    region.shape = read_ellipse(options);
  } else if (shape == "polygon") {
    region.shape = read_polygon(options);
  } else if (shape == "ring") {
    region.shape = read_ring(options);
  } else if (shape != "interval") {
    type->refuse("interval, ellipse, polygon or ring");
  } else if (const auto ends = options.named("-rg_interval_endpoints")) {
    region.shape = read_interval(*ends);
  } else if (const auto slice = options.named("-eps_interval")) {
    region.shape = read_interval(*slice);
  }
  if (const auto complement = options.named("-rg_complement"); complement && complement->flag()) {
    if (region.whole_plane()) throw Error("-rg_complement needs a region, such as -rg_interval_endpoints");
    region.complement = true;
  }
  return region;
}

std::vector<Disc> read_excluded(Backend& backend) {
  constexpr std::string_view wanted = "re,im,radius with a positive radius";
  std::vector<Disc> discs;
  for (const std::string& value : backend.option_values("-rg_exclude")) {
    const Option option{"-rg_exclude", value};
    const std::vector<double> items = option.reals(wanted);
    if (items.size() != 3 || items[2] <= 0 || !std::isfinite(items[0] + items[1] + items[2])) option.refuse(wanted);
    discs.push_back({{items[0], items[1]}, items[2]});
  }
  return discs;
}

/// Shift-and-invert finds what is nearest a point, so no other order can be promised.
std::optional<Complex> read_target(const Options& options, Reporter& reporter) {
  std::optional<Complex> target;
  static_cast<void>(options.shared("target_magnitude"));
  if (options.shared("smallest_magnitude")) target = 0;
  if (const auto shift = options.named("-st_shift")) target = shift->point();
  if (const auto option = options.shared("target")) target = option->point();
  for (const char* order : {"largest_magnitude", "largest_real", "smallest_real", "largest_imaginary",
                            "smallest_imaginary", "target_real", "target_imaginary"}) {
    if (const auto option = options.shared(order)) {
      reporter.warn(option->name + " has no effect: the modes are those nearest the target");
    }
  }
  return target;
}

/// The solver that a type names, or else the usual one of this kind of problem if an option watches or tunes it.
/// Scripts pass a type for each kind. Of those that can take the problem, the strongest source wins, and then the
/// narrowest kind.
std::optional<SlepcChoice> read_slepc_choice(Backend& backend, const Options& options, EigenProblem::Kind kind,
                                             Reporter& reporter) {
  using enum EigenProblem::Kind;
  // These state what is done anyway.
  for (const char* name : {"-nep_rational", "-st_type", "-eps_gen_non_hermitian", "-pep_general"}) options.accept(name);
  static_cast<void>(options.shared("two_sided"));
  std::optional<SlepcChoice> choice;
  std::optional<Option> too_narrow;
  for (const EigenProblem::Kind family : {Linear, Polynomial, Nonlinear}) {
    const std::optional<Option> type = options.named(option_prefix(family) + "type");
    if (!type) continue;
    if (family < kind) {
      too_narrow = type;
    } else if (!choice || backend.outranks(type->name, option_prefix(choice->family) + "type")) {
      choice = {family, type->value};
    }
  }
  if (!choice && too_narrow) {
    reporter.warn(fmt::format("{} {} has no effect, since this problem is {}: name a solver with {}", too_narrow->name,
                              too_narrow->value, kind == Polynomial ? "not linear in omega^2" : "not polynomial",
                              kind == Polynomial ? "-pep_type, such as toar" : "-nep_type, such as nleigs"));
  }
  for (const char* start :
       {"view", "monitor", "converged_reason", "error_", "conv_", "refine", "scale", "basis", "toar_"}) {
    if (choice || backend.option_names(option_prefix(kind) + start).empty()) continue;
    choice = {kind, kind == Linear ? "krylovschur" : kind == Polynomial ? "toar" : "nleigs"};
  }
  if (choice && choice->family != Polynomial) {
    const std::optional<Option> two_sided = options.named(option_prefix(choice->family) + "two_sided");
    choice->two_sided = two_sided && two_sided->flag();
  }
  return choice;
}

/// An excluded disc only takes a part out of a region.
bool names_a_region(const Backend& backend) {
  return !backend.option_names("-eps_interval").empty() ||
         std::ranges::any_of(backend.option_names("-rg_"),
                             [](const std::string& name) { return name != "-rg_exclude"; });
}

/// Who names a count or a target wants the nearest modes, and who names a target wants them wherever they are.
void take_defaults(SearchRequest& search, bool has_region) {
  const bool has_target = search.omega_target || search.target;
  if (!search.all) search.all = search.default_all && !has_target && !search.count;
  if (!has_region && (*search.all || !has_target)) search.omega_region = search.default_omega_region;
}

}  // namespace

SearchRequest with_slepc_options(SearchRequest search, Backend& backend, Reporter& reporter, EigenProblem::Kind kind) {
  const Options options(backend, kind);
  const auto fill = [](auto& field, auto value) {
    if (!field) field = std::move(value);
  };
  fill(search.target, read_target(options, reporter));
  const bool has_region = search.omega_region || search.region || names_a_region(backend);
  fill(search.region, read_region(backend, options));
  for (const Disc& disc : read_excluded(backend)) search.excluded.push_back(disc);

  const auto all = options.shared("all");
  const bool options_ask_all = !search.all && (all ? all->flag() : options.named("-eps_interval").has_value());
  if (all || options_ask_all) fill(search.all, options_ask_all);
  if (const auto option = options.shared("nev")) fill(search.count, option->whole());
  take_defaults(search, has_region);
  if (options_ask_all && !search.omega_region && !search.region->bounds().bounded()) {
    throw Error(fmt::format("{} needs a bounded region, such as -rg_interval_endpoints re_min,re_max,im_min,im_max",
                            all ? all->name : "-eps_interval"));
  }
  if (const auto option = options.shared("tol"))
    fill(search.tolerance, option->positive("a number between 0 and 1", 1));
  if (const auto option = options.shared("max_copies")) fill(search.max_copies, option->whole());
  if (const auto option = options.shared("ncv")) fill(search.basis_size, option->whole());
  if (const auto option = options.shared("mpd")) fill(search.basis_size, option->whole());
  if (const auto option = options.shared("max_it")) fill(search.max_restarts, option->whole());
  if (const auto option = options.named("-verify")) fill(search.verify, option->flag());
  fill(search.slepc_solver, read_slepc_choice(backend, options, kind, reporter));
  return search;
}

}  // namespace resona::spectral
