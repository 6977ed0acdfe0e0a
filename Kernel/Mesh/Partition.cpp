#include "Kernel/Mesh/Partition.h"

#include <metis.h>

#include <algorithm>
#include <limits>

#include "Kernel/Base/Assert.h"
#include "Kernel/Base/CallMetis.h"
#include "Kernel/Base/Error.h"
#include "Kernel/Element/ReferenceCell.h"
#include "Kernel/Mesh/Topology.h"

namespace resona {
namespace {

constexpr int no_part = -1;

/// The vertices of the cells of the highest dimension, in METIS's compressed rows.
struct Bulk {
  std::vector<Index> numbers;  ///< [cell], through the mesh
  std::vector<idx_t> starts{0};
  std::vector<idx_t> vertices;
};

Bulk bulk_of(const Mesh& mesh) {
  Bulk bulk;
  const int highest = mesh.dimension();
  for (const CellBlock& block : mesh.blocks) {
    if (dimension(block.type.shape) < highest) continue;
    const std::size_t vertex_count = reference_cell(block.type.shape).vertices.size();
    for (Index cell = 0; cell < block.size(); ++cell) {
      const auto vertices = block.nodes_of(cell).first(vertex_count);
      bulk.numbers.push_back(block.first_cell + cell);
      bulk.vertices.insert(bulk.vertices.end(), vertices.begin(), vertices.end());
      bulk.starts.push_back(static_cast<idx_t>(bulk.vertices.size()));
    }
  }
  if (std::ssize(bulk.vertices) > std::numeric_limits<idx_t>::max()) {
    throw Error(mesh.name + " has too many cells for the integers of this build of METIS");
  }
  return bulk;
}

/// [cell of the bulk], its part.
std::vector<idx_t> split(Bulk& bulk, const Mesh& mesh, idx_t parts) {
  auto cell_count = static_cast<idx_t>(bulk.numbers.size());
  std::vector<idx_t> cell_parts(cell_count);
  // With so few cells METIS leaves parts empty, and complains on the standard output.
  constexpr Offset fewest_cells_per_part = 8;
  if (cell_count < fewest_cells_per_part * parts || mesh.dimension() == 0) {
    for (idx_t cell = 0; cell < cell_count; ++cell)
      cell_parts[cell] = static_cast<idx_t>(Offset{cell} * parts / cell_count);
    return cell_parts;
  }

  auto node_count = static_cast<idx_t>(mesh.nodes.size());
  idx_t shared_by_neighbours = mesh.dimension();
  idx_t cut = 0;
  std::vector<idx_t> node_parts(node_count);
  std::array<idx_t, METIS_NOPTIONS> options{};
  METIS_SetDefaultOptions(options.data());
  options[METIS_OPTION_SEED] = 1;
  const int status = call_metis([&] {
    return METIS_PartMeshDual(&cell_count, &node_count, bulk.starts.data(), bulk.vertices.data(), nullptr, nullptr,
                              &shared_by_neighbours, &parts, nullptr, options.data(), &cut, cell_parts.data(),
                              node_parts.data());
  });
  if (status == METIS_ERROR_MEMORY) throw std::bad_alloc();
  if (status != METIS_OK) throw Error("METIS could not partition " + mesh.name);
  return cell_parts;
}

/// The part of the cell that `cell` bounds, else of one that it touches.
int part_nearby(const Mesh& mesh, const Topology& topology, const std::vector<int>& parts, CellRef cell) {
  const CellRef neighbour = topology.neighbour(cell);
  if (neighbour.block != no_index) return parts[mesh.number_of(neighbour)];
  for (const Index node : mesh.blocks[cell.block].nodes_of(cell.cell)) {
    for (const CellRef other : topology.cells_at(node)) {
      if (parts[mesh.number_of(other)] != no_part) return parts[mesh.number_of(other)];
    }
  }
  return 0;
}

}  // namespace

std::vector<int> partition_cells(const Mesh& mesh, int parts) {
  RESONA_ASSERT(parts >= 1);
  std::vector<int> result(mesh.cell_count(), parts > 1 ? no_part : 0);
  if (parts <= 1) return result;

  Bulk bulk = bulk_of(mesh);
  const std::vector<idx_t> bulk_parts = split(bulk, mesh, parts);
  for (std::size_t cell = 0; cell < bulk_parts.size(); ++cell) result[bulk.numbers[cell]] = bulk_parts[cell];

  const Topology topology(mesh);
  for (int level = mesh.dimension() - 1; level >= 0; --level) {
    for (Index block = 0; block < std::ssize(mesh.blocks); ++block) {
      if (dimension(mesh.blocks[block].type.shape) != level) continue;
      for (Index cell = 0; cell < mesh.blocks[block].size(); ++cell) {
        result[mesh.number_of({block, cell})] = part_nearby(mesh, topology, result, {block, cell});
      }
    }
  }
  return result;
}

}  // namespace resona
