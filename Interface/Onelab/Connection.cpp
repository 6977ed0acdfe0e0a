#include "Interface/Onelab/Connection.h"

#include <fmt/core.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <chrono>
#include <memory>
#include <system_error>
#include <thread>
#include <utility>

#include "Kernel/Base/Error.h"

namespace resona::onelab {
namespace {

/// A message starts with its type and the size of its body, in the sender's byte order.
using Header = std::array<std::int32_t, 2>;

std::string last_fault() {
  return std::generic_category().message(errno);
}

/// A connected socket, or -1 with the cause in errno.
int connect_to(const sockaddr* address, socklen_t size) {
  const int handle = socket(address->sa_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
  if (handle < 0 || connect(handle, address, size) == 0) return handle;
  const int cause = errno;
  close(handle);
  errno = cause;
  return -1;
}

int connect_unix(const std::string& path) {
  sockaddr_un address{.sun_family = AF_UNIX};
  if (path.size() >= sizeof address.sun_path) throw Error(fmt::format("-onelab: the path '{}' is too long", path));
  path.copy(address.sun_path, path.size());
  return connect_to(reinterpret_cast<const sockaddr*>(&address), sizeof address);
}

int connect_tcp(const std::string& address) {
  const std::size_t colon = address.rfind(':');
  const std::string host = address.substr(0, colon), port = address.substr(colon + 1);
  const addrinfo wanted{.ai_family = AF_UNSPEC, .ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (const int fault = getaddrinfo(host.empty() ? nullptr : host.c_str(), port.c_str(), &wanted, &found)) {
    throw Error(fmt::format("-onelab: cannot find '{}': {}", address, gai_strerror(fault)));
  }
  const std::unique_ptr<addrinfo, void (*)(addrinfo*)> owner(found, freeaddrinfo);
  for (; found; found = found->ai_next) {
    const int handle = connect_to(found->ai_addr, found->ai_addrlen);
    if (handle < 0) continue;
    const int on = 1;  // or each query waits for the acknowledgement of the message before it
    setsockopt(handle, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    return handle;
  }
  return -1;
}

}  // namespace

Connection::Connection(const std::string& address) : owner_(getpid()) {
  // Gmsh starts the solver just before it listens.
  constexpr int attempts = 100;
  constexpr std::chrono::milliseconds pause(20);
  const bool is_path = address.find('/') != std::string::npos || address.find(':') == std::string::npos;
  for (int attempt = 1; (socket_ = is_path ? connect_unix(address) : connect_tcp(address)) < 0; ++attempt) {
    if (attempt == attempts) throw Error(fmt::format("cannot reach Gmsh at '{}': {}", address, last_fault()));
    std::this_thread::sleep_for(pause);
  }
  send(MessageType::Start, std::to_string(owner_));
}

Connection::~Connection() {
  try {
    hang_up();
  } catch (const Error&) {
    // Gmsh has gone already.
  }
  if (socket_ >= 0) close(socket_);
}

void Connection::hang_up() {
  if (!is_open()) return;
  send(MessageType::Stop, "Done");
  close(std::exchange(socket_, -1));
}

bool Connection::is_open() const {
  return socket_ >= 0 && getpid() == owner_;
}

void Connection::break_off(std::string_view why) {
  close(std::exchange(socket_, -1));
  throw Error(fmt::format("the connection to Gmsh is lost: {}", why));
}

void Connection::send(MessageType type, std::string_view body) {
  if (body.size() > INT32_MAX) throw Error("a ONELAB message cannot hold more than 2 GB");
  const Header header{static_cast<std::int32_t>(type), static_cast<std::int32_t>(body.size())};
  const std::string frame = std::string(reinterpret_cast<const char*>(header.data()), sizeof header).append(body);
  for (std::string_view rest = frame; !rest.empty();) {
    const ssize_t sent = ::send(socket_, rest.data(), rest.size(), MSG_NOSIGNAL);
    if (sent < 0 && errno != EINTR) break_off(last_fault());
    if (sent > 0) rest.remove_prefix(static_cast<std::size_t>(sent));
  }
}

void Connection::read(char* bytes, std::size_t count) {
  for (std::size_t done = 0; done < count;) {
    const ssize_t received = recv(socket_, bytes + done, count - done, 0);
    if (received == 0) break_off("Gmsh has closed it");
    if (received < 0 && errno != EINTR) break_off(last_fault());
    if (received > 0) done += static_cast<std::size_t>(received);
  }
}

Message Connection::receive() {
  Header header{};
  read(reinterpret_cast<char*>(header.data()), sizeof header);
  if (static_cast<std::uint32_t>(header[0]) > UINT16_MAX) {
    for (std::int32_t& word : header) word = static_cast<std::int32_t>(__builtin_bswap32(word));
  }
  if (header[1] < 0) break_off("it sent a malformed message");
  Message message{static_cast<MessageType>(header[0]), {}};
  // The body grows as it arrives, and not by what the header claims.
  constexpr std::size_t piece = 1 << 20;
  for (auto left = static_cast<std::size_t>(header[1]); left > 0;) {
    const std::size_t start = message.body.size(), count = std::min(left, piece);
    message.body.resize(start + count);
    read(message.body.data() + start, count);
    left -= count;
  }
  return message;
}

}  // namespace resona::onelab
