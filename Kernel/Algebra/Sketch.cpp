#include "Kernel/Algebra/Sketch.h"

#include <array>
#include <cstdint>
#include <vector>

#include "Kernel/Algebra/Pack.h"
#include "Kernel/Base/Simd.h"

namespace resona {
namespace {

constexpr std::size_t sketch_quarters = 4;

/// Steele, Lea and Flood's SplitMix64, which is quick enough to draw the signs again at each use.
class SignBits {
 public:
  explicit SignBits(std::uint64_t stream) : state_(stream << 56) {}

  std::uint64_t operator()() {
    std::uint64_t bits = state_ += 0x9e3779b97f4a7c15;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
    return bits ^ bits >> 31;
  }

 private:
  std::uint64_t state_;
};

/// Cuts x into pieces as long as the quarter, and adds them up, each turned round by a random number of places.
RESONA_VECTORISED void fold(std::span<const Complex> x, std::span<Complex> quarter, SignBits draw) {
  constexpr std::size_t signs_in_a_draw = 64;
  constexpr double half = 0.5;  // four of these make a unit length
  static constexpr std::array<Pack, 4> signs{
      {{half, half, half, half}, {-half, -half, half, half}, {half, half, -half, -half}, {-half, -half, -half, -half}}};
  const std::size_t length = quarter.size();
  std::vector<Complex> unrolled(2 * length);
  for (std::size_t start = 0; start < x.size(); start += length) {
    const Complex* from = x.data() + start;
    Complex* to = unrolled.data() + draw() % length;
    const std::size_t count = std::min(length, x.size() - start);
    std::size_t i = 0;
    while (i + signs_in_a_draw <= count) {
      std::uint64_t bits = draw();
#pragma GCC unroll 8
      for (std::size_t k = 0; k < signs_in_a_draw; k += 2, i += 2, bits >>= 2) {
        store(to + i, load(to + i) + signs[bits % 4] * load(from + i));
      }
    }
    for (; i < count; ++i) to[i] += (draw() % 2 == 0 ? half : -half) * from[i];
  }
  for (std::size_t i = 0; i < length; ++i) quarter[i] = unrolled[i] + unrolled[length + i];
}

}  // namespace

void make_sketch(Team& team, std::span<const Complex> x, std::span<Complex> sketch) {
  const std::size_t length = sketch.size() / sketch_quarters;
  if (length == 0) return;
  team.for_each(sketch_quarters, [&](std::size_t k, int) { fold(x, sketch.subspan(k * length, length), SignBits(k)); });
}

}  // namespace resona
