#include "Kernel/Algebra/Sketch.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "Kernel/Algebra/Pack.h"
#include "Kernel/Base/Assert.h"
#include "Kernel/Base/Simd.h"

namespace resona {
namespace {

constexpr std::size_t sketch_quarters = 4;

/// Steele, Lea and Flood's SplitMix64, which is quick enough to draw the signs again at each use.
class SignBits {
 public:
  SignBits(std::uint64_t quarter, std::uint64_t piece) : state_(piece * sketch_quarters + quarter) {
    state_ = (*this)();
  }

  std::uint64_t operator()() {
    std::uint64_t bits = state_ += 0x9e3779b97f4a7c15;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
    return bits ^ bits >> 31;
  }

 private:
  std::uint64_t state_;
};

/// Adds a piece of x, with random signs, to a random place in `sums`, which has twice the room of a whole piece.
void add_piece(std::span<const Complex> piece, std::span<Complex> sums, SignBits draw) {
  constexpr std::size_t signs_in_a_draw = 64;
  constexpr double half = 0.5;  // four of these make a unit length
  static constexpr std::array<Pack, 4> signs{
      {{half, half, half, half}, {-half, -half, half, half}, {half, half, -half, -half}, {-half, -half, -half, -half}}};
  const Complex* from = piece.data();
  Complex* to = sums.data() + draw() % (sums.size() / 2);
  std::size_t i = 0;
  while (i + signs_in_a_draw <= piece.size()) {
    std::uint64_t bits = draw();
#pragma GCC unroll 8
    for (std::size_t k = 0; k < signs_in_a_draw; k += 2, i += 2, bits >>= 2) {
      store(to + i, load(to + i) + signs[bits % 4] * load(from + i));
    }
  }
  for (; i < piece.size(); ++i) to[i] += (draw() % 2 == 0 ? half : -half) * from[i];
}

/// The sketch of some of the pieces of x, each of which is as long as a quarter.
RESONA_VECTORISED std::vector<Complex> fold(std::span<const Complex> x, Team::Part pieces, std::size_t length) {
  // So many pieces stay in the second cache, and the sums of one quarter in the first.
  constexpr std::size_t pieces_at_once = 32;
  std::vector<Complex> sums(2 * length * sketch_quarters);
  for (std::size_t first = pieces.begin; first < pieces.end; first += pieces_at_once) {
    for (std::size_t quarter = 0; quarter < sketch_quarters; ++quarter) {
      for (std::size_t piece = first; piece < std::min(first + pieces_at_once, pieces.end); ++piece) {
        add_piece(x.subspan(piece * length, std::min(length, x.size() - piece * length)),
                  std::span(sums).subspan(2 * length * quarter, 2 * length), {quarter, piece});
      }
    }
  }
  for (std::size_t quarter = 0; quarter < sketch_quarters; ++quarter) {
    const Complex* unrolled = &sums[2 * length * quarter];
    for (std::size_t i = 0; i < length; ++i) sums[length * quarter + i] = unrolled[i] + unrolled[length + i];
  }
  sums.resize(length * sketch_quarters);
  return sums;
}

}  // namespace

void make_sketch(Team& team, std::span<const Complex> x, std::span<Complex> sketch) {
  RESONA_ASSERT(sketch.size() % sketch_granule == 0);
  constexpr std::size_t pieces_for_a_thread = 48;
  const std::size_t length = sketch.size() / sketch_quarters;
  if (length == 0) return;
  const std::size_t pieces = (x.size() + length - 1) / length;
  std::vector<std::vector<Complex>> shares(team.parts(pieces, pieces_for_a_thread));
  team.for_parts(pieces, pieces_for_a_thread, [&](Team::Part part) { shares[part.number] = fold(x, part, length); });
  std::ranges::fill(sketch, 0.0);
  for (const std::vector<Complex>& share : shares) std::ranges::transform(share, sketch, sketch.begin(), std::plus());
}

}  // namespace resona
