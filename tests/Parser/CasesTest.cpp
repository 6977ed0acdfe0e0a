// Each file in good/ and bad/ stands beside the whole of what its parse prints.
#include <gtest/gtest.h>

#include <filesystem>
#include <random>

#include "Kernel/Base/Text.h"
#include "Parser/Transcript.h"

namespace resona {
namespace {

void check_cases(const std::string& folder, bool refused) {
  int count = 0;
  for (std::filesystem::path path : std::filesystem::directory_iterator(folder)) {
    if (path.extension() != ".pro") continue;
    SCOPED_TRACE(path);
    Transcript transcript;
    bool failed = false;
    try {
      parse_file(path, transcript.settings, transcript, transcript.server);
    } catch (const Error& error) {
      transcript.text += std::string(error.what()) + '\n';
      failed = true;
    }
    EXPECT_EQ(failed, refused);
    EXPECT_EQ(transcript.text, read_bytes(path.replace_extension(".txt")));
    ++count;
  }
  EXPECT_GT(count, 0);
}

TEST(Cases, GoodOnesPrintWhatIsExpected) {
  check_cases("good", false);
}

TEST(Cases, BadOnesAreRefusedWithTheirMessages) {
  check_cases("bad", true);
}

/// The quick, repeatable cousin of tests/fuzz.
TEST(Cases, DamagedOnesAreParsedOrRefusedWithAPlace) {
  std::vector<std::string> texts;
  for (const char* name : {"parts/model", "good/lists", "good/macros", "good/groups", "good/define_constant"}) {
    texts.push_back(read_bytes(std::string(name) + ".pro"));
  }
  std::mt19937 random(1);
  int refused = 0;
  for (int trial = 0; trial < 1000; ++trial) {
    std::string text = texts[random() % texts.size()];
    const std::string& donor = texts[random() % texts.size()];
    const std::size_t start = random() % text.size(), removed = random() % 8, from = random() % donor.size();
    text.replace(start, removed, donor, from, random() % 12);
    try {
      Transcript().parse(text);
    } catch (const Error& error) {
      EXPECT_GT(error.diagnostic().position.column, 0) << text;
      ++refused;
    }
  }
  EXPECT_GT(refused, 0);
}

std::string repeated(std::string_view part, int count) {
  std::string text;
  for (int i = 0; i < count; ++i) text += part;
  return text;
}

TEST(Limits, DeepNestingIsRefused) {
  constexpr int depth = 20000;
  for (const std::string& text :
       {"a = " + repeated("(", depth), "a = " + repeated("-", depth) + "1;", "a = " + repeated("2^", depth) + "1;",
        "a = " + repeated("1*", depth) + "1;", "a = " + repeated("0?1:", depth) + "1;", "a" + repeated("~{1}", depth),
        "Resolution {" + repeated("{", depth), repeated("For (1:1) ", depth)}) {
    EXPECT_NE(Transcript().refusal(text).find("deeper than the limit"), std::string::npos) << text.substr(0, 20);
  }
}

TEST(Limits, NestingJustBelowTheLimitWorks) {
  Transcript transcript;
  const std::string nested = repeated("(", 990) + "7" + repeated(")", 990);
  transcript.parse("Function { f[] = " + nested + "; } Printf('%g', " + nested + ");");
  EXPECT_EQ(transcript.text, "7\n");
}

int depth_of(const Expr& node) {
  int depth = 0;
  for (const Expr& operand : node->operands) depth = std::max(depth, depth_of(operand));
  return depth + 1;
}

TEST(Limits, ALongSumIsNoDeepTree) {
  const std::string sum = "0" + repeated(" + 3 - 2", 50000);
  const Problem problem = Transcript().parse("a = " + sum + "; Function { f[] = " + sum + "; }").problem;
  EXPECT_EQ(problem.numbers.at("a").front(), 50000);
  EXPECT_LT(depth_of(problem.functions.front().elsewhere), 40);
}

TEST(Limits, WorkAndMemoryAreBounded) {
  Transcript loops;
  EXPECT_NE(loops.refusal("For i In {1:1e4} Printf('.'); For (1:1e4) a = i; EndFor EndFor").find("too long"),
            std::string::npos);
  EXPECT_LT(loops.text.size(), 50) << "the excess should be foreseen within a few passes";
  EXPECT_NE(Transcript().refusal("s = '" + repeated("x", 100000) + "'; For (1:1e6) t = s; EndFor").find("too long"),
            std::string::npos);
  EXPECT_NE(Transcript().refusal("Function { f[Region[{1:9e6}]] = 1; }").find("limit of 500 MB"), std::string::npos);
}

TEST(Limits, ManyGroupsAndFunctions) {
  const Problem problem = Transcript()
                              .parse(R"(For i In {20000:1:-1}
                                          Group { G~{i} = Region[i]; Whole += Region[G~{i}]; }
                                          Function { f~{i}[G~{i}] = i; g[G~{i}] = f~{i}[]; }
                                        EndFor)")
                              .problem;
  EXPECT_EQ(problem.groups.size(), 20001);
  EXPECT_EQ(problem.groups[1].regions.tags.size(), 20000);
  EXPECT_EQ(problem.functions[1].pieces.size(), 20000);
}

}  // namespace
}  // namespace resona
