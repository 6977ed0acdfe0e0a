#include "Kernel/Mesh/Topology.h"

#include <algorithm>
#include <atomic>
#include <limits>
#include <mutex>
#include <numeric>

#include "Kernel/Base/Error.h"
#include "Kernel/Element/ReferenceCell.h"

namespace resona {
namespace {

/// Items grouped by node.
template <class Item>
struct NodeBuckets {
  std::vector<Offset> starts;  ///< [node + 1]
  std::vector<Item> items;

  /// A counting sort. `enumerate(emit)` calls `emit(node, item)` for each item, and is run twice.
  template <class Enumerate>
  void fill(std::size_t node_count, const Enumerate& enumerate) {
    starts.assign(node_count + 1, 0);
    enumerate([&](Index node, const Item&) { ++starts[node + 1]; });
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    items.resize(starts.back());
    std::vector<Offset> next = starts;
    enumerate([&](Index node, const Item& item) { items[next[node]++] = item; });
  }

  [[nodiscard]] std::span<Item> at(Index node) {
    return {items.data() + starts[node], items.data() + starts[node + 1]};
  }
};

using EdgeNodes = std::array<Index, 2>;
using FaceNodes = std::array<Index, 4>;

EdgeNodes canonical(const std::array<int, 2>& edge, std::span<const Index> nodes) {
  return {std::min(nodes[edge[0]], nodes[edge[1]]), std::max(nodes[edge[0]], nodes[edge[1]])};
}

FaceNodes canonical(const ReferenceFace& face, std::span<const Index> nodes) {
  const int size = face.size();
  FaceNodes corners{no_index, no_index, no_index, no_index};
  for (int k = 0; k < size; ++k) corners[k] = nodes[face.corners[k]];
  const auto end = corners.begin() + size;
  std::rotate(corners.begin(), std::min_element(corners.begin(), end), end);
  if (corners[size - 1] < corners[1]) std::swap(corners[1], corners[size - 1]);
  return corners;
}

/// The edges or the faces of a mesh, numbered in increasing order of their nodes. That order depends neither on the
/// order of the cells nor on their orientation.
template <class Nodes>
struct Entities {
  std::vector<Nodes> nodes;          ///< [entity]
  std::vector<Index> of_cells;       ///< [block][cell][entity of the reference cell]
  std::vector<Offset> block_starts;  ///< [block + 1], in `of_cells`

  /// `locals` is the member of the reference cell that lists the entities. Each use of an entity by a cell goes to the
  /// bucket of its lowest node, where the few that arrive are sorted.
  template <class Locals>
  void number(const Mesh& mesh, std::span<const CellBlock> blocks, Locals locals) {
    block_starts.assign(1, 0);
    for (const CellBlock& block : blocks) {
      const Offset per_cell = std::ssize(reference_cell(block.type.shape).*locals);
      block_starts.push_back(block_starts.back() + per_cell * block.size());
    }
    if (block_starts.back() > std::numeric_limits<Index>::max()) {
      throw Error(mesh.name + " has too many cells to number their edges and faces in 32 bits");
    }

    struct Use {
      Nodes nodes;
      Index slot;
    };
    NodeBuckets<Use> uses;
    uses.fill(mesh.nodes.size(), [&](const auto& emit) {
      Index slot = 0;
      for (const CellBlock& block : blocks) {
        const auto entities = reference_cell(block.type.shape).*locals;
        for (Index cell = 0; cell < block.size(); ++cell) {
          for (const auto& local : entities) {
            const Nodes key = canonical(local, block.nodes_of(cell));
            emit(key[0], Use{key, slot++});
          }
        }
      }
    });

    of_cells.resize(uses.items.size());
    for (Index node = 0; node < std::ssize(mesh.nodes); ++node) {
      const std::span<Use> bucket = uses.at(node);
      std::sort(bucket.begin(), bucket.end(), [](const Use& a, const Use& b) { return a.nodes < b.nodes; });
      for (const Use& use : bucket) {
        if (nodes.empty() || nodes.back() != use.nodes) nodes.push_back(use.nodes);
        of_cells[use.slot] = static_cast<Index>(nodes.size()) - 1;
      }
    }
    nodes.shrink_to_fit();
  }

  [[nodiscard]] std::span<const Index> of_block(Index block) const {
    if (block + 1 >= std::ssize(block_starts)) return {};
    return {of_cells.data() + block_starts[block], of_cells.data() + block_starts[block + 1]};
  }
};

/// A value that is built on its first use, by whichever thread comes first.
template <class Value>
class Lazy {
 public:
  template <class Build>
  Value& get(const Build& build) {
    if (!ready_.load(std::memory_order_acquire)) {
      const std::lock_guard lock(mutex_);
      if (!ready_.load(std::memory_order_relaxed)) {
        build(value_);
        ready_.store(true, std::memory_order_release);
      }
    }
    return value_;
  }

