#include "Interface/Output/OutputFile.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <system_error>
#include <utility>

#include "Kernel/Base/Error.h"

namespace resona {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t write_size = std::size_t{1} << 18;
constexpr mode_t new_file_mode = 0666;  // less the umask
constexpr mode_t permission_bits = 0777;
constexpr int most_links = 40;  // as many as Linux follows

[[noreturn]] void refuse(const std::string& path, int error_number) {
  const fs::path folder = fs::path(path).parent_path();
  if (error_number == ENOENT && !folder.empty()) {
    throw Error(fmt::format("cannot write '{}': the folder '{}' does not exist", path, folder.string()));
  }
  throw Error(fmt::format("cannot write '{}': {}", path, std::generic_category().message(error_number)));
}

/// The file that a chain of links ends at, which need not exist.
fs::path follow_links(fs::path path) {
  std::error_code error;
  for (int count = 0; count < most_links && fs::is_symlink(path, error); ++count) {
    path = path.parent_path() / fs::read_symlink(path, error);
  }
  return path;
}

std::string folder_of(const fs::path& path) {
  return path.has_parent_path() ? path.parent_path().string() : ".";
}

/// The standard stream that is open on a file, or -1. Replacing that file would lose the rest of the run's output.
int standard_stream_on(const struct stat& file) {
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) {
    struct stat open = {};
    if (fstat(stream, &open) == 0 && open.st_dev == file.st_dev && open.st_ino == file.st_ino) return stream;
  }
  return -1;
}

/// Calls `create` with hidden names beside `target` until one is free, and returns that one; or nothing, with errno.
template <class Create>
std::string create_beside(const std::string& target, Create create) {
  for (int attempt = 0;; ++attempt) {
    std::string name = fmt::format("{}/.resona-{}-{}.part", folder_of(target), getpid(), attempt);
    if (create(name)) return name;
    if (errno != EEXIST) return {};
  }
}

}  // namespace

OutputFile::OutputFile(std::string path, WriteMode mode) : path_(std::move(path)) {
  struct stat file = {};
  const bool exists = stat(path_.c_str(), &file) == 0;
  if (!exists && errno != ENOENT) fail(errno);
  if (const int stream = exists ? standard_stream_on(file) : -1; stream >= 0) {
    std::fflush(nullptr);
    descriptor_ = fcntl(stream, F_DUPFD_CLOEXEC, 0);
  } else if (exists && !S_ISREG(file.st_mode)) {
    descriptor_ = ::open(path_.c_str(), O_WRONLY | O_CLOEXEC);
  } else if (exists && mode == WriteMode::Append) {
    descriptor_ = ::open(path_.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
    former_size_ = file.st_size;
  } else {
    // Renaming needs no right to the file itself, but one that its owner made read-only is meant to stay.
    if (exists && access(path_.c_str(), W_OK) != 0) fail(errno);
    open_replacement();
    if (exists && descriptor_ >= 0) fchmod(descriptor_, file.st_mode & permission_bits);
  }
  if (descriptor_ < 0) fail(errno);
}

void OutputFile::open_replacement() {
  target_ = follow_links(path_).string();
#ifdef O_TMPFILE
  // A file without a name leaves nothing behind if the process is killed. Giving it one later goes through /proc.
  if (access("/proc/self/fd", X_OK) == 0) {
    descriptor_ = ::open(folder_of(target_).c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, new_file_mode);
    if (descriptor_ >= 0) return;
  }
#endif
  temporary_ = create_beside(target_, [this](const std::string& name) {
    descriptor_ = ::open(name.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, new_file_mode);
    return descriptor_ >= 0;
  });
}

OutputFile::OutputFile(OutputFile&& other) noexcept
    : path_(std::move(other.path_)),
      target_(std::move(other.target_)),
      temporary_(std::exchange(other.temporary_, {})),
      buffer_(std::move(other.buffer_)),
      descriptor_(std::exchange(other.descriptor_, -1)),
      former_size_(other.former_size_) {}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) {
    if (former_size_ >= 0) {
      [[maybe_unused]] const int failed = ftruncate(descriptor_, former_size_);
    }
    close(descriptor_);
  }
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

void OutputFile::write(std::string_view bytes) {
  if (discards()) return;
  buffer_ += bytes;
  if (buffer_.size() >= write_size) flush();
}

void OutputFile::flush() {
  for (std::string_view rest = buffer_; !rest.empty();) {
    const ssize_t written = ::write(descriptor_, rest.data(), rest.size());
    if (written < 0 && errno != EINTR) fail(errno);
    if (written > 0) rest.remove_prefix(written);
  }
  buffer_.clear();
}

void OutputFile::commit() {
  if (discards()) return;
  flush();
  if (!target_.empty() && temporary_.empty()) {
    const std::string nameless = fmt::format("/proc/self/fd/{}", descriptor_);
    temporary_ = create_beside(target_, [&](const std::string& name) {
      return linkat(AT_FDCWD, nameless.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) == 0;
    });
    if (temporary_.empty()) fail(errno);
  }
  // A network file system reports a full disk only here.
  if (close(std::exchange(descriptor_, -1)) != 0 && errno != EINTR) fail(errno);
  if (!target_.empty() && std::rename(temporary_.c_str(), target_.c_str()) != 0) fail(errno);
  temporary_.clear();
}

void OutputFile::fail(int error_number) const {
  refuse(path_, error_number);
}

void require_writable_path(const std::string& path, WriteMode mode) {
  if (path.empty()) throw Error("the name of a file to write is empty");
  struct stat file = {};
  const bool exists = stat(path.c_str(), &file) == 0;
  if (exists && S_ISDIR(file.st_mode)) refuse(path, EISDIR);
  if (exists && standard_stream_on(file) >= 0) return;
  if (exists && (!S_ISREG(file.st_mode) || mode == WriteMode::Append)) {
    // Opening a pipe would wait for its reader, and closing it would end the reader's input.
    if (access(path.c_str(), W_OK) != 0) refuse(path, errno);
    return;
  }
  const OutputFile never_committed(path, WriteMode::Replace);
}

}  // namespace resona
