#include <gmock/gmock.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>

#include "Interface/Formats/Msh/MshReader.h"
#include "Interface/Meshing/MeshSource.h"

namespace resona {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;
using testing::Not;

struct Log : Reporter {
  void warning(const Diagnostic& diagnostic) override { text += render(diagnostic, "warning") + '\n'; }
  void message(Verbosity /*level*/, std::string_view line) override { text += std::string(line) + '\n'; }
  std::string text;
};

/// A segment of n cells, in a folder with an awkward name.
class MeshSource : public testing::Test {
 protected:
  void SetUp() override {
    std::string name = fs::temp_directory_path() / "resona-XXXXXX";
    root = mkdtemp(name.data());
    folder = root / "mod\u00E8le $(a) 'b'";
    fs::create_directory(folder);
    setenv("XDG_CACHE_HOME", root.c_str(), 1);
    request.model_path = folder / "m.pro";
    request.mesher = RESONA_MESHER;
    write("data.pro", "DefineConstant[ n = {4, Name \"Cells\"}, k = 1 ];\nlength = 1;\n");
    write("m.geo", segment);
  }
  void TearDown() override { fs::remove_all(root); }

  void write(const std::string& name, const std::string& text) const { std::ofstream(folder / name) << text; }

  Mesh obtain() {
    log.text.clear();
    return obtain_mesh(request, log);
  }

  std::string refusal() {
    try {
      obtain();
    } catch (const Error& error) {
      return error.what();
    }
    return "accepted";
  }

  bool uses_k(const std::string& script) {
    write("m.geo", "Include \"data.pro\"\n" + script);
    return geometry_depends_on(request, "k");
  }

