#include "Interface/Output/QuantityPrinter.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "Kernel/Post/CellSampling.h"
#include "Kernel/Post/Inspection.h"
#include "Kernel/Post/Storage.h"

namespace resona {
namespace {

bool is_view(PostFormat format) {
  return format == PostFormat::Gmsh || format == PostFormat::GmshParsed;
}

/// Keeps the numbers of a ValueOnly table that stand for the parts in `harmonics`.
std::vector<double> select_parts(const std::vector<double>& numbers, const std::vector<int>& harmonics) {
  std::vector<double> kept;
  for (std::size_t first = 0; first + 1 < numbers.size(); first += 2) {
    for (const int part : harmonics) kept.push_back(numbers[first + part]);
  }
  return kept;
}

/// Writes any format whose elements need not be the cells of the mesh.
void write_elements(const PostSession& session, const Destination& destination, const Printout& printout,
                    State& state) {
  const PrintOptions& options = printout.options;
  if (options.format == PostFormat::Vtk) return destination.write_vtk(printout);
  std::vector<double> numbers;
  destination.write([&](TextStream& out) {
    if (options.format == PostFormat::Gmsh && session.settings.binary && options.file.name) {
      return write_binary_view(printout, out);
    }
    if (is_view(options.format)) return write_parsed_view(printout, out);
    if (destination.sends_results() && options.format != PostFormat::Gnuplot) out.record(numbers);
    if (options.format == PostFormat::NodeTable || options.format == PostFormat::ElementTable) {
      state.tables[printout.name] = write_tagged_table(printout, out);
    } else {
      write_table(printout, out);
    }
  });
  const bool selects = options.format == PostFormat::ValueOnly && printout.series.is_complex();
  destination.send(selects && !options.server.harmonics.empty() ? select_parts(numbers, options.server.harmonics)
                                                                : numbers);
}

/// Elements of one degree in all blocks. Only tetrahedra can stand for a pyramid.
std::vector<Fineness> lagrange_elements(const Mesh& mesh, int degree, bool splits_pyramids) {
  std::vector<Fineness> fineness;
  for (const CellBlock& block : mesh.blocks) {
    fineness.push_back({block.type.shape != CellShape::Pyramid || splits_pyramids ? degree : 1, true});
  }
  return fineness;
}

/// A cut for each degree gives a view about as many elements as the field has unknowns. The few cells of a coarse mesh
/// are large on the screen, and get more. `degrees` is [block].
std::vector<Fineness> linear_elements(const Mesh& mesh, std::span<const int> degrees) {
  constexpr double elements_of_a_small_view = 20'000;
  constexpr int most_cuts_for_a_degree = 3;
  const auto count_at = [&](int cuts) {
    double count = 0;
    for (std::size_t b = 0; b < degrees.size(); ++b) {
      if (degrees[b] > 0)
        count += mesh.blocks[b].size() * std::pow(cuts * degrees[b], dimension(mesh.blocks[b].type.shape));
    }
    return count;
  };
  int cuts = most_cuts_for_a_degree;
  while (cuts > 1 && count_at(cuts) > elements_of_a_small_view) --cuts;
  std::vector<Fineness> fineness;
  for (const int degree : degrees) fineness.push_back({cuts * degree});
  return fineness;
}

/// The options of a print whose last values steer a loop, and go nowhere else but into variables.
PrintOptions silenced(PrintOptions options) {
  options.file = {};
  options.server = {};
  options.format = PostFormat::Table;
  options.steps = {.last_only = true};
  return options;
}

class QuantityPrinter {
 public:
  QuantityPrinter(PostSession& session, const PostContext& context, const PostAction& action, PrintOptions options)
      : session_(session),
        context_(context),
        action_(action),
        print_(std::get<post::PrintQuantity>(action.kind)),
        quantity_(context.processing.quantities[print_.quantity]),
        options_(std::move(options)),
        name_(options_.label.empty() ? quantity_.name : options_.label),
        destination_(session, context, options_),
        series_(context, choose_steps(), options_.steps.harmonic_to_time),
        storage_(options_.storage, series_) {
    choose_elements();
  }

  void run() {
    if (context_.scope.rehearsal) destination_.check();
    if (const auto* regions = std::get_if<post::OnRegion>(&print_.place)) {
      print_on_regions(*regions);
    } else if (context_.scope.rehearsal) {
      sample_steps(series_.steps(), [](Patch&) {});
    } else {
      print_on_elements();
    }
    if (!context_.scope.rehearsal) storage_.commit(context_.state);
  }

