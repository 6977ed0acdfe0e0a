#include "StageTimes.h"

#include <fmt/core.h>
#include <sys/resource.h>

#include <algorithm>
#include <chrono>

namespace resona {

StageTimes::StageTimes() : last_(usage()) {
  entries_.push_back({"start-up", 1, {last_.processor, last_.processor, last_.peak_memory}});
  enter("other");
}

StageTimes::Usage StageTimes::usage() {
  const auto seconds = [](const timeval& t) {
    return static_cast<double>(t.tv_sec) + 1e-6 * static_cast<double>(t.tv_usec);
  };
  rusage own{}, children{};
  getrusage(RUSAGE_SELF, &own);
  getrusage(RUSAGE_CHILDREN, &children);
  return {std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count(),
          seconds(own.ru_utime) + seconds(own.ru_stime) + seconds(children.ru_utime) + seconds(children.ru_stime),
          static_cast<double>(own.ru_maxrss) / 1024};
}

void StageTimes::charge() {
  const Usage now = usage();
  if (!open_.empty()) {
    Usage& spent = entries_[open_.back()].spent;
    spent.wall += now.wall - last_.wall;
    spent.processor += now.processor - last_.processor;
    spent.peak_memory += now.peak_memory - last_.peak_memory;
  }
  last_ = now;
}

void StageTimes::enter(std::string_view name) {
  charge();
  open_.push_back(std::ranges::find(entries_, name, &Entry::name) - entries_.begin());
  if (open_.back() == entries_.size()) entries_.push_back({std::string(name)});
  ++entries_[open_.back()].calls;
}

void StageTimes::leave() {
  charge();
  open_.pop_back();
}

std::vector<std::string> StageTimes::lines() {
  charge();
  std::vector<std::string> all{
      fmt::format("{:<20}{:>8}{:>10}{:>10}{:>12}", "stage", "calls", "wall s", "CPU s", "peak +MB")};
  const auto add = [&](std::string_view name, const std::string& calls, const Usage& spent) {
    all.push_back(fmt::format("{:<20}{:>8}{:>10.3f}{:>10.3f}{:>12.1f}", name, calls, spent.wall, spent.processor,
                              spent.peak_memory));
  };
  Usage total;
  for (const auto& [name, calls, spent] : entries_) {
    add(name, std::to_string(calls), spent);
    total = {total.wall + spent.wall, total.processor + spent.processor, total.peak_memory + spent.peak_memory};
  }
  add("total", "", total);
  return all;
}

}  // namespace resona
