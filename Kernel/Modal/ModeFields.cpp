#include "Kernel/Modal/ModeFields.h"

#include <algorithm>
#include <limits>
#include <numeric>

#include "Kernel/Element/ReferenceCell.h"
#include "Kernel/Element/ShapeFunctions.h"
#include "Kernel/Geometry/MethodChoice.h"
#include "Kernel/Geometry/PointLocator.h"
#include "Kernel/Modal/DeclaredField.h"
#include "Kernel/Modal/Sites.h"
#include "Kernel/Space/CellSet.h"
#include "Kernel/Space/LocalBasis.h"

namespace resona {
namespace {

/// So many basis functions times points stay in the processor's cache while all modes pass over them.
constexpr std::size_t values_per_run = 8192;

/// A field at the points of one cell.
class CellField {
 public:
  void load(const LocalBasis& basis, const std::vector<Complex>& dofs, std::size_t cell, std::size_t point_count) {
    const std::size_t size = basis.components() * point_count;
    point_count_ = point_count;
    real_.assign(3 * point_count, 0.0);
    imag_.assign(3 * point_count, 0.0);
    for (std::size_t k = cell * basis.size(); k < (cell + 1) * basis.size(); ++k) {
      const Index dof = basis.dofs()[k];
      if (dof == no_index) continue;
      const Complex coefficient = dofs[dof];
      const double* values = &basis.values()[k * size];
      for (std::size_t i = 0; i < size; ++i) real_[i] += coefficient.real() * values[i];
      for (std::size_t i = 0; i < size; ++i) imag_[i] += coefficient.imag() * values[i];
    }
  }

  void load(const Samples& vectors, std::size_t step, std::size_t cell, std::size_t point_count) {
    point_count_ = point_count;
    real_.resize(3 * point_count);
    imag_.resize(3 * point_count);
    for (std::size_t point = 0; point < point_count; ++point) {
      const Complex* value = vectors.at(cell * point_count + point, step);
      for (std::size_t c = 0; c < 3; ++c) {
        real_[c * point_count + point] = value[c].real();
        imag_[c * point_count + point] = value[c].imag();
      }
    }
  }

  [[nodiscard]] ModeFields::Vector3 at(std::size_t point) const {
    const auto component = [&](std::size_t c) {
      return Complex(real_[c * point_count_ + point], imag_[c * point_count_ + point]);
    };
    return {component(0), component(1), component(2)};
  }

