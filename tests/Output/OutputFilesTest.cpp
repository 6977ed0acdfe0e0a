#include "Interface/Output/OutputFiles.h"

#include <fcntl.h>
#include <gtest/gtest.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdio>
#include <filesystem>
#include <random>

#include "Interface/Formats/Markup/Markup.h"
#include "Interface/Formats/Post/TextStream.h"
#include "Kernel/Base/Text.h"

namespace resona {
namespace {

namespace fs = std::filesystem;

class OutputFilesTest : public testing::Test {
 protected:
  void SetUp() override {
    std::string pattern = fs::temp_directory_path() / "resona-XXXXXX";
    folder = mkdtemp(pattern.data());
    files = OutputFiles({folder});
  }
  void TearDown() override { fs::remove_all(folder); }

  [[nodiscard]] std::string read(const std::string& name) const { return read_bytes(folder / name); }
  [[nodiscard]] auto file_count() const { return std::distance(fs::directory_iterator(folder), {}); }

  fs::path folder;
  OutputFiles files;
};

/// Lets no file grow beyond a size, as a full disk does.
class SizeLimit {
 public:
  explicit SizeLimit(rlim_t bytes) {
    std::signal(SIGXFSZ, SIG_IGN);
    getrlimit(RLIMIT_FSIZE, &former_);
    const rlimit limit = {bytes, former_.rlim_max};
    setrlimit(RLIMIT_FSIZE, &limit);
  }
  ~SizeLimit() { setrlimit(RLIMIT_FSIZE, &former_); }

 private:
  rlimit former_{};
};

const std::string megabyte(std::size_t{1} << 20, 'x');

TEST_F(OutputFilesTest, AFileChangesOnlyWhenItIsCommitted) {
  files.write("a.txt", "old");
  OutputFile file = files.open("a.txt");
  file.write(megabyte);
  EXPECT_EQ(read("a.txt"), "old");
  file.commit();
  EXPECT_EQ(read("a.txt"), megabyte);
  EXPECT_EQ(file_count(), 1);
}

TEST_F(OutputFilesTest, AFullDiskLeavesTheEarlierResult) {
  files.write("a.txt", "old");
  for (const WriteMode mode : {WriteMode::Replace, WriteMode::Append}) {
    {
      const SizeLimit limit(1000);
      EXPECT_THROW(files.write("a.txt", megabyte, mode), Error);
    }
    EXPECT_EQ(read("a.txt"), "old");
    EXPECT_EQ(file_count(), 1);
  }
}

TEST_F(OutputFilesTest, AKillLeavesTheEarlierResult) {
  files.write("a.txt", "old");
  const auto die_while_writing = [&] {
    OutputFile file = files.open("a.txt");
    file.write(megabyte);
    std::raise(SIGKILL);
  };
  EXPECT_EXIT(die_while_writing(), testing::KilledBySignal(SIGKILL), "");
  EXPECT_EQ(read("a.txt"), "old");
}

TEST_F(OutputFilesTest, AppendingDoesNotCopyTheFile) {
  files.write("a.txt", "1", WriteMode::Append);
  fs::create_hard_link(folder / "a.txt", folder / "same.txt");
  files.write("a.txt", "2", WriteMode::Append);
  EXPECT_EQ(read("same.txt"), "12");
}

TEST_F(OutputFilesTest, LinksAndPermissionsSurvive) {
  fs::create_symlink("real.txt", folder / "link.txt");
  files.write("link.txt", "first");
  fs::permissions(folder / "real.txt", fs::perms::owner_all);
  files.write("link.txt", "second");
  EXPECT_TRUE(fs::is_symlink(folder / "link.txt"));
  EXPECT_EQ(read("real.txt"), "second");
  EXPECT_EQ(fs::status(folder / "real.txt").permissions(), fs::perms::owner_all);
}

TEST_F(OutputFilesTest, APipeIsWrittenThrough) {
  ASSERT_EQ(mkfifo((folder / "pipe").c_str(), S_IRWXU), 0);
  files.require_writable("pipe");
  const int reader = open((folder / "pipe").c_str(), O_RDONLY | O_NONBLOCK);
  files.write("pipe", "abc");
  std::array<char, 8> received{};
  EXPECT_EQ(::read(reader, received.data(), received.size()), 3);
  EXPECT_TRUE(fs::is_fifo(folder / "pipe"));
  close(reader);
}

TEST_F(OutputFilesTest, NamesFollowTheModelOrTheOutputFolder) {
  EXPECT_EQ(OutputFiles({"model"}).path_of("res/a.pos"), "model/res/a.pos");
  const OutputFiles moved({"/model", "/out", "_003"});
  EXPECT_EQ(moved.path_of("res/a.pos"), "/out/res/a_003.pos");
  EXPECT_EQ(moved.path_of("/model/a"), "/out/a_003");
  EXPECT_EQ(moved.path_of("/elsewhere/a.txt"), "/elsewhere/a_003.txt");
  EXPECT_EQ(moved.path_of("/dev/stdout"), "/dev/stdout");
}

TEST_F(OutputFilesTest, TheOutputFolderGetsTheFoldersThatTheModelHas) {
  fs::create_directories(folder / "model/res");
  const OutputFiles moved({folder / "model", folder / "out"});
  moved.require_writable("res/a.txt");
  EXPECT_FALSE(fs::exists(folder / "out"));
  moved.write("res/a.txt", "a");
  EXPECT_EQ(read("out/res/a.txt"), "a");
  EXPECT_THROW(moved.require_writable("other/a.txt"), Error);
}

TEST_F(OutputFilesTest, AProbeAllowsForFoldersToComeAndChangesNothing) {
  EXPECT_THROW(files.require_writable("res/deep/a.txt"), Error);
  files.expect_directory("./res/deep/");
  files.require_writable("res/deep/a.txt");
  files.require_writable("res/a.txt");
  files.require_writable("a.txt");
  EXPECT_EQ(file_count(), 0);
  files.write("plain", "");
  EXPECT_THROW(files.expect_directory("plain/res"), Error);
  EXPECT_THROW(files.require_writable("."), Error);
}

TEST_F(OutputFilesTest, OtherRanksTouchNothing) {
  files.write("a.txt", "a");
  const OutputFiles silent({folder, "", "", false});
  silent.write("b.txt", "b");
  silent.create_directory("res");
  silent.rename("a.txt", "c.txt");
  silent.remove("a.txt");
  EXPECT_EQ(read("a.txt"), "a");
  EXPECT_EQ(file_count(), 1);
}

TEST(TextStreamTest, NumbersReadAsUnderPrintf) {
  std::mt19937 random(1);
  std::string text;
  TextStream out([&](std::string_view piece) { text = piece; });
  for (int exponent = -300; exponent <= 300; ++exponent) {
    for (const double mantissa : {1.0, 0.25, std::uniform_real_distribution(-10.0, 10.0)(random)}) {
      const double number = mantissa * std::pow(10.0, exponent);
      std::array<char, 32> expected{};
      std::snprintf(expected.data(), expected.size(), "%.16g", number);
      (out << number).flush();
      EXPECT_EQ(text, expected.data());
    }
  }
}

TEST(MarkupTest, Base64MatchesTheVectorsOfItsStandard) {
  EXPECT_EQ(to_base64("foob"), "Zm9vYg==");
  EXPECT_EQ(to_base64("fooba"), "Zm9vYmE=");
  EXPECT_EQ(to_base64("foobar"), "Zm9vYmFy");
  EXPECT_EQ(to_base64("\xff\xfe"), "//4=");
}

}  // namespace
}  // namespace resona
