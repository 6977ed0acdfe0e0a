#include "Interface/Onelab/FrontEnd.h"

#include <algorithm>

#include "Interface/Onelab/Encoding.h"
#include "Kernel/Base/Extension.h"
#include "Kernel/Base/Text.h"

namespace resona::onelab {
namespace {

/// Gmsh passes on its own -setlist as `-setlistofnumbers NAME A B ...`, and the solver reads the values as one word.
void join_lists_from_gmsh(std::vector<std::string>& words) {
  for (std::size_t first = 2; first < words.size(); ++first) {
    if (words[first - 2] != "-setlistofnumbers") continue;
    while (first + 1 < words.size() && parse_number(words[first + 1])) {
      words[first] += ',' + words[first + 1];
      words.erase(words.begin() + static_cast<std::ptrdiff_t>(first + 1));
    }
  }
}

}  // namespace

std::optional<Request> take_request(std::vector<std::string>& words) {
  const auto flag = std::find(words.begin(), words.end(), "-onelab");
  if (flag == words.end()) return {};
  auto end = flag + 1;
  while (end != words.end() && end - flag <= 2 && !end->starts_with('-') && !has_extension(*end, ".pro")) ++end;
  if (end == flag + 1) throw Error("-onelab needs a .db file, or a client's name and Gmsh's address");
  const Request request = end == flag + 2 ? Request{.database = flag[1]} : Request{flag[1], flag[2], {}};
  words.erase(flag, end);
  if (request.database.empty()) join_lists_from_gmsh(words);
  return request;
}

FrontEnd::FrontEnd(const Request& request, const Backend& backend, Reporter& console, int verbosity)
    : name_(request.client), console_(console), verbosity_(verbosity) {
  std::string database;
  if (backend.rank() == 0 && request.database.empty()) {
    connection_ = std::make_unique<Connection>(request.address);
    database = encode_database(fetch_parameters(*connection_));
  } else if (backend.rank() == 0) {
    database = read_bytes(request.database);
  }
  backend.broadcast(database);
  std::vector<Parameter> parameters = decode_database(database, request.database);
  // A database holds the action during which it was saved, which is not this run's.
  if (!request.database.empty())
    std::erase_if(parameters, [&](const Parameter& p) { return p.name == name_ + "/Action"; });
  client_ = std::make_unique<Client>(name_, parameters, connection_.get(), backend.rank_count() == 1);
  greet();
}

void FrontEnd::greet() {
  const auto setting = [&](const char* name) {
    return Parameter{.name = name_ + name, .visible = false, .attributes = {{"Persistent", "1"}}};
  };
  for (const char* name : {"/Use command line", "/Guess model name"}) {
    Parameter flag = setting(name);
    flag.numbers = {1};
    client_->set(flag);
  }
  Parameter extension = setting("/File extension");
  extension.is_string = true;
  extension.strings = {".pro"};
  client_->set(extension);
}

void FrontEnd::complete(Options& options) {
  // Gmsh passes on its own -setnumber and -setstring, in which a name with a dot is one of its options.
  const auto is_for_gmsh = [](const auto& setting) { return setting.first.find('.') != std::string::npos; };
  std::erase_if(options.numbers, is_for_gmsh);
  std::erase_if(options.strings, is_for_gmsh);
  const std::optional<Parameter> mesh = client_->find("Gmsh/MshFileName", true);
  if (!options.mesh.empty() || !mesh || mesh->strings.empty()) return;
  if (path_exists(mesh->strings.front())) options.mesh = mesh->strings.front();
}

void FrontEnd::send_lines(MessageType type, std::string_view text) {
  for (std::size_t start = 0; start < text.size(); type = MessageType::Info) {
    const std::size_t end = std::min(text.find('\n', start), text.size());
    if (end > start) connection_->send(type, text.substr(start, end - start));
    start = end + 1;
  }
}

bool FrontEnd::report_failure(const Diagnostic& failure) {
  if (!connected()) return false;
  try {
    send_lines(MessageType::Error, render(failure, "error"));
    connection_->hang_up();
    return true;
  } catch (const Error&) {
    return false;
  }
}

void FrontEnd::warning(const Diagnostic& diagnostic) {
  if (!connected()) return console_.warning(diagnostic);
  const std::string text = render(diagnostic, "warning");
  if (verbosity_ < static_cast<int>(Verbosity::Warning) || !warned_.insert(text).second) return;
  send_lines(MessageType::Warning, text);
}

void FrontEnd::message(Verbosity level, std::string_view line) {
  if (!connected()) return console_.message(level, line);
  if (verbosity_ >= static_cast<int>(level)) send_lines(MessageType::Info, line);
}

void FrontEnd::progress(std::string_view task, double fraction) {
  if (!connected()) return console_.progress(task, fraction);
  constexpr std::chrono::milliseconds interval(100);  // Gmsh redraws its window for each
  const auto now = std::chrono::steady_clock::now();
  if (fraction < 1 && now < next_progress_) return;
  next_progress_ = now + interval;
  const bool done = fraction >= 1;
  client_->set({.name = name_ + "/Progress",
                .numbers = {done ? 0 : 100 * fraction},
                .label = done ? "" : std::string(task),
                .visible = false,
                .changed_value = 0,
                .min = 0,
                .max = 100});
}

}  // namespace resona::onelab
