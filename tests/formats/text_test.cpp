#include <sys/resource.h>

#include <csignal>
#include <cstdlib>
#include <filesystem>

#include "stdlib/formats/text/encoding.hpp"
#include "stdlib/formats/text/input_file.hpp"
#include "stdlib/formats/text/output_file.hpp"
#include "tests/formats/checks.hpp"

namespace flowrel::formats {
namespace {

namespace fs = std::filesystem;
using namespace std::string_literals;

TEST(Encoding, EveryUsualEncodingGivesTheSameText) {
  for (const std::string& bytes :
       {"a,é\n€\n"s, "\xEF\xBB\xBF"s + "a,é\r\n€\r\n", "a,é\r€\r"s, "a,é\r\r\n€\r\r\n\x1A"s, "a,\xE9\n\x80\n"s,
        "\xFF\xFE"s + "a\0,\0\xE9\0\r\0\n\0\xAC\x20\n\0"s, "\xFE\xFF\0a\0,\0\xE9\0\n\x20\xAC\0\n"s,
        "a\0,\0\xE9\0\n\0\xAC\x20\n\0"s, "\0a\0,\0\xE9\0\n\x20\xAC\0\n"s}) {
    EXPECT_EQ(decode_text(bytes, "f"), "a,é\n€\n");
  }
  EXPECT_EQ(decode_text("\xFF\xFE\x3D\xD8\x00\xDE"s, "f"), "\U0001F600");
  EXPECT_EQ(decode_text("\xFF\xFE\0\0\x00\xF6\x01\0"s, "f"), "\U0001F600");
}

TEST(Encoding, RefusesWhatIsNotOneText) {
  const std::pair<std::string, std::string> cases[] = {
      {"PK\x03\x04....xl/workbook.xml", "an Excel workbook"},
      {"\x1F\x8B\x08", "gzip"},
      {"\xFF\xFE"s + "a\0b"s, "f:1: the text here is not in the encoding 'UTF-16LE'"},
      {"\xFF\xFE\x3D\xD8"s + "a\0"s, "not in the encoding 'UTF-16LE'"},
      {"\xEF\xBB\xBFé\n\xE9\n", "f:2: the text here is not in the encoding 'UTF-8'"},
      {"\xEF\xBB\xBF\xF4\x90\x80\x80", "not in the encoding 'UTF-8'"},
      {"a\nZ\x81rich", "f:2: the text here is not in the encoding 'windows-1252'"},
      {"abc\nde\0fgh"s, "f:2: this is not a text file"}};
  for (const auto& each : cases) EXPECT_TRUE(mentions(error_of([&] { decode_text(each.first, "f"); }), each.second));
}

class Files : public ::testing::Test {
 protected:
  void SetUp() override {
    std::string pattern = fs::temp_directory_path() / "flowrel-XXXXXX";
    ASSERT_NE(::mkdtemp(pattern.data()), nullptr);
    top_ = pattern;
    work_ = top_ / "work";
    fs::create_directory(work_);
  }
  void TearDown() override { fs::remove_all(top_); }
  static std::ptrdiff_t entries(const fs::path& folder) { return std::distance(fs::directory_iterator(folder), {}); }

  fs::path top_;
  fs::path work_;
};

TEST_F(Files, ReadingNamesTheFileAndTheLimit) {
  write_file(work_ / "a", "12345");
  EXPECT_EQ(read_text_file(work_ / "a", 5), "12345");
  EXPECT_TRUE(mentions(error_of<LimitError>([&] { read_text_file(work_ / "a", 4); }), "limit on file size"));
  EXPECT_TRUE(mentions(error_of([&] { read_text_file(work_ / "b"); }), "b: No such file"));
  EXPECT_TRUE(mentions(error_of([&] { read_text_file(work_); }), "Is a directory"));
}

TEST_F(Files, WritesInsideTheFolderAndKeepsPermissions) {
  write_file_inside(work_, "figures/a.svg", "old");
  fs::permissions(work_ / "figures/a.svg", fs::perms::owner_read | fs::perms::owner_write);
  fs::create_directory_symlink("figures", work_ / "link");
  write_file_inside(work_, work_ / "link/a.svg", "new");
  EXPECT_EQ(read_text_file(work_ / "figures/a.svg"), "new");
  EXPECT_EQ(fs::status(work_ / "figures/a.svg").permissions(), fs::perms::owner_read | fs::perms::owner_write);
  EXPECT_EQ(entries(work_ / "figures"), 1);
}

TEST_F(Files, NeverWritesOutsideTheFolder) {
  write_file(top_ / "kept", "kept");
  fs::create_directory_symlink(top_, work_ / "up");
  fs::create_symlink(top_ / "kept", work_ / "file");
  fs::create_symlink(top_ / "new", work_ / "dangling");
  for (const std::string& path : {"../kept"s, "a/../../kept"s, "up/kept"s, "up/new/a"s, "file"s, "dangling"s,
                                  "dangling/a"s, (top_ / "kept").string(), (top_ / "work2/a").string(), "."s}) {
    EXPECT_TRUE(mentions(error_of([&] { write_file_inside(work_, path, "lost"); }), "cannot write")) << path;
  }
  EXPECT_EQ(read_text_file(top_ / "kept"), "kept");
  EXPECT_EQ(entries(top_), 2);
}

TEST_F(Files, AFailedWriteLeavesTheOldFileWhole) {
  write_file_inside(work_, "a.csv", "old");
  rlimit usual{};
  ASSERT_EQ(::getrlimit(RLIMIT_FSIZE, &usual), 0);
  const rlimit full_disk{10, usual.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  ASSERT_EQ(::setrlimit(RLIMIT_FSIZE, &full_disk), 0);
  const std::string error = error_of([&] { write_file_inside(work_, "a.csv", std::string(100, 'x')); });
  ::setrlimit(RLIMIT_FSIZE, &usual);
  std::signal(SIGXFSZ, handler);
  EXPECT_TRUE(mentions(error, "cannot write a.csv"));
  EXPECT_EQ(read_text_file(work_ / "a.csv"), "old");
  EXPECT_EQ(entries(work_), 1);
}

}  // namespace
}  // namespace flowrel::formats
