#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace resona {

/// A column of the table, to be drawn against the swept constant.
struct PlotOption {
  std::string column;
  std::optional<bool> logarithmic_x, logarithmic_y;
};

/// Sweeps, the sorting of modes, and their diagrams. An empty name or a count of 0 asks for none.
struct StudyOptions {
  std::string sweep_name;
  double sweep_from = 0, sweep_to = 0;
  int sweep_count = 0;
  bool sweep_is_logarithmic = false;
  std::vector<double> sweep_list;  ///< in place of the ends
  std::optional<int> sweep_workers;
  bool resume = false;

  std::string target_from, target_to;  ///< complex numbers, as the eigensolver's options write them
  int target_count = 0;

  std::string pml_group;
  std::optional<double> pml_threshold;  ///< if given, the share of the field in the group decides
  std::string stability_name;
  double stability_value = 0, stability_threshold = 0.01;

  std::string report_file, plot_file;
  std::vector<PlotOption> plot_columns;
};

/// The search, in omega. An empty word asks for nothing.
struct OmegaOptions {
  std::string target, region;
  std::optional<int> count;
  std::optional<bool> all;
  bool condition = false, normalise = false;
};

/// The fit of a material. An empty word asks for nothing.
struct FitOptions {
  std::string file, range, unit, columns;
  std::optional<double> tolerance;
  std::optional<int> poles;
};

/// What the command line asks for.
struct Options {
  enum class Query { None, Help, Version, Info };
  Query query = Query::None;
  std::vector<std::string> words;  ///< the whole command line, for reports

  std::string model;  ///< its path, with the extension
  std::string name;   ///< takes the model's place in the names of the mesh and the results
  std::map<std::string, std::vector<double>> numbers;
  std::map<std::string, std::string> strings;

  // The steps of the run. An empty name or list stands for the default choice.
  bool pre = false, cal = false, pos = false, check = false, restart = false;
  std::string resolution;
  std::vector<std::string> post_operations;

  std::string mesh;
  double mesh_scaling = 1;
  std::vector<std::string> result_files;
  std::vector<std::string> view_files;
  std::vector<int> view_tags;

  std::string modes_file, spectrum_file;
  std::string output_folder;
  bool binary = false, mesh_based_views = false, split_results = false;
  int view_order = 2;

  std::optional<int> degree;
  bool estimates_errors = false, declines_errors = false;
  std::optional<double> accuracy, time_limit;

  std::vector<std::string> derivatives;  ///< the names of constants, each once

  OmegaOptions search;
  StudyOptions study;
  FitOptions fit;

  int verbosity = 3;
  bool gui = false;
  bool show_stages = false;
  bool allow_system = false;
  std::optional<int> threads;

  std::vector<std::string> backend;  ///< the words for PETSc and SLEPc
};

/// `words` are those after the program's name. Throws an Error that names the option at fault.
Options parse_options(std::span<const std::string> words);

/// What the help, the manual page and the completion say of an option.
struct OptionHelp {
  std::string_view section, name, arguments, text;
};

/// The solver's own options, and the main ones of the eigensolver.
std::vector<OptionHelp> option_help();

std::string help_text();

/// "; did you mean '-x'?", or nothing.
std::string suggest_option(const std::string& name);

}  // namespace resona
