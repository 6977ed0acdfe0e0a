#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "Interface/Formats/Post/TextStream.h"
#include "Kernel/Post/Sampling.h"
#include "Kernel/Post/Series.h"

namespace resona {

/// What a writer gets: it draws the patches when it is ready for them, so that they need not all be in memory.
struct Printout {
  const Mesh& mesh;
  const PrintOptions& options;
  const Series& series;
  std::string name;
  /// Hands over the patches, with the values of all steps.
  std::function<void(const PatchSink&)> patches;
  /// Hands over the patches, with the values of one step of the series.
  std::function<void(std::size_t step, const PatchSink&)> patches_of_step;

  /// The number in the file of the cell that an element lies in, or 0.
  [[nodiscard]] std::int64_t cell_tag(const Patch& patch, std::size_t element) const {
    const CellRef cell = patch.cells[element];
    return cell.block == no_index ? 0 : mesh.blocks[cell.block].tags[cell.cell];
  }
};

/// Table, SimpleTable, ValueOnly, TimeTable and Gnuplot.
void write_table(const Printout& printout, TextStream& out);

/// The rows of a NodeTable or an ElementTable, by the number of the node or cell.
using TaggedRows = std::map<std::int64_t, std::vector<double>>;
TaggedRows write_tagged_table(const Printout& printout, TextStream& out);

/// A Gmsh view as text, which carries its own elements. `comment` is a line for its top.
void write_parsed_view(const Printout& printout, TextStream& out, const std::string& comment = {});
/// The same in Gmsh's binary list format.
void write_binary_view(const Printout& printout, TextStream& out);
/// A view on whole cells as MSH 2.2, with the mesh of `cells` unless the options leave it out.
void write_mesh_view(const Printout& printout, const std::vector<CellRef>& cells, bool binary, TextStream& out);

/// One step as a VTK unstructured grid. Under HarmonicToTime, one instant of it.
void write_vtk_grid(const Printout& printout, std::size_t step, std::size_t instant, TextStream& out);

/// A file of a ParaView collection.
struct VtkEntry {
  std::string file;
  double time = 0;
  bool is_mode = false;
};
void write_vtk_collection(const std::vector<VtkEntry>& entries, TextStream& out);

/// The results of OnRegion or OnGlobal, in any format.
struct RegionPrintout {
  const PrintOptions& options;
  const Series& series;
  std::string name;
  const std::vector<RegionResult>& results;
  bool titled = false;  ///< whether the results are those of regions, which a first line lists
};
/// `quantity_name` serves where a script reads the name, and the printout's where a person does.
void write_regions(const RegionPrintout& printout, const Mesh& mesh, const std::string& quantity_name, TextStream& out);

/// The sum of the results, which RegionValue prints.
Samples sum_of(const std::vector<RegionResult>& results, std::size_t steps);

/// Such as `[(1,0) (2,0) (3,0)]` for a complex vector.
void write_bracketed(const Value& value, bool complex, TextStream& out);

}  // namespace resona
