#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace resona::onelab {

/// The messages of Gmsh's socket protocol that a solver needs.
enum class MessageType : std::int32_t {
  Start = 1,
  Stop = 2,
  Info = 10,
  Warning = 11,
  Error = 12,
  MergeFile = 20,
  Parameter = 23,
  Query = 24,
  QueryAll = 25,
  QueryEnd = 26,
  NotFound = 29,
  Clear = 31,
  AppendChoice = 35,
};

struct Message {
  MessageType type;
  std::string body;
};

/// The socket to Gmsh, from START to STOP. A connection that breaks is an Error, so that a solver whose Gmsh has gone
/// does not run on.
class Connection {
 public:
  /// `address` is the path of a Unix socket, or `host:port`.
  explicit Connection(const std::string& address);
  ~Connection();
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;

  /// False once it has broken, and in a process that was forked from the one that connected.
  [[nodiscard]] bool is_open() const;
  void send(MessageType type, std::string_view body);
  Message receive();
  /// Tells Gmsh that the solver has ended, as the destructor does.
  void hang_up();

 private:
  void read(char* bytes, std::size_t count);
  [[noreturn]] void break_off(std::string_view why);

  int socket_ = -1;
  int owner_;
};

}  // namespace resona::onelab