  /// Appends the numbers that a table would hold, without the places.
  void measure(std::vector<double>& numbers) {
    const PatchSink take = [&](Patch& patch) {
      if (context_.scope.rehearsal || series_.steps().empty()) return;
      storage_.add(patch);
      for (std::size_t point = 0; point < patch.positions.size(); ++point) {
        for (std::size_t part = 0; part < series_.parts(); ++part) {
          for (const int column : patch.values.shape.columns()) {
            numbers.push_back(series_.part(patch.values.at(point)[column], part));
          }
        }
      }
    };
    QuantityEvaluator evaluator(context_, quantity_, series_.steps(), print_.support);
    if (const auto* regions = std::get_if<post::OnRegion>(&print_.place)) {
      for (const RegionResult& result : sample_regions(evaluator, *regions, session_.locators)) {
        Patch patch{{}, 1, {CellRef{}}, {result.position}, {}, {}, result.values};
        take(patch);
      }
    } else {
      sample(evaluator, print_.place, options_, session_.locators, action_.position, take);
    }
    if (!context_.scope.rehearsal) storage_.commit(context_.state);
  }

 private:
  void warn_once(const std::string& message) {
    if (session_.warned.insert(&action_).second) context_.state.reporter.warn(action_.position, message);
  }

  std::vector<Step> choose_steps() {
    if (!context_.scope.rehearsal && !context_.system().solutions.empty()) {
      return select_steps(context_, options_.steps, action_.position);
    }
    if (context_.scope.rehearsal || !needs_solution(context_.state.problem, quantity_)) return {context_.present()};
    warn_once(fmt::format("the system '{}' has no solution, so '{}' has no values to print",
                          context_.system().definition->name, quantity_.name));
    return {};
  }

  /// [block], the degree of its geometry or of the field in it, whichever is higher; 0 if it is not printed.
  [[nodiscard]] std::vector<int> degrees_in(const Group& group) const {
    const State& state = context_.state;
    std::vector<int> degrees;
    for (const CellBlock& block : state.mesh.blocks) {
      const int of_field = printed_degree(state.problem, *context_.scope.formulation, quantity_, block);
      degrees.push_back(touches(group, block) ? std::max<int>(block.type.order, of_field) : 0);
    }
    return degrees;
  }

  /// Settles what the model leaves open about the elements: their depth, their order, and whether they are the mesh's.
  void choose_elements() {
    const auto* cells = std::get_if<post::OnElementsOf>(&print_.place);
    if (cells == nullptr && !std::holds_alternative<post::OnSection>(print_.place)) return;
    const Mesh& mesh = context_.state.mesh;
    Subdivision& subdivision = options_.subdivision;
    const PostSettings& settings = session_.settings;
    const std::vector<int> degrees = degrees_in(cells ? cells->group : Group{.regions = {true}});
    const int highest = degrees.empty() ? 0 : std::ranges::max(degrees);
    if (options_.format == PostFormat::Vtk && highest >= 2 && cells) subdivision.order = 2;
    if (options_.format == PostFormat::Vtk && highest > 2 && !Storage::wants_anything(options_.storage))
      fineness_ = lagrange_elements(mesh, highest, true);

    const bool whole_cells = cells && subdivision.depth.value_or(1) == 1 && subdivision.gauss_points == 0 &&
                             !subdivision.skin && !subdivision.simplices && options_.new_coordinates.empty();
    on_mesh_ = settings.mesh_based && options_.format == PostFormat::Gmsh && whole_cells && options_.file.name;
    // Gmsh joins the steps of a view from several prints only if they lie on the mesh.
    const bool in_parts = !options_.with_mesh || options_.steps.last_only || options_.steps.number;
    const bool refines = is_view(options_.format) && !subdivision.depth && settings.view_order > 1 &&
                         !Storage::wants_anything(options_.storage) && options_.sort == PrintOptions::Sort::None;
    if (refines && on_mesh_ && in_parts) {
      const auto has_nodes_for = [](const CellBlock& block, int degree) { return degree <= block.type.order; };
      if (highest > 2 && !std::ranges::equal(mesh.blocks, degrees, has_nodes_for))
        fineness_ = lagrange_elements(mesh, highest, false);
    } else if (refines && highest > 2) {
      fineness_ = linear_elements(mesh, degrees);
      on_mesh_ = false;
    } else if (refines && highest == 2 && cells) {
      subdivision.depth = 2;
      on_mesh_ = false;
    }
    if (on_mesh_) subdivision.order = 0;
  }

  void require_finite(const Samples& values, const std::function<std::string(std::size_t)>& place_of) {
    const auto bad = std::find_if(values.data.begin(), values.data.end(), [](const Complex& value) {
      return !std::isfinite(value.real()) || !std::isfinite(value.imag());
    });
    if (bad == values.data.end() || session_.warned.contains(&action_)) return;
    warn_once(fmt::format("'{}' is not finite{}", quantity_.name,
                          place_of((bad - values.data.begin()) / values.point_size())));
  }

  void sample_steps(std::vector<Step> steps, const PatchSink& sink) {
    QuantityEvaluator evaluator(context_, quantity_, std::move(steps), print_.support);
    const auto checked = [&](Patch& patch) {
      require_finite(patch.values, [&](std::size_t point) {
        const Vec3& place = patch.positions[point];
        return fmt::format(" at ({:g}, {:g}, {:g})", place.x, place.y, place.z);
      });
      sink(patch);
    };
    sample(evaluator, print_.place, options_, session_.locators, action_.position, checked, fineness_);
  }

