#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace resona {

enum class WriteMode { Replace, Append };

/// A file in the writing. Until `commit`, whatever its path held stays whole: a replacement grows in a temporary file
/// beside it, and an addition is cut off again if it fails. Devices and pipes are written directly, and a symbolic link
/// is followed. A failure throws an Error that names the file and the cause.
class OutputFile {
 public:
  /// Discards all that it is given.
  OutputFile() = default;
  OutputFile(std::string path, WriteMode mode);
  OutputFile(OutputFile&& other) noexcept;
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  OutputFile& operator=(OutputFile&&) = delete;
  ~OutputFile();

  [[nodiscard]] bool discards() const { return descriptor_ < 0; }

  void write(std::string_view bytes);
  /// Makes what was written the content of the path. Nothing can be written afterwards.
  void commit();

 private:
  void open_replacement();
  void flush();
  [[noreturn]] void fail(int error_number) const;

  std::string path_;       ///< as given
  std::string target_;     ///< of a replacement: the path, with its links followed
  std::string temporary_;  ///< of a replacement, once it has a name
  std::string buffer_;
  int descriptor_ = -1;
  std::int64_t former_size_ = -1;  ///< of a regular file that is added to
};

/// Throws the Error that writing `path` would, and changes nothing.
void require_writable_path(const std::string& path, WriteMode mode = WriteMode::Replace);

}  // namespace resona
