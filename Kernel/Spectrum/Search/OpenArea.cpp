#include "Kernel/Spectrum/Search/OpenArea.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <queue>

#include "Kernel/Base/Assert.h"

namespace resona::spectral {
namespace {

std::array<Box, 2> halves(const Box& box) {
  std::array<Box, 2> parts{box, box};
  if (box.re_max - box.re_min > box.im_max - box.im_min) {
    parts[0].re_max = parts[1].re_min = box.centre().real();
  } else {
    parts[0].im_max = parts[1].im_min = box.centre().imag();
  }
  return parts;
}

/// Doubles cannot tell the halves of a smaller box apart.
bool divisible(const Disc& around) {
  return around.radius > std::max(2 * std::numeric_limits<double>::epsilon() * std::abs(around.centre),
                                  std::sqrt(std::numeric_limits<double>::min()));
}

Disc disc_around(const Box& box) {
  return {box.centre(), box.half_diagonal()};
}

bool touches(const Box& box, const Disc& disc) {
  return disc.contains(box.nearest_point(disc.centre));
}

bool holds_box(const Disc& disc, const Box& box) {
  return disc.contains({box.re_min, box.im_min}) && disc.contains({box.re_max, box.im_max}) &&
         disc.contains({box.re_min, box.im_max}) && disc.contains({box.re_max, box.im_min});
}

bool any_holds_box(std::span<const Disc> discs, const Box& box) {
  return std::ranges::any_of(discs, [&](const Disc& disc) { return holds_box(disc, box); });
}

auto corners_of(const Box& box) {
  return std::array{box.re_min, box.re_max, box.im_min, box.im_max};
}

}  // namespace

struct OpenArea::Quest {
  /// Cost: a point that is within this factor of the best is good enough.
  static constexpr double slack = 1.03;

  Disc goal;
  Complex from;
  bool farthest = false;
  const Truncation* trial = nullptr;

