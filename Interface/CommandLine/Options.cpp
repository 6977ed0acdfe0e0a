#include "Interface/CommandLine/Options.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <cstdlib>
#include <utility>

#include "Kernel/Base/Extension.h"
#include "Kernel/Base/Split.h"
#include "Kernel/Base/Suggestion.h"
#include "Kernel/Base/Text.h"
#include "Kernel/Problem/Degree.h"

namespace resona {
namespace {

/// A word that starts with a minus sign and is no number, real or complex.
bool is_option(const std::string& word) {
  return word.size() > 1 && word[0] == '-' && (std::isalpha(static_cast<unsigned char>(word[1])) || word[1] == '-') &&
         word != "-i" && !word.starts_with("-inf,") && !word.starts_with("-infinity");
}

/// The words that follow an option.
class Arguments {
 public:
  Arguments(std::span<const std::string> words, Options& into) : options(into), words_(words) {}

  [[nodiscard]] bool done() const { return words_.empty(); }
  const std::string& next() {
    const std::string& word = words_.front();
    words_ = words_.subspan(1);
    return word;
  }
  /// Whether the next word is neither an option nor the model.
  [[nodiscard]] bool has_value() const {
    return !done() && !is_option(words_.front()) && !(options.model.empty() && has_extension(words_.front(), ".pro"));
  }
  /// The next word, whatever it looks like.
  const std::string& any() {
    if (done()) throw Error(fmt::format("{} needs {}", help->name, help->arguments));
    return next();
  }
  const std::string& text() {
    if (!done() && is_option(words_.front())) words_ = {};
    return any();
  }
  std::vector<std::string> texts() {
    std::vector<std::string> all{text()};
    while (has_value()) all.push_back(next());
    return all;
  }
  [[nodiscard]] double number(std::string_view word) const {
    const std::optional<double> value = parse_number(word);
    if (!value || !std::isfinite(*value)) throw Error(fmt::format("{}: {}", help->name, explain_bad_number(word)));
    return *value;
  }
  double number() { return number(text()); }
  int integer(int least) {
    const double value = number();
    if (value >= least && value <= INT32_MAX && value == std::floor(value)) return static_cast<int>(value);
    throw Error(fmt::format("{} needs a whole number of at least {}, not {:g}", help->name, least, value));
  }

  Options& options;
  const OptionHelp* help = nullptr;