 private:
  std::atomic<bool> ready_ = false;
  std::mutex mutex_;
  Value value_;
};

}  // namespace

struct Topology::Tables {
  explicit Tables(const Mesh& of) : mesh(of), block_count(of.blocks.size()) {}

  [[nodiscard]] std::span<const CellBlock> blocks() const { return {mesh.blocks.data(), block_count}; }

  const Entities<EdgeNodes>& edges() {
    return lazy_edges.get([&](auto& table) { table.number(mesh, blocks(), &ReferenceCell::edges); });
  }

  const Entities<FaceNodes>& faces() {
    return lazy_faces.get([&](auto& table) { table.number(mesh, blocks(), &ReferenceCell::faces); });
  }

  NodeBuckets<CellRef>& node_cells() {
    return lazy_node_cells.get([&](auto& table) {
      table.fill(mesh.nodes.size(), [&](const auto& emit) {
        for (Index block = 0; block < std::ssize(blocks()); ++block) {
          for (Index cell = 0; cell < mesh.blocks[block].size(); ++cell) {
            for (const Index node : mesh.blocks[block].nodes_of(cell)) emit(node, CellRef{block, cell});
          }
        }
      });
    });
  }

  const Mesh& mesh;
  std::size_t block_count;
  Lazy<Entities<EdgeNodes>> lazy_edges;
  Lazy<Entities<FaceNodes>> lazy_faces;
  Lazy<NodeBuckets<CellRef>> lazy_node_cells;
};

Topology::Topology(const Mesh& mesh) : tables_(std::make_unique<Tables>(mesh)) {}

Topology::~Topology() = default;

Index Topology::edge_count() const {
  return static_cast<Index>(tables_->edges().nodes.size());
}

Index Topology::face_count() const {
  return static_cast<Index>(tables_->faces().nodes.size());
}

std::span<const Index> Topology::edges_of(Index block) const {
  return tables_->edges().of_block(block);
}

std::span<const Index> Topology::faces_of(Index block) const {
  return tables_->faces().of_block(block);
}

std::array<Index, 2> Topology::edge_nodes(Index edge) const {
  return tables_->edges().nodes[edge];
}

Index Topology::find_edge(Index a, Index b) const {
  const std::vector<EdgeNodes>& edges = tables_->edges().nodes;
  const EdgeNodes key{std::min(a, b), std::max(a, b)};
  const auto found = std::lower_bound(edges.begin(), edges.end(), key);
  return found != edges.end() && *found == key ? static_cast<Index>(found - edges.begin()) : no_index;
}

std::array<Index, 4> Topology::face_nodes(Index face) const {
  return tables_->faces().nodes[face];
}

std::span<const CellRef> Topology::cells_at(Index node) const {
  return tables_->node_cells().at(node);
}

std::vector<CellRef> Topology::cells_bounded_by(CellRef cell) const {
  const std::vector<CellBlock>& blocks = tables_->mesh.blocks;
  const CellShape shape = blocks[cell.block].type.shape;
  const auto vertices = blocks[cell.block].nodes_of(cell.cell).first(reference_cell(shape).vertices.size());
  // A fan of many cells around one vertex must not make the search quadratic.
  const Index quietest = *std::min_element(vertices.begin(), vertices.end(),
                                           [&](Index a, Index b) { return cells_at(a).size() < cells_at(b).size(); });
  std::vector<CellRef> found;
  for (const CellRef other : cells_at(quietest)) {
    if (dimension(blocks[other.block].type.shape) <= dimension(shape)) continue;
    const auto nodes = blocks[other.block].nodes_of(other.cell);
    const auto is_shared = [&](Index vertex) { return std::find(nodes.begin(), nodes.end(), vertex) != nodes.end(); };
    if (std::all_of(vertices.begin(), vertices.end(), is_shared)) found.push_back(other);
  }
  return found;
}

CellRef Topology::neighbour(CellRef cell, std::span<const int> regions) const {
  CellRef best;
  int best_dimension = 0;
  for (const CellRef other : cells_bounded_by(cell)) {
    const CellBlock& block = tables_->mesh.blocks[other.block];
    if (dimension(block.type.shape) <= best_dimension) continue;
    if (!regions.empty() && std::find(regions.begin(), regions.end(), block.region) == regions.end()) continue;
    best = other;
    best_dimension = dimension(block.type.shape);
  }
  return best;
}

}  // namespace resona