  /// What storage and the front end take from a patch with all its steps. A table is sent whole, once it is written.
  void observe(const Patch& patch) {
    storage_.add(patch);
    const bool by_point = is_view(options_.format) || options_.format == PostFormat::Gnuplot;
    if (!by_point || patch.nodes != 1 || !destination_.sends_results()) return;
    for (std::size_t point = 0; point < patch.size(); ++point) {
      for (std::size_t step = 0; step < patch.values.steps; ++step) destination_.send(patch.values, point, step);
    }
  }

  void print_on_elements() {
    bool observed = false;
    const auto all_steps = [&](const PatchSink& sink) {
      observed = true;
      sample_steps(series_.steps(), [&](Patch& patch) {
        observe(patch);
        sink(patch);
      });
    };
    const auto one_step = [&](std::size_t step, const PatchSink& sink) { sample_steps({series_.steps()[step]}, sink); };
    const Printout printout{context_.state.mesh, options_, series_, name_, all_steps, one_step};

    const bool only_stores = !options_.storage.fields.empty() && !options_.file.name && is_view(options_.format);
    if (on_mesh_) {
      const std::vector<CellRef> cells =
          cells_in_order(context_.state, std::get<post::OnElementsOf>(print_.place).group);
      destination_.write([&](TextStream& out) { write_mesh_view(printout, cells, session_.settings.binary, out); });
    } else if (!only_stores) {
      write_elements(session_, destination_, printout, context_.state);
    }
    if (!observed && Storage::wants_anything(options_.storage)) all_steps([](Patch&) {});
  }

  void print_on_regions(const post::OnRegion& place) {
    const PostFormat format = options_.format;
    const bool has_frequencies = series_.is_complex() || options_.steps.harmonics;
    if ((format == PostFormat::FrequencyTable || format == PostFormat::FrequencyRegionValue) && !has_frequencies) {
      throw Error(
          fmt::format("this Format needs a complex system, and '{}' is real", context_.system().definition->name));
    }
    QuantityEvaluator evaluator(context_, quantity_, series_.steps(), print_.support);
    std::vector<RegionResult> results = sample_regions(evaluator, place, session_.locators);
    if (context_.scope.rehearsal) return;
    if (!place.group && !quantity_.terms.empty() &&
        std::none_of(quantity_.terms.begin(), quantity_.terms.end(), std::mem_fn(&PostTerm::integral))) {
      warn_once(fmt::format("'{}' has no Integral term, and so is zero OnGlobal; print it OnRegion", quantity_.name));
    }
    for (const RegionResult& result : results) require_finite(result.values, [](std::size_t) { return ""; });

    const bool titled = place.group && place.group->kind == GroupKind::Region;
    destination_.write([&](TextStream& out) {
      write_regions({options_, series_, name_, results, titled}, context_.state.mesh, quantity_.name, out);
    });
    if (format == PostFormat::RegionValue || format == PostFormat::FrequencyRegionValue) {
      results = {{{}, {}, sum_of(results, series_.steps().size())}};
    }
    for (std::size_t step = 0; step < series_.steps().size(); ++step) {
      for (const RegionResult& result : results) destination_.send(result.values, 0, step);
    }
    for (const RegionResult& result : results) {
      if (!series_.steps().empty()) storage_.add({{}, 1, {CellRef{}}, {result.position}, {}, {}, result.values});
    }
  }

  PostSession& session_;
  const PostContext& context_;
  const PostAction& action_;
  const post::PrintQuantity& print_;
  const PostQuantity& quantity_;
  PrintOptions options_;
  std::string name_;
  Destination destination_;
  Series series_;
  Storage storage_;
  std::vector<Fineness> fineness_;
  bool on_mesh_ = false;  ///< the view is an MSH file
};

}  // namespace

void print_quantity(PostSession& session, const PostContext& context, const PostAction& action) {
  QuantityPrinter(session, context, action, action.options).run();
}

void measure_quantity(PostSession& session, const PostContext& context, const PostAction& action,
                      std::vector<double>& numbers) {
  if (context.system().solutions.empty() && !context.scope.rehearsal) return;
  QuantityPrinter(session, context, action, silenced(action.options)).measure(numbers);
}

void print_group(PostSession& session, const PostContext& context, const PostAction& action) {
  const PrintOptions& options = action.options;
  const Destination destination(session, context, options);
  if (context.scope.rehearsal) return destination.check();
  const auto patches = [&](const PatchSink& sink) {
    sample_group(context.state, std::get<post::PrintGroup>(action.kind), sink);
  };
  const Series series;
  const Printout printout{context.state.mesh,
                          options,
                          series,
                          options.label.empty() ? "unnamed" : options.label,
                          patches,
                          [&](std::size_t, const PatchSink& sink) { patches(sink); }};
  write_elements(session, destination, printout, context.state);
}

}  // namespace resona