 private:
  std::span<const std::string> words_;
};

void read_derivative(Arguments& a) {
  const std::string& name = a.text();
  if (std::ranges::count(a.options.derivatives, name) == 0) a.options.derivatives.push_back(name);
}

void read_pre(Arguments& a) {
  a.options.pre = true;
  if (a.has_value()) a.options.resolution = a.next();
}

void read_solve(Arguments& a) {
  read_pre(a);
  a.options.cal = true;
}

void read_pos(Arguments& a) {
  a.options.pos = true;
  while (a.has_value()) std::ranges::move(split_at_commas(a.next()), std::back_inserter(a.options.post_operations));
}

void read_number(Arguments& a) {
  std::vector<double>& value = a.options.numbers[a.text()];
  value = {a.number()};
}

void read_list(Arguments& a) {
  std::vector<double>& values = a.options.numbers[a.text()];
  values.clear();
  for (const std::string& part : split_at_commas(a.text())) values.push_back(a.number(part));
}

void read_string(Arguments& a) {
  std::string& value = a.options.strings[a.text()];
  value = a.any();
}

void read_scaling(Arguments& a) {
  a.options.mesh_scaling = a.number();
  if (a.options.mesh_scaling <= 0) throw Error("-msh_scaling needs a positive factor");
}

void read_degree(Arguments& a) {
  a.options.degree = a.integer(1);
  if (a.options.degree > highest_degree) throw Error(fmt::format("-degree takes at most {}", highest_degree));
}

template <std::optional<double> Options::*Number>
void read_positive(Arguments& a) {
  if ((a.options.*Number = a.number()) <= 0) throw Error(fmt::format("{} needs a positive number", a.help->name));
}

void read_tags(Arguments& a) {
  do {
    a.options.view_tags.push_back(a.integer(0));
  } while (a.has_value());
}

void read_options_file(Arguments& a) {
  a.options.backend.insert(a.options.backend.end(), {"-options_file", a.text()});
}

/// The count of a range that includes both its ends.
int read_count(Arguments& a, bool ends_differ) {
  constexpr int most = 100000;
  const int count = a.integer(1);
  if (count > most) throw Error(fmt::format("{} takes at most {} values", a.help->name, most));
  if (count == 1 && ends_differ)
    throw Error(fmt::format("{} needs 2 values or more to include both ends", a.help->name));
  return count;
}

/// A later sweep of the same constant replaces an earlier one.
void read_swept_name(Arguments& a) {
  StudyOptions& study = a.options.study;
  const std::string& name = a.text();
  if (study.sweep_count && name != study.sweep_name) {
    throw Error(fmt::format("{} varies one constant at a time", a.help->name));
  }
  study.sweep_name = name;
  study.sweep_list.clear();
  study.sweep_is_logarithmic = false;
}

void read_sweep(Arguments& a) {
  StudyOptions& study = a.options.study;
  read_swept_name(a);
  study.sweep_from = a.number();
  study.sweep_to = a.number();
  study.sweep_count = read_count(a, study.sweep_from != study.sweep_to);
}

void read_sweep_log(Arguments& a) {
  read_sweep(a);
  a.options.study.sweep_is_logarithmic = true;
}

void read_sweep_list(Arguments& a) {
  read_swept_name(a);
  std::vector<double>& values = a.options.study.sweep_list;
  for (const std::string& word : a.texts()) {
    for (const std::string& part : split_at_commas(word)) {
      if (std::ranges::count(values, a.number(part))) throw Error(fmt::format("-sweep_list has {} twice", part));
      values.push_back(a.number(part));
    }
  }
  if (values.empty()) throw Error("-sweep_list needs at least one value");
  a.options.study.sweep_count = static_cast<int>(values.size());
}

void read_plot_column(Arguments& a) {
  PlotOption& plot = a.options.study.plot_columns.emplace_back(PlotOption{a.text()});
  if (!a.has_value()) return;
  const std::string& axes = a.next();
  plot.logarithmic_x = axes == "logx" || axes == "loglog";
  plot.logarithmic_y = axes == "logy" || axes == "loglog";
  if (axes != "linear" && !*plot.logarithmic_x && !*plot.logarithmic_y) {
    throw Error(fmt::format("-plot_column takes the axes linear, logx, logy or loglog, not '{}'", axes));
  }
}

void read_sweep_target(Arguments& a) {
  StudyOptions& study = a.options.study;
  study.target_from = a.text();
  study.target_to = a.text();
  study.target_count = read_count(a, study.target_from != study.target_to);
}

void read_stability(Arguments& a) {
  a.options.study.stability_name = a.text();
  a.options.study.stability_value = a.number();
}

template <auto Threshold>
void read_threshold(Arguments& a) {
  const double threshold = a.number();
  if (threshold < 0) throw Error(fmt::format("{} must not be negative", a.help->name));
  a.options.study.*Threshold = threshold;
}

template <std::string StudyOptions::*Text>
void read_study_text(Arguments& a) {
  a.options.study.*Text = a.text();
}

/// Refuses options that contradict each other, and gives the eigensolver the first of the walking targets.
void settle_study(Options& options) {
  const StudyOptions& study = options.study;
  if (!study.sweep_count && (study.resume || study.sweep_workers)) {
    throw Error(fmt::format("{} needs -sweep", study.resume ? "-resume" : "-sweep_workers"));
  }
  if (study.sweep_count && options.numbers.contains(study.sweep_name)) {
    throw Error(fmt::format("-sweep and -setnumber both set {}", study.sweep_name));
  }
  if (study.sweep_count && study.sweep_name == study.stability_name) {
    throw Error(fmt::format("-sweep and -stability both set {}", study.sweep_name));
  }
  if (!study.plot_columns.empty() && study.plot_file.empty() && study.report_file.empty()) {
    throw Error("-plot_column needs -plot or -report");
  }
  if (!study.target_count) return;
  for (const char* name : {"-nep_target", "-pep_target", "-eps_target"}) {
    if (std::ranges::count(options.backend, name))
      throw Error(fmt::format("-sweep_target and {} both set the target", name));
  }
  options.backend.insert(options.backend.end(), {"-nep_target", study.target_from});
}

/// Refuses an option in omega beside its twin of SLEPc's, since one of the two would be dropped.
void settle_omega_options(Options& options) {
  OmegaOptions& search = options.search;
  const auto typed = [&](std::initializer_list<std::string_view> names) -> const std::string* {
    const auto found = std::ranges::find_first_of(options.backend, names);
    return found == options.backend.end() ? nullptr : &*found;
  };
  const auto refuse_pair = [](bool given, const char* name, const std::string* twin, const char* what) {
    if (given && twin) throw Error(fmt::format("{} and {} both set the {}", name, *twin, what));
  };
  if (!search.target.empty() && options.study.target_count)
    throw Error("-target and -sweep_target both set the target");
  refuse_pair(!search.target.empty(), "-target", typed({"-nep_target", "-pep_target", "-eps_target", "-st_shift"}),
              "target");
  refuse_pair(!search.region.empty(), "-region",
              typed({"-rg_type", "-rg_interval_endpoints", "-rg_ellipse_center", "-rg_ellipse_radius",
                     "-rg_polygon_vertices", "-rg_ring_center", "-rg_ring_radius", "-rg_complement", "-eps_interval"}),
              "region");
  if (!search.count) return;
  if (search.all) throw Error("-count and -all both set the number of modes");
  refuse_pair(true, "-count",
              typed({"-nep_nev", "-pep_nev", "-eps_nev", "-nep_all", "-pep_all", "-eps_all", "-eps_interval"}),
              "number of modes");
  search.all = false;
}

template <std::string FitOptions::*Text>
void read_fit_text(Arguments& a) {
  a.options.fit.*Text = a.text();
}

/// A fit runs no model, so it refuses the options of one. Its own need it.
void settle_fit(const Options& options) {
  constexpr std::string_view shared[] = {"-name", "-outdir", "-plot", "-v", "-verbose", "-cpu", "-threads"};
  const bool fits = !options.fit.file.empty();
  if (options.query != Options::Query::None) return;
  if (fits && !options.model.empty())
    throw Error("-fit takes one file and no model: fit first, then Include the result");
  if (!fits) {
    const FitOptions& fit = options.fit;
    if (fit.tolerance || fit.poles || !(fit.range + fit.unit + fit.columns).empty()) {
      throw Error("-fit_range, -fit_tolerance, -fit_poles, -fit_unit and -fit_columns need -fit");
    }
    return;
  }
  for (const OptionHelp& option : option_help()) {
    if (option.name.starts_with("-fit") || std::ranges::count(shared, option.name)) continue;
    if (std::ranges::count(options.words, option.name)) {
      throw Error(fmt::format("{} is for a model, and does not go with -fit", option.name));
    }
  }
}

/// GetDP's options that have no meaning here.
void ignore(Arguments& a) {
  if (!a.help->arguments.empty()) a.text();
}

void refuse(Arguments& a) {
  throw Error(fmt::format("GetDP's option {} is not supported", a.help->name));
}

template <bool Options::*Flag>
void set(Arguments& a) {
  a.options.*Flag = true;
}

template <std::string Options::*Text>
void read_text(Arguments& a) {
  a.options.*Text = a.text();
}

template <Options::Query Query>
void ask(Arguments& a) {
  a.options.query = Query;
}

struct Option {
  OptionHelp help;           ///< one with no section is not listed
  void (*read)(Arguments&);  ///< null for an option of the backend or the front end
};

/// The section of the options that have a twin in omega. The help only names them.
constexpr std::string_view twins = "Eigenvalues, as SLEPc has them";

/// The help only names these too, so that it fits two screens.
constexpr std::string_view seldom_needed[] = {"-pre",           "-cal",           "-restart",
                                              "-setlist",       "-res",           "-gmshread",
                                              "-gmshtag",       "-pml_threshold", "-stability_threshold",
                                              "-sweep_workers", "-sweep_target",  "-msh_scaling",
                                              "-name",          "-bin",           "-v2",
                                              "-view_order",    "-split",         "-info",
                                              "-fit_range",     "-fit_tolerance", "-fit_poles",
                                              "-fit_unit",      "-fit_columns",   "-allow_system",
                                              "-spectrum",      "-no_error",      "-time_limit"};

// clang-format off
constexpr Option table[] = {
    {{"Running", "-solve", "[NAME]", "run a resolution; #1 is the first, and the default"}, read_solve},
    {{"Running", "-pos", "[NAME...]", "run post-operations, on saved results if there is no -solve"}, read_pos},
    {{"Running", "-gui", "", "open the model in Gmsh, with this solver behind its Run button"}, set<&Options::gui>},
    {{"Running", "-check", "", "find all faults that need no solve, and summarise the model"}, set<&Options::check>},
    {{"Running", "-pre", "[NAME]", "choose a resolution, for a later -cal"}, read_pre},
    {{"Running", "-cal", "", "run the resolution that -pre chose"}, set<&Options::cal>},
    {{"Running", "-restart", "", "go on with a time loop from its last saved step"}, set<&Options::restart>},
    {{"Running", "-allow_system", "", "let the model run SystemCommand"}, set<&Options::allow_system>},
    {{"Running", "-threads", "N", "threads of each process (default: the cores that it may use)"},
     [](Arguments& a) { a.options.threads = a.integer(1); }},

    {{"Input", "-setnumber", "NAME VALUE", "set a DefineConstant, in the model and its geometry"}, read_number},
    {{"Input", "-setstring", "NAME TEXT", "likewise for a string"}, read_string},
    {{"Input", "-setlist", "NAME A,B,...", "likewise for a list"}, read_list},
    {{"Input", "-onelab", "FILE.db", "take the parameters that Gmsh saved (or NAME ADDRESS, from Gmsh)"}, nullptr},
    {{"Input", "-msh", "FILE", "the mesh (default: MODEL.msh, or else mesh MODEL.geo)"}, read_text<&Options::mesh>},
    {{"Input", "-msh_scaling", "FACTOR", "scale the mesh's coordinates"}, read_scaling},
    {{"Input", "-res", "FILE...", "saved results to read (default: MODEL.res)"},
     [](Arguments& a) { a.options.result_files = a.texts(); }},
    {{"Input", "-gmshread", "FILE...", "read Gmsh views for Field[] and its kin"},
     [](Arguments& a) { std::ranges::move(a.texts(), std::back_inserter(a.options.view_files)); }},
    {{"Input", "-gmshtag", "TAG...", "the tags of those views"}, read_tags},

    {{"Eigenvalues", "-target", "OMEGA", "search near this omega, such as 0.49-0.016i, or 550nm with a Unit"},
     [](Arguments& a) { a.options.search.target = a.text(); }},
    {{"Eigenvalues", "-count", "N", "how many modes to find"}, [](Arguments& a) { a.options.search.count = a.integer(1); }},
    {{"Eigenvalues", "-region", "RE0,RE1,IM0,IM1", "search this rectangle of omega, or such as 450nm,700nm"},
     [](Arguments& a) { a.options.search.region = a.text(); }},
    {{"Eigenvalues", "-all", "", "find every mode of the region"}, [](Arguments& a) { a.options.search.all = true; }},
    {{"Eigenvalues", "-normalise", "", "scale the modes to be their own adjoints"},
     [](Arguments& a) { a.options.search.normalise = true; }},
    {{"Eigenvalues", "-normalize", "", "as -normalise"}, [](Arguments& a) { a.options.search.normalise = true; }},
    {{"Eigenvalues", "-condition", "", "give each eigenvalue's condition number"},
     [](Arguments& a) { a.options.search.condition = true; }},
    {{"Eigenvalues", "-derivative", "NAME", "add d omega / d NAME, for a DefineConstant; may be repeated"}, read_derivative},
    {{"Eigenvalues", "-nep_tol", "TOL", "bound on the backward error (default: 1e-9)"}, nullptr},
    {{"Eigenvalues", "-rg_exclude", "RE,IM,RADIUS", "leave out a disc of lambda = i omega (if linear: omega^2)"}, nullptr},
    {{"Eigenvalues", "-verify", "", "count them again by the argument principle; fail if the counts differ"},
     [](Arguments& a) { a.options.backend.emplace_back("-verify"); }},

    {{twins, "-nep_target", "Z", "SLEPc's target: lambda = i omega, or omega^2 if the problem is linear"}, nullptr},
    {{twins, "-nep_nev", "N", "as -count"}, nullptr},
    {{twins, "-nep_all", "", "as -all"}, nullptr},
    {{twins, "-rg_interval_endpoints", "A,B,C,D", "SLEPc's region, in the variable of -nep_target"}, nullptr},

    {{"Accuracy", "-degree", "P", "give all spaces this degree, and a curved geometry this order"}, read_degree},
    {{"Accuracy", "-error", "", "estimate each mode's error of discretisation"}, set<&Options::estimates_errors>},
    {{"Accuracy", "-no_error", "", "leave out the estimate that the model declares"}, set<&Options::declines_errors>},
    {{"Accuracy", "-accuracy", "TOL", "refine until the relative error of each mode is under TOL"}, read_positive<&Options::accuracy>},
    {{"Accuracy", "-time_limit", "SECONDS", "stop refining before this time has passed (600)"}, read_positive<&Options::time_limit>},

    {{"Sweeps", "-sweep", "NAME FROM TO COUNT", "vary a DefineConstant, and follow the bands"}, read_sweep},
    {{"Sweeps", "-sweep_log", "NAME FROM TO N", "the same for N values at equal ratios"}, read_sweep_log},
    {{"Sweeps", "-sweep_list", "NAME A,B,...", "the same for these values"}, read_sweep_list},
    {{"Sweeps", "-sweep_workers", "N", "points at a time (default: the cores, or the ranks)"},
     [](Arguments& a) { a.options.study.sweep_workers = a.integer(1); }},
    {{"Sweeps", "-resume", "", "keep the points that this sweep has already finished"},
     [](Arguments& a) { a.options.study.resume = true; }},
    {{"Sweeps", "-sweep_target", "FROM TO COUNT", "search near each of the targets on a line"}, read_sweep_target},
    {{"Sweeps", "-pml", "GROUP", "label the modes that reach the far end of this PML"}, read_study_text<&StudyOptions::pml_group>},
    {{"Sweeps", "-pml_threshold", "X", "or those whose field outside it is under X times that inside"},
     read_threshold<&StudyOptions::pml_threshold>},
    {{"Sweeps", "-stability", "NAME VALUE", "solve again with this change, and label the modes that move"}, read_stability},
    {{"Sweeps", "-stability_threshold", "X", "by more than X times |omega| (0.01)"},
     read_threshold<&StudyOptions::stability_threshold>},

    {{"Materials", "-fit", "FILE", "fit poles to measured n and k, and write them as a .pro file"}, read_fit_text<&FitOptions::file>},
    {{"Materials", "-fit_range", "FROM,TO", "fit this part of the data, such as 400nm,900nm"}, read_fit_text<&FitOptions::range>},
    {{"Materials", "-fit_tolerance", "TOL", "bound on the relative error of eps (0.03)"},
     [](Arguments& a) { a.options.fit.tolerance = a.number(); }},
    {{"Materials", "-fit_poles", "N", "use this even number of poles, and not the fewest"},
     [](Arguments& a) { a.options.fit.poles = a.integer(0); }},
    {{"Materials", "-fit_unit", "UNIT", "of a table's wavelengths or frequencies: nm, um, eV, THz, cm-1"}, read_fit_text<&FitOptions::unit>},
    {{"Materials", "-fit_columns", "A,B,...", "a table's columns after the first: n, k, eps1, eps2 or skip"}, read_fit_text<&FitOptions::columns>},

    {{"Output", "-modes", "FILE", "write the table of modes, as .csv or .json"}, read_text<&Options::modes_file>},
    {{"Output", "-spectrum", "FILE", "write the columns of harmonic responses, likewise"}, read_text<&Options::spectrum_file>},
    {{"Output", "-report", "FILE", "write the modes' diagrams, table and fields as an HTML page"},
     read_study_text<&StudyOptions::report_file>},
    {{"Output", "-plot", "FILE", "write the diagrams as SVG"}, read_study_text<&StudyOptions::plot_file>},
    {{"Output", "-plot_column", "NAME [AXES]", "draw it against the sweep; AXES: linear, logx, logy or loglog"}, read_plot_column},
    {{"Output", "-outdir", "DIR", "write the model's files there, and not beside it"}, read_text<&Options::output_folder>},
    {{"Output", "-name", "BASE", "use BASE.msh and BASE.res"}, read_text<&Options::name>},
    {{"Output", "-bin", "", "save results and mesh-based views in binary"}, set<&Options::binary>},
    {{"Output", "-v2", "", "write Gmsh views that are based on the mesh"}, set<&Options::mesh_based_views>},
    {{"Output", "-view_order", "1|2", "1 keeps Gmsh views linear in each cell (default: 2)"},
     [](Arguments& a) { a.options.view_order = std::min(a.integer(1), 2); }},
    {{"Output", "-split", "", "save each time step in a file of its own"}, set<&Options::split_results>},
    {{"Output", "-v", "LEVEL", "1 errors, 2 warnings, 3 results (default), 4 details and EIG lines"},
     [](Arguments& a) { a.options.verbosity = a.integer(0); }},
    {{"Output", "-cpu", "", "print the time and memory of each stage"}, set<&Options::show_stages>},
    {{"Output", "-help", "", "print this page"}, ask<Options::Query::Help>},
    {{"Output", "-version", "", "print the version"}, ask<Options::Query::Version>},
    {{"Output", "-info", "", "print the versions of the libraries too"}, ask<Options::Query::Info>},

    {{"", "-h"}, ask<Options::Query::Help>},
    {{"", "-sol", "[NAME]"}, read_solve}, {{"", "-post", "[NAME...]"}, read_pos},
    {{"", "-sn", "NAME VALUE"}, read_number}, {{"", "-ss", "NAME TEXT"}, read_string},
    {{"", "-setlistofnumbers", "NAME A,B,..."}, read_list},
    {{"", "-mesh", "FILE"}, read_text<&Options::mesh>},
    {{"", "-verbose", "LEVEL"}, [](Arguments& a) { a.options.verbosity = a.integer(0); }},
    {{"", "-ascii"}, [](Arguments& a) { a.options.binary = false; }},
    {{"", "-solver", "FILE"}, read_options_file},
    {{"", "-slepc"}, ignore}, {{"", "-cache"}, ignore}, {{"", "-sparsity"}, ignore}, {{"", "-sparsity-all"}, ignore},
    {{"", "-s"}, ignore}, {{"", "-sa"}, ignore}, {{"", "-p", "PERCENT"}, ignore}, {{"", "-progress", "PERCENT"}, ignore},
    {{"", "-adapt"}, refuse}, {{"", "-order"}, refuse},
};
// clang-format on

void read_word(Arguments& arguments) {
  Options& options = arguments.options;
  const std::string& word = arguments.next();
  if (word.starts_with("–") || word.starts_with("−") || word.starts_with("—")) {
    throw Error(fmt::format("'{}' starts with a typographic dash: type '-'", word));
  }
  if (!is_option(word)) {
    if (!options.model.empty())
      throw Error(fmt::format("'{}' follows no option, and the model is {}", word, options.model));
    options.model = has_extension(word, ".pro") ? word : with_extension(word, ".pro");
    return;
  }
  const std::string_view name = std::string_view(word).substr(word.starts_with("--") ? 1 : 0);
  const auto* option = std::ranges::find(table, name, [](const Option& o) { return o.help.name; });
  if (option != std::end(table) && option->read) {
    arguments.help = &option->help;
    return option->read(arguments);
  }
  options.backend.emplace_back(name);
  if (arguments.has_value()) options.backend.push_back(arguments.next());
}

}  // namespace

Options parse_options(std::span<const std::string> words) {
  Options options;
  options.words.assign(words.begin(), words.end());
  const char* allowed = std::getenv("RESONA_ALLOW_SYSTEM");
  options.allow_system = allowed && std::string_view(allowed) == "1";
  for (Arguments arguments(words, options); !arguments.done();) read_word(arguments);
  if (words.empty()) options.query = Options::Query::Help;
  options.cal = options.cal || options.restart;
  if (options.time_limit && !options.accuracy) throw Error("-time_limit needs -accuracy");
  if (options.declines_errors && (options.estimates_errors || options.accuracy))
    throw Error(fmt::format("-no_error contradicts {}", options.accuracy ? "-accuracy" : "-error"));
  settle_omega_options(options);
  settle_study(options);
  settle_fit(options);
  return options;
}

std::vector<OptionHelp> option_help() {
  std::vector<OptionHelp> listed;
  for (const Option& option : table) {
    if (!option.help.section.empty()) listed.push_back(option.help);
  }
  return listed;
}

std::string help_text() {
  std::string text =
      "Examples:\n"
      "  solver grating.pro -solve res_nep -modes modes.csv\n"
      "  solver grating.pro -solve res_nep -all -region 0.05,0.7,-0.4,0\n"
      "  solver grating.pro -solve res_nep -sweep kx 0 1 60 -pml Pml -report bands.html\n"
      "  mpirun -n 4 solver sphere.pro -solve modes -pos fields\n"
      "\nUsage: solver MODEL.pro [options]. With no -solve or -pos, the model is only parsed.\n";
  std::string_view section;
  std::string named;
  const auto end_section = [&] {
    if (!named.empty()) text += fmt::format("  See 'man solver' for{}.\n", std::exchange(named, {}));
  };
  for (const OptionHelp& option : option_help()) {
    if (option.section == twins) continue;
    if (option.section != section) {
      end_section();
      text += fmt::format("{}:\n", section = option.section);
    }
    if (std::ranges::count(seldom_needed, option.name)) {
      named += fmt::format("{} {}", named.empty() ? "" : ",", option.name);
    } else {
      text += fmt::format("  {:<26} {}\n", fmt::format("{} {}", option.name, option.arguments), option.text);
    }
  }
  end_section();
  return text + "Other options, such as -nep_target, -pep_nev and -rg_interval_endpoints, go to PETSc and SLEPc.\n";
}

std::string suggest_option(const std::string& name) {
  std::vector<std::string> known;
  for (const OptionHelp& option : option_help()) {
    known.emplace_back(option.name);
    if (!option.name.starts_with("-nep_")) continue;
    for (const char* solver : {"-pep", "-eps"}) known.push_back(solver + std::string(option.name.substr(4)));
  }
  return std::ranges::count(known, name) ? "" : did_you_mean(name, known);
}

}  // namespace resona