  const std::string segment =
      "Include \"data.pro\";\nPoint(1) = {0, 0, 0}; Point(2) = {length, 0, 0}; Line(1) = {1, 2};\n"
      "Transfinite Curve{1} = n + 1; Physical Curve(1) = {1};\n";
  fs::path root, folder;
  MeshRequest request;
  Log log;
};

TEST_F(MeshSource, MeshesAgainExactlyWhenAnInputChanges) {
  const Mesh first = obtain();
  EXPECT_EQ(first.cell_count(), 4);
  EXPECT_THAT(log.text, HasSubstr("Meshing " + folder.string()));
  const std::uint64_t inputs = mesh_inputs_fingerprint(request);

  request.numbers["k"] = {2};
  EXPECT_EQ(obtain().fingerprint(), first.fingerprint());
  EXPECT_THAT(log.text, Not(HasSubstr("Meshing")));
  EXPECT_EQ(mesh_inputs_fingerprint(request), inputs);

  request.numbers["n"] = {6};
  EXPECT_EQ(obtain().cell_count(), 6);
  EXPECT_NE(mesh_inputs_fingerprint(request), inputs);
  write("data.pro", "length = 3;");
  EXPECT_EQ(obtain().nodes[1].x, 3);
  EXPECT_EQ(std::distance(fs::directory_iterator(folder), {}), 2);
}

TEST_F(MeshSource, DamagedOrMissingCacheOnlyCostsTime) {
  const std::uint64_t expected = obtain().fingerprint();
  fs::resize_file(*fs::directory_iterator(root / "resona/meshes"), 100);
  EXPECT_EQ(obtain().fingerprint(), expected);
  setenv("XDG_CACHE_HOME", (folder / "m.geo").c_str(), 1);
  EXPECT_EQ(obtain().fingerprint(), expected);
}

TEST_F(MeshSource, PassesListsAndStringsAndDecodesIncludes) {
  std::string utf16 = "\xFF\xFE";
  for (const char c : std::string("// data\rFor i In {0:1}\rn = sizes(i);\rEndFor\rlength = StrLen(word); // end"))
    utf16 += {c, '\0'};
  write("data.pro", utf16);
  request.numbers["sizes"] = {2, 5};
  request.strings["word"] = "a b";
  const Mesh mesh = obtain();
  EXPECT_EQ(mesh.cell_count(), 5);
  EXPECT_EQ(mesh.nodes[1].x, 3);
}

TEST_F(MeshSource, KeepsTheOrderAndTheRefinementOfTheScript) {
  write("m.geo", segment + "Mesh 1; RefineMesh; SetOrder 2;");
  const Mesh mesh = obtain();
  EXPECT_EQ(mesh.cell_count(), 8);
  EXPECT_EQ(mesh.blocks[0].type.order, 2);
}

TEST_F(MeshSource, AllFormatsOfGmshGiveOneMesh) {
  write("m.geo", R"(
    Point(1) = {0, 0, 0}; e[] = Extrude{1, 0, 0}{Point{1}; Layers{4};};
    s[] = Extrude{0, 1, 0}{Curve{e[1]}; Layers{4};};
    v[] = Extrude{0, 0, 1}{Surface{s[1]}; Layers{2}; Recombine;};
    Physical Volume(1) = {v[1]}; Physical Surface(2) = {s[1], v[2]};
    Mesh.ElementOrder = 2; Mesh 3;
    For parted In {0:1}
      For k In {0:3}
        Mesh.Binary = k % 2; Mesh.MshFileVersion = k < 2 ? 2.2 : 4.1; Mesh.SaveParametric = k == 2;
        Save Sprintf("saved%g.msh", 4 * parted + k);
      EndFor
      If (!parted) Mesh.PartitionCreateGhostCells = 1; PartitionMesh 3; EndIf
    EndFor
    Exit;)");
  EXPECT_THAT(refusal(), HasSubstr("remove its Exit"));
  for (int k = 0; k < 8; ++k) {
    const Mesh mesh = read_msh_file(folder / ("saved" + std::to_string(k) + ".msh"));
    std::map<std::pair<int, int>, Index> counts;  // by region and nodes a cell
    double moment = 0;
    for (const CellBlock& block : mesh.blocks) {
      counts[{block.region, block.nodes_per_cell}] = block.size();
      for (const Index node : block.nodes) moment += block.region == 1 ? mesh.nodes[node].z : 0;
    }
    EXPECT_EQ(counts, (decltype(counts){{{1, 18}, 64}, {{2, 6}, 32}, {{2, 9}, 8}})) << k;
    EXPECT_NEAR(moment, 64 * 18 * 0.5, 1e-9) << k;
  }
}

TEST_F(MeshSource, SavedMeshWinsWithAWarningIfItIsStale) {
  write(
      "m.msh",
      "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n1\n1 0 0 0\n$EndNodes\n$Elements\n1\n1 15 1 1 1\n$EndElements\n");
  request.numbers["k"] = {2};
  EXPECT_EQ(obtain().cell_count(), 1);
  EXPECT_EQ(log.text, "");
  fs::last_write_time(folder / "m.msh", fs::last_write_time(folder / "m.geo") - std::chrono::seconds(5));
  request.numbers["n"] = {6};
  obtain();
  EXPECT_THAT(log.text, HasSubstr("m.msh is older than"));
  EXPECT_THAT(log.text, HasSubstr("depends on 'n'"));
  request.ignore_saved_mesh = true;
  EXPECT_EQ(obtain().cell_count(), 6);
}

TEST_F(MeshSource, OtherRanksTakeTheBytesOfTheFirst) {
  std::vector<std::string> sent;
  request.broadcast = [&](std::string& bytes) { sent.push_back(bytes); };
  const std::uint64_t expected = obtain().fingerprint();
  fs::remove(folder / "m.geo");
  request.rank = 1;
  request.broadcast = [&, next = 0](std::string& bytes) mutable { bytes = sent.at(next++); };
  EXPECT_EQ(obtain().fingerprint(), expected);
}

TEST_F(MeshSource, FaultsOfTheGeometryAreErrors) {
  write("m.geo", segment + "Point(3) = {0, 0, nowhere};");
  EXPECT_THAT(refusal(), HasSubstr("m.geo:4: error: Gmsh: Unknown variable 'nowhere'"));
  write("m.geo", "Point(1) = {0, 0, 0};");
  EXPECT_THAT(refusal(), HasSubstr("no physical groups"));
  fs::remove(folder / "m.geo");
  EXPECT_THAT(refusal(), HasSubstr("there is no mesh"));
}

TEST_F(MeshSource, CommandsNeedPermission) {
  write("m.geo", segment + "SystemCall \"touch " + (root / "ran").string() + "\";");
  EXPECT_THAT(refusal(), HasSubstr("-allow_system"));
  EXPECT_FALSE(fs::exists(root / "ran"));
  request.allow_system = true;
  obtain();
  EXPECT_TRUE(fs::exists(root / "ran"));
}

TEST_F(MeshSource, ValuesThatNeverReachTheGeometryAreNoDependence) {
  for (const char* script : {
           "Point(1) = {n, 0, 0}; // k\n/* k */",
           "phase = Cos[k]; twice() = {phase, 2 * k}; twice(1) = k; Point(1) = {n, 0, 0};",
           "If (k > 1) kx = 1; ElseIf (k < 0) kx = 2; Else kx = 3; EndIf Point(1) = {n, 0, 0};",
           "Printf(\"k is %g\", k); Physical Point(\"k\") = {1};",
           "DefineConstant[ a = {k, Choices{0, 1}} b = 2, c = k ]; Point(1) = {b, 0, 0};",
           "For i In {1:2} eps~{i} = k; r~{i} = i; EndFor Point(1) = {r_1, 0, 0};",
       }) {
    EXPECT_FALSE(uses_k(script)) << script;
  }
}

TEST_F(MeshSource, ValuesThatReachTheGeometryByAnyWayAreADependence) {
  write("more.geo", "Point(1) = {x, 0, 0};");
  for (const char* script : {
           "Point(1) = {k, 0, 0};",
           "a = k; b = 1; b *= a; Mesh.MeshSizeMax = b;",
           "If (k > 1) Point(1) = {0, 0, 0}; EndIf",
           "If (k > 1) a = 1; ElseIf (n) If (n) x = 2; EndIf EndIf Point(1) = {x, 0, 0};",
           "For i In {1:k} x = i; EndFor Point(1) = {x, 0, 0};",
           "For (1:k) Point(newp) = {0, 0, 0}; EndFor",
           "out[] = Extrude{k, 0, 0}{Point{1};};",
           "Field[1] = Box; Field[1].VIn = k;",
           "r~{1} = k; Point(1) = {r_1, 0, 0};",
           "r_1 = k; Point(1) = {r~{1}, 0, 0};",
           "DefineConstant[ b = 2 a = {k, Name \"A\"} ]; Point(1) = {a, 0, 0};",
           "Macro M x = 2; Return If (k) Call M; EndIf Point(1) = {x, 0, 0};",
           "x = k; Include \"more.geo\";",
           "x = DefineNumber[k, Name \"A\"]; Point(1) = {GetNumber(\"A\"), 0, 0};",
           "x = k; Merge \"more.geo\";",
           "Include StrCat(\"more\", \".geo\");",
           "Point(1) = {StringToName(\"k\"), 0, 0};",
       }) {
    EXPECT_TRUE(uses_k(script)) << script;
  }
}

}  // namespace
}  // namespace resona