 private:
  std::size_t point_count_ = 0;
  std::vector<double> real_, imag_;  ///< [component][point]
};

/// A rule on a facet of a reference cell, whose weights add up to 1.
QuadratureRule facet_rule(CellShape cell, const std::array<Index, 4>& corners, int degree) {
  constexpr std::array by_size = {CellShape::Point, CellShape::Line, CellShape::Triangle, CellShape::Quadrangle};
  const std::size_t count = std::ranges::find(corners, no_index) - corners.begin();
  QuadratureRule rule = rule_of_degree(by_size.at(count - 1), degree);
  const std::vector<Dual> shapes = tabulate_shape_functions({by_size.at(count - 1)}, rule.points);
  const double total = std::reduce(rule.weights.begin(), rule.weights.end());
  for (std::size_t p = 0; p < rule.points.size(); ++p) {
    rule.weights[p] /= total;
    rule.points[p] = {};
    for (std::size_t k = 0; k < count; ++k)
      rule.points[p] += shapes[p * count + k].value * reference_cell(cell).vertices[corners[k]];
  }
  return rule;
}

double squared_modulus(const ModeFields::Vector3& u) {
  return std::norm(u[0]) + std::norm(u[1]) + std::norm(u[2]);
}

enum class TraceKind { Whole, Normal, Tangential };

TraceKind trace_kind(FormType form, bool of_derivative) {
  if (form == FormType::Form1 || form == FormType::Form1P) return TraceKind::Tangential;
  const bool is_flux = form == FormType::Form2 || form == FormType::Form2P;
  return (of_derivative ? form == FormType::Form0 : is_flux) ? TraceKind::Normal : TraceKind::Whole;
}

std::vector<Vec3> places_in(CellShape shape) {
  // The points of a rule spread well over the cell. Pictures, which are plane, need many of them.
  const int degree = dimension(shape) == 2 ? 24 : 6;
  std::vector<Vec3> places = rule_of_degree(shape, degree).points;
  places.push_back(reference_cell(shape).centre);
  return places;
}

}  // namespace

Bounds bounding_box(const Mesh& mesh, const Regions& excluded) {
  constexpr double far = std::numeric_limits<double>::max();
  Bounds box{{far, far, far}, {-far, -far, -far}};
  const int highest = mesh.dimension();
  for (const CellBlock& block : mesh.blocks) {
    if (dimension(block.type.shape) < highest || excluded.contains(block.region)) continue;
    for (const Index node : block.nodes) {
      for (int axis = 0; axis < 3; ++axis) {
        box.low[axis] = std::min(box.low[axis], mesh.nodes[node][axis]);
        box.high[axis] = std::max(box.high[axis], mesh.nodes[node][axis]);
      }
    }
  }
  return box.low.x > box.high.x && !excluded.empty() ? bounding_box(mesh) : box;
}

Probes::Probes(const Mesh& mesh, std::span<const Vec3> points) : size(points.size()) {
  const PointLocator locator(mesh);
  std::map<CellShape, std::vector<Vec3>> places;
  std::map<std::pair<Index, std::size_t>, Batch> by_place;
  for (std::size_t point = 0; point < points.size(); ++point) {
    const std::optional<Location> found = locator.locate(points[point]);
    if (!found) continue;
    const CellShape shape = mesh.blocks[found->cell.block].type.shape;
    std::vector<Vec3>& choices = places[shape];
    if (choices.empty()) choices = places_in(shape);
    const auto nearest = std::min_element(choices.begin(), choices.end(), [&](const Vec3& a, const Vec3& b) {
      return length(a - found->reference_point) < length(b - found->reference_point);
    });
    Batch& batch = by_place[{found->cell.block, nearest - choices.begin()}];
    batch.block = found->cell.block;
    batch.reference_point = *nearest;
    batch.cells.push_back(found->cell.cell);
    batch.points.push_back(point);
    batch.exact.push_back(found->reference_point);
  }
  for (auto& entry : by_place) batches.push_back(std::move(entry.second));
}

/// Evaluates some of the modes, in one run of cells after another.
class ModeFields::Reader {
 public:
  Reader(const ModeFields& fields, std::vector<std::size_t> solutions)
      : system_(fields.state_.systems[fields.system_]), solutions_(std::move(solutions)) {
    if (fields.declared_) declared_.emplace(fields.state_, fields.system_, *fields.declared_, solutions_);
  }

  /// Calls `visit(first)` with each run of `cells` loaded, where `first` is the place of the run in `cells`.
  template <class Visit>
  void for_each_run(CellBatch& batch, const Carrier& carrier, FieldOperator op, std::span<const Index> cells,
                    const Visit& visit) {
    if (solutions_.empty()) return;
    point_count_ = batch.reference_points().size();
    if (!declared_) basis_.emplace(*system_.dofs, *carrier.quantity, op, batch);
    const std::size_t run = declared_ ? declared_->batch_size(point_count_)
                                      : std::max<std::size_t>(values_per_run / (basis_->size() * point_count_), 1);
    for (std::size_t first = 0; first < cells.size(); first += run) {
      batch.load(cells.subspan(first, std::min(run, cells.size() - first)));
      if (declared_) {
        vectors_ = op == FieldOperator::None ? declared_->values(batch) : declared_->curls(batch);
      } else {
        basis_->load();
      }
      visit(first);
    }
  }