  /// Less is better.
  [[nodiscard]] double cost(Complex z) const { return farthest ? 1 / std::abs(z - from) : std::abs(z - from); }
  [[nodiscard]] double least_cost(const Box& box) const {
    return farthest ? 1 / box.farthest_distance(from) : box.nearest_distance(from);
  }
  [[nodiscard]] bool cleared(const Disc& disc) const {
    return trial != nullptr && trial->on(trial->invert(disc)).greatest <= 1;
  }
};

OpenArea::OpenArea(const SearchRegion& region, std::vector<Box> boxes) : region_(region), boxes_(std::move(boxes)) {
  std::erase_if(boxes_, [&](const Box& box) { return box.empty() || left_out(box); });
  RESONA_ASSERT(std::ranges::all_of(boxes_, &Box::bounded));
}

bool OpenArea::left_out(const Box& box) const {
  return region_.signed_distance(box.centre()) > box.half_diagonal() || any_holds_box(excluded_, box);
}

void OpenArea::exclude(const Disc& disc) {
  excluded_.push_back(disc);
  std::erase_if(boxes_, [&](const Box& box) { return holds_box(disc, box); });
}

void OpenArea::subtract(const Certificate& certificate, std::span<const Disc> isolated) {
  std::vector<Box> pending;
  std::erase_if(boxes_, [&](const Box& box) {
    if (corners_of(box.intersection(certificate.valid())) != corners_of(box)) return false;
    pending.push_back(box);
    return true;
  });
  while (!pending.empty()) {
    const Box box = pending.back();
    pending.pop_back();
    if (any_holds_box(isolated, box)) continue;
    const Disc around = disc_around(box);
    const Certificate::Verdict verdict = certificate.judge(around);
    if (verdict == Certificate::Verdict::Clear) continue;
    if (verdict == Certificate::Verdict::Unclear || !divisible(around)) {
      boxes_.push_back(box);
      continue;
    }
    for (const Box& half : halves(box)) {
      if (!left_out(half)) pending.push_back(half);
    }
  }
}

void OpenArea::remove(std::span<const Box> boxes) {
  std::erase_if(boxes_, [&](const Box& box) { return std::ranges::count(boxes, corners_of(box), corners_of) > 0; });
}

bool OpenArea::meets(const Disc& disc, const Disc& goal) const {
  const auto holds = [&](const Disc& outer) {
    return std::abs(disc.centre - outer.centre) + disc.radius <= outer.radius;
  };
  return std::abs(disc.centre - goal.centre) <= goal.radius + disc.radius &&
         region_.signed_distance(disc.centre) <= disc.radius && std::ranges::none_of(excluded_, holds) &&
         std::ranges::any_of(boxes_, [&](const Box& box) { return touches(box, disc) && touches(box, goal); });
}

/// Branch and bound. A box is dropped only if it has no open point, or if none could be much better than the best.
std::optional<Complex> OpenArea::find(std::span<const Box> boxes, const Quest& quest) const {
  // Cost: where edges run together more closely than this share of their size, one more search beats more geometry.
  constexpr double finest_share = 1e-4;
  using Entry = std::pair<double, Box>;
  const auto later = [](const Entry& a, const Entry& b) { return a.first > b.first; };
  std::vector<Entry> entries;
  for (const Box& box : boxes) {
    if (touches(box, quest.goal)) entries.emplace_back(quest.least_cost(box), box);
  }
  std::priority_queue queue(later, std::move(entries));
  std::optional<Complex> best;
  const auto offer = [&](Complex z) {
    if (!best || quest.cost(z) < quest.cost(*best)) best = z;
  };
  while (!queue.empty() && !(best && Quest::slack * queue.top().first >= quest.cost(*best))) {
    const Box box = queue.top().second;
    queue.pop();
    const Disc around = disc_around(box);
    if (left_out(box) || quest.cleared(around)) continue;
    for (const Complex z : {around.centre, box.nearest_point(quest.from)}) {
      if (quest.goal.contains(z) && region_.signed_distance(z) <= 0 && !any_contains(excluded_, z) &&
          !quest.cleared({z, 0})) {
        offer(z);
      }
    }
    const auto dwarfs = [&](const Disc& disc) {
      return around.radius < finest_share * disc.radius && touches(box, disc);
    };
    if (!divisible(around) || around.radius < finest_share * std::abs(around.centre - quest.from) ||
        std::ranges::any_of(excluded_, dwarfs)) {
      offer(around.centre);
      continue;
    }
    for (const Box& half : halves(box)) {
      if (touches(half, quest.goal)) queue.emplace(quest.least_cost(half), half);
    }
  }
  return best;
}

std::optional<Complex> OpenArea::nearest(const Disc& goal, Complex from, const Truncation* trial) const {
  return find(boxes_, {goal, from, false, trial});
}

double OpenArea::enclosing_radius(const Disc& goal, Complex from) const {
  const std::optional<Complex> farthest = find(boxes_, {goal, from, true});
  if (!farthest) return 0;
  return std::min({Quest::slack * std::abs(*farthest - from), std::abs(goal.centre - from) + goal.radius,
                   region_.bounds().farthest_distance(from)});
}

double OpenArea::share_of(const Disc& goal) const {
  // What stays open mostly lies along lines, so boxes count by their size and not by their area.
  double sum = 0;
  for (const Box& box : boxes_) sum += touches(box, goal) ? box.half_diagonal() : 0;
  return sum / (sum + region_.bounds().intersection(Box::around(goal)).half_diagonal());
}

std::optional<Complex> OpenArea::outermost(std::span<const Box> boxes, const Disc& goal) const {
  return find(boxes, {goal, goal.centre, true});
}

std::vector<Box> OpenArea::component(Complex seed, const Disc& limit) const {
  std::vector<Box> boxes;
  std::ranges::copy_if(boxes_, std::back_inserter(boxes), [&](const Box& box) { return touches(box, limit); });
  const auto gather = [&](auto first, const Box& centre) {
    return std::partition(first, boxes.end(), [centre](const Box& box) { return !box.intersection(centre).empty(); });
  };
  auto end = gather(boxes.begin(), Box::around({seed, 0}));
  for (auto next = boxes.begin(); next != end; ++next) end = gather(end, *next);
  boxes.erase(end, boxes.end());
  return boxes;
}

}  // namespace resona::spectral
