#pragma once

#include <algorithm>
#include <type_traits>

#include "Kernel/Base/Types.h"

namespace resona {

/// Four doubles, or two complex numbers. The compiler maps it to the registers that the target has.
using Pack = double __attribute__((vector_size(32)));

template <class Scalar>
inline constexpr Index pack_size = sizeof(Pack) / sizeof(Scalar);

template <class Scalar>
inline constexpr bool is_complex = !std::is_floating_point_v<Scalar>;

/// Loops run over whole packs, up to this many at a time, and have no remainder. So arrays end in as many spare ones.
inline constexpr Index spare_packs = 4;
template <class Scalar>
inline constexpr Index padding = spare_packs* pack_size<Scalar>;

/// A complex number as two lanes, so that a sum of two, or a product with a real number, is one instruction.
using Pair = double __attribute__((vector_size(16), aligned(8), may_alias));
using UnalignedPack = double __attribute__((vector_size(32), aligned(8), may_alias));

template <class Scalar>
Pack load(const Scalar* from) {
  return *reinterpret_cast<const UnalignedPack*>(from);
}

template <class Scalar>
void store(Scalar* to, Pack pack) {
  *reinterpret_cast<UnalignedPack*>(to) = pack;
}

inline Pack swap_parts(Pack pack) {
  return __builtin_shufflevector(pack, pack, 1, 0, 3, 2);
}

/// A sum of packs times scalars. The products with real and with imaginary parts stay apart until the end, so that each
/// term costs two fused multiplications and no shuffle.
template <class Scalar>
struct ScaledSum {
  void add(Pack pack, const Scalar& factor) {
    by_real += pack * std::real(factor);
    if constexpr (is_complex<Scalar>) by_imag += pack * factor.imag();
  }
  [[nodiscard]] Pack total() const {
    if constexpr (is_complex<Scalar>) return by_real + swap_parts(by_imag) * Pack{-1, 1, -1, 1};
    return by_real;
  }

  Pack by_real{}, by_imag{};
};

/// The sum of the products of the scalars of two packs, with no conjugate.
template <class Scalar>
struct DotProduct {
  void add(Pack a, Pack b) {
    straight += a * b;
    if constexpr (is_complex<Scalar>) crossed += a * swap_parts(b);
  }
  [[nodiscard]] Scalar total() const {
    if constexpr (is_complex<Scalar>) {
      const Pack firsts = __builtin_shufflevector(straight, crossed, 0, 4, 2, 6);
      const Pack seconds = __builtin_shufflevector(straight, crossed, 1, 5, 3, 7);
      const Pack halves = firsts + seconds * Pack{-1, 1, -1, 1};
      return {halves[0] + halves[2], halves[1] + halves[3]};
    } else {
      return (straight[0] + straight[2]) + (straight[1] + straight[3]);
    }
  }
  /// The same for complex scalars, with those of the first pack conjugated.
  [[nodiscard]] Complex conjugate_total() const {
    return {(straight[0] + straight[1]) + (straight[2] + straight[3]),
            (crossed[0] - crossed[1]) + (crossed[2] - crossed[3])};
  }

  Pack straight{}, crossed{};
};

/// to[rows[i]] += from[i]. A complex number moves as one vector, which the compiler would not do by itself.
template <class Scalar>
void add_scattered(Scalar* to, const Index* rows, const Scalar* from, Index count) {
  for (Index i = 0; i < count; ++i) {
    if constexpr (is_complex<Scalar>) {
      *reinterpret_cast<Pair*>(to + rows[i]) += *reinterpret_cast<const Pair*>(from + i);
    } else {
      to[rows[i]] += from[i];
    }
  }
}

/// The larger of the magnitudes of the two parts, which serves for comparisons and needs no root.
template <class Scalar>
double size_of(const Scalar& value) {
  return std::max(std::abs(std::real(value)), std::abs(std::imag(value)));
}

}  // namespace resona