  /// Of one of its solutions, in a cell of the run. It stands until the next call.
  const CellField& field(std::size_t place, std::size_t cell) {
    if (declared_) {
      field_.load(vectors_, place, cell, point_count_);
    } else {
      field_.load(*basis_, system_.solutions[solutions_[place]].dofs, cell, point_count_);
    }
    return field_;
  }

 private:
  const SystemState& system_;
  std::vector<std::size_t> solutions_;
  std::size_t point_count_ = 0;
  std::optional<LocalBasis> basis_;
  std::optional<DeclaredField> declared_;
  Samples vectors_;
  CellField field_;
};

ModeFields::ModeFields(State& state, std::size_t system, std::vector<std::size_t> solutions)
    : state_(state), system_(system), declared_(DeclaredField::of(state, system)), solutions_(std::move(solutions)) {}

std::vector<ModeFields::Carrier> ModeFields::carriers_in(Index block) const {
  const Problem& problem = state_.problem;
  const SystemState& system = state_.systems[system_];
  std::vector<Carrier> carriers;
  for (const std::size_t index : system.definition->formulations) {
    const Formulation& formulation = problem.formulations[index];
    std::map<std::size_t, Carrier> by_quantity;
    for (const Term& term : formulation.terms) {
      if (term.global || term.point || !touches(term.domain, state_.mesh.blocks[block])) continue;
      const Quantity& quantity = formulation.quantities[term.test.quantity];
      if (quantity.global_quantity || system.dofs->local_size(quantity, block) == 0) continue;
      Carrier& carrier = by_quantity[term.test.quantity];
      if (!carrier.quantity) {
        carrier = {&quantity, methods_of(problem, formulation, term).jacobian_in(state_.mesh.blocks[block]),
                   high_degree(problem, formulation, state_.mesh.blocks[block])};
      }
      if (term.test.op != FieldOperator::DInverse) carrier.operators.insert(term.test.op);
    }
    for (auto& entry : by_quantity) carriers.push_back(std::move(entry.second));
    if (!carriers.empty()) break;
  }
  return carriers;
}

std::vector<Index> ModeFields::blocks() const {
  const Mesh& mesh = state_.mesh;
  const int highest = mesh.dimension();
  std::vector<Index> found;
  for (Index block = 0; block < std::ssize(mesh.blocks); ++block) {
    if (dimension(mesh.blocks[block].type.shape) == highest && !carriers_in(block).empty()) found.push_back(block);
  }
  return found;
}

bool ModeFields::has_high_degree() const {
  return std::ranges::any_of(blocks(), [&](Index block) { return carriers_in(block).front().high_degree > 0; });
}

std::vector<std::vector<ModeFields::Carrier>> ModeFields::parts_by_block() const {
  std::vector<std::vector<Carrier>> parts(state_.mesh.blocks.size());
  const std::vector<Index> all = blocks();
  std::map<const Quantity*, std::size_t> block_counts;
  for (const Index block : all) {
    parts[block] = carriers_in(block);
    if (declared_) {
      parts[block] = {{nullptr,
                       DeclaredField::jacobian_in(state_, *declared_, block),
                       parts[block].front().high_degree,
                       {FieldOperator::None, FieldOperator::Curl}}};
    }
    for (const Carrier& carrier : parts[block]) ++block_counts[carrier.quantity];
  }
  const auto is_auxiliary = [&](const Carrier& carrier) { return block_counts[carrier.quantity] < all.size(); };
  for (const Index block : all) {
    std::vector<Carrier>& own = parts[block];
    own.erase(std::remove_if(own.begin() + 1, own.end(), is_auxiliary), own.end());
  }
  return parts;
}

std::size_t ModeFields::part_count() const {
  std::size_t count = 0;
  for (const std::vector<Carrier>& parts : parts_by_block()) count = std::max(count, parts.size());
  return count;
}

ModeFields::Sampling ModeFields::whole_block(Index block, const Carrier& carrier) const {
  const CellBlock& own = state_.mesh.blocks[block];
  std::vector<Index> cells(own.size());
  std::iota(cells.begin(), cells.end(), 0);
  return {block, std::move(cells), rule_of_degree(own.type.shape, std::max(2 * carrier.high_degree, 2)),
          carrier.high_degree > 0};
}

template <class Sum, class Add, class Take>
void ModeFields::integrate(Reader& reader, const Sampling& sampling, const Carrier& carrier, FieldOperator op,
                           const Add& add, const Take& take) const {
  const std::size_t point_count = sampling.rule.points.size(), sum_count = sampling.by_point ? point_count : 1;
  CellBatch batch(state_.mesh, sampling.block, sampling.rule.points, sampling.rule.weights, carrier.jacobian);
  std::vector<Sum> sums;  // [point, if they are apart][mode]
  reader.for_each_run(batch, carrier, op, sampling.cells, [&](std::size_t) {
    for (std::size_t cell = 0; cell < batch.cells().size(); ++cell) {
      const Index number = state_.mesh.blocks[sampling.block].first_cell + batch.cells()[cell];
      sums.assign(sum_count * size(), Sum());
      for (std::size_t mode = 0; mode < size(); ++mode) {
        const CellField& field = reader.field(mode, cell);
        for (std::size_t point = 0; point < point_count; ++point) {
          add(sums[(sampling.by_point ? point : 0) * size() + mode], number, field.at(point),
              batch.measures()[cell * point_count + point]);
        }
      }
      for (std::size_t point = 0; point < sum_count; ++point) {
        take(number, point, batch.positions()[cell * point_count + point],
             std::span<const Sum>(sums).subspan(point * size(), size()));
      }
    }
  });
}

std::vector<double> ModeFields::shares_in(const Regions& regions) const {
  std::vector<double> inside(size()), total(size());
  const std::vector<std::vector<Carrier>> parts = parts_by_block();
  Reader reader(*this, solutions_);
  for (const Index block : blocks()) {
    const bool is_inside = regions.contains(state_.mesh.blocks[block].region);
    const auto add = [](double& sum, Index /*cell*/, const Vector3& u, double measure) {
      sum += measure * std::sqrt(squared_modulus(u));
    };
    const auto take = [&](Index /*cell*/, std::size_t /*point*/, const Vec3& /*position*/,
                          std::span<const double> sums) {
      for (std::size_t mode = 0; mode < size(); ++mode) {
        total[mode] += sums[mode];
        if (is_inside) inside[mode] += sums[mode];
      }
    };
    const Carrier& carrier = parts[block].front();
    integrate<double>(reader, whole_block(block, carrier), carrier, FieldOperator::None, add, take);
  }
  for (std::size_t mode = 0; mode < inside.size(); ++mode)
    inside[mode] = total[mode] > 0 ? inside[mode] / total[mode] : 0;
  return inside;
}

void ModeFields::integrate_squares(Reader& reader, const Layer& layer, Index block, const Carrier& part,
                                   FieldOperator op, const SquareSink& take) const {
  const bool is_derivative = op != FieldOperator::None;
  const FormType form = part.quantity ? state_.problem.spaces[part.quantity->space].type : FormType::Form1;
  const TraceKind kind = trace_kind(form, is_derivative);
  const auto add = [&](Square& sum, Index cell, const Vector3& u, double measure) {
    const Vec3& n = layer.normals[cell];
    const double whole = squared_modulus(u), normal = std::norm(n.x * u[0] + n.y * u[1] + n.z * u[2]);
    sum.add({whole,
             kind == TraceKind::Whole    ? whole
             : kind == TraceKind::Normal ? normal
                                         : std::max(whole - normal, 0.0),
             1},
            measure);
  };
  const auto take_inside = [&](Index number, std::size_t /*point*/, const Vec3& position,
                               std::span<const Square> sums) {
    const Layer::Cell& cell = layer.cells[number];
    take(part.high_degree > 0 ? Piece{cell.side, layer.distance_at(number, position)}
                              : Piece{cell.side, cell.distance, cell.exposure},
         is_derivative, sums);
  };
  integrate<Square>(reader, whole_block(block, part), part, op, add, take_inside);
  if (part.high_degree == 0) return;

  // The mean over a large cell says nothing of a wave that dies within it, so the facets themselves are sampled.
  const CellBlock& own = state_.mesh.blocks[block];
  std::map<std::array<Index, 4>, std::map<Index, double>> measures;  // by corners and cell
  for (const Layer::Facet& facet : layer.far_end) {
    const Index cell = facet.cell - own.first_cell;
    if (cell >= 0 && cell < own.size()) measures[facet.corners][cell] = facet.measure;
  }
  for (const auto& side : measures) {
    Sampling sampling{block, {}, facet_rule(own.type.shape, side.first, 2 * part.high_degree), true};
    for (const auto& entry : side.second) sampling.cells.push_back(entry.first);
    CellBatch plain(state_.mesh, block, sampling.rule.points, {}, nullptr);
    const auto take_facet = [&](Index number, std::size_t point, const Vec3& /*position*/,
                                std::span<const Square> sums) {
      const Index cell = number - own.first_cell;
      if (point == 0) plain.load({&cell, 1});
      take({Layer::Side::Absorber, layer.thickness, side.second.at(cell) / plain.measures()[point], true},
           is_derivative, sums);
    };
    integrate<Square>(reader, sampling, part, op, add, take_facet);
  }
}

void ModeFields::integrate_squares(const Layer& layer, const SquareSink& take) const {
  const std::vector<std::vector<Carrier>> parts = parts_by_block();
  Reader reader(*this, solutions_);
  for (Index block = 0; block < std::ssize(parts); ++block) {
    for (const Carrier& part : parts[block]) {
      for (const FieldOperator op : part.operators) integrate_squares(reader, layer, block, part, op, take);
    }
  }
}

void ModeFields::sample(const Probes& probes, std::span<const std::size_t> modes,
                        const std::function<void(std::size_t, std::size_t, const Vector3&)>& take,
                        std::size_t part) const {
  const std::vector<std::vector<Carrier>> parts = parts_by_block();
  std::vector<std::size_t> solutions;
  for (const std::size_t mode : modes) solutions.push_back(solutions_[mode]);
  Reader reader(*this, std::move(solutions));
  // `points` is [cell][place].
  const auto sample_at = [&](Index block, std::span<const Index> cells, const std::vector<Vec3>& places,
                             std::span<const std::size_t> points) {
    const Carrier& carrier = parts[block][part];
    CellBatch batch(state_.mesh, block, places, {}, carrier.jacobian);
    reader.for_each_run(batch, carrier, FieldOperator::None, cells, [&](std::size_t first) {
      for (std::size_t m = 0; m < modes.size(); ++m) {
        for (std::size_t cell = 0; cell < batch.cells().size(); ++cell) {
          const CellField& field = reader.field(m, cell);
          for (std::size_t k = 0; k < places.size(); ++k)
            take(modes[m], points[(first + cell) * places.size() + k], field.at(k));
        }
      }
    });
  };

  std::map<std::pair<Index, Index>, std::pair<std::vector<Vec3>, std::vector<std::size_t>>> by_cell;
  for (const Probes::Batch& probe : probes.batches) {
    if (part >= parts[probe.block].size()) continue;
    if (parts[probe.block][part].high_degree == 0 && !probes.is_exact) {
      sample_at(probe.block, probe.cells, {probe.reference_point}, probe.points);
      continue;
    }
    for (std::size_t k = 0; k < probe.cells.size(); ++k) {
      auto& [places, points] = by_cell[{probe.block, probe.cells[k]}];
      places.push_back(probe.exact[k]);
      points.push_back(probe.points[k]);
    }
  }
  for (const auto& [cell, inside] : by_cell) sample_at(cell.first, {&cell.second, 1}, inside.first, inside.second);
}

}  // namespace resona
