#include "Kernel/Spectrum/ShiftInvert.h"

#include <algorithm>
#include <cmath>
#include <iterator>

namespace resona::spectral {
namespace {

constexpr std::size_t rows_for_a_thread = 4096;

}  // namespace

ShiftInvert::ShiftInvert(SplitForm& form, Complex shift, double unit, int vectors)
    : form_(form),
      shift_(shift),
      unit_(unit),
      shares_(form.functions().size()),
      combination_(form.local_size()),
      side_(form.local_size()) {
  for (std::size_t k = 0; k < shares_.size(); ++k) {
    for (const RationalFunction& piece : form.functions()[k].pieces()) add_piece(k, piece);
  }
  states_ = StateSpace(form.space(), lay_out(), vectors);
  for (const double scale : form.scaling().columns) inverse_scales_.push_back(1 / scale);
  factorisation_ = form.factorise(form.model(shift));
}

int ShiftInvert::link_for(int parent, Complex nu) {
  const auto same = [&](const Link& link) { return link.parent == parent && link.nu == nu; };
  const auto found = std::find_if(links_.begin(), links_.end(), same);
  if (found != links_.end()) return static_cast<int>(found - links_.begin());
  // The gain keeps phi of order 1 where theta is.
  links_.push_back({parent, nu, std::max(1.0, std::abs(nu))});
  return static_cast<int>(links_.size()) - 1;
}

void ShiftInvert::add_piece(std::size_t term, const RationalFunction& piece) {
  using Wide = std::complex<long double>;
  // z - a = ((shift - a) theta + unit) / theta, so the piece is P(theta) / ((theta - nu_1) ... (theta - nu_d)).
  const std::size_t degree = std::max(piece.zeros.size(), piece.poles.size());
  std::vector<Complex> nus(degree - piece.poles.size());
  Wide gain = piece.gain;
  for (const Complex pole : piece.poles) {
    nus.push_back(theta_at(pole));
    gain /= Wide(shift_ - pole);
  }
  // P in Newton's form: entry m goes with the product of (theta - nu_i) over i > m.
  std::vector<Wide> newton(degree + 1);
  newton[degree] = gain;
  for (std::size_t factor = 0; factor < degree; ++factor) {
    const bool finite = factor < piece.zeros.size();
    const Wide slope = finite ? shift_ - piece.zeros[factor] : 1.0, constant = finite ? unit_ : 0.0;
    for (std::size_t m = 1; m <= degree; ++m) {
      newton[m - 1] += slope * newton[m];
      newton[m] *= slope * Wide(nus[m - 1]) + constant;
    }
  }
  int link = -1;
  long double gains = 1;
  for (std::size_t m = 1; m <= degree; ++m) {
    link = link_for(link, nus[m - 1]);
    gains *= links_[link].gain;
    shares_[term].push_back({link, Complex(newton[m] / gains)});
  }
}

/// Returns the entries of a state on this rank.
std::size_t ShiftInvert::lay_out() {
  for (std::size_t k = 0; k < shares_.size(); ++k) {
    for (const Share& share : shares_[k]) {
      std::vector<Index>& rows = links_[share.link].rows;
      std::vector<Index> joined;
      std::set_union(rows.begin(), rows.end(), form_.support(k).begin(), form_.support(k).end(),
                     std::back_inserter(joined));
      rows = std::move(joined);
    }
  }
  std::size_t entries = 0;
  for (Link& link : links_) {
    link.start = entries;
    entries += link.rows.size();
    if (link.parent < 0) continue;
    const std::vector<Index>& above = links_[link.parent].rows;
    Index place = 0;
    for (const Index row : link.rows) {
      while (above[place] != row) ++place;
      link.in_parent.push_back(place);
    }
  }
  return entries;
}

void ShiftInvert::form_side(std::span<const Complex> state, std::span<Complex> side) {
  const double* scales = form_.scaling().columns.data();
  Complex* combination = combination_.data();
  std::fill(side.begin(), side.end(), 0.0);
  for (std::size_t k = 0; k < shares_.size(); ++k) {
    if (shares_[k].empty()) continue;
    states_.backend().team().for_ranges(side.size(), rows_for_a_thread, [&](std::size_t begin, std::size_t end) {
      std::fill(combination + begin, combination + end, 0.0);
      for (const auto [number, coefficient] : shares_[k]) {
        const Link& link = links_[number];
        const Complex* x = state.data() + link.start;
        for (std::size_t i = link.place_of(begin), last = link.place_of(end); i < last; ++i) {
          combination[link.rows[i]] += coefficient * (scales[link.rows[i]] * x[i]);
        }
      }
    });
    form_.matrices().multiply_add(k, -1.0, combination_, side);
  }
}

/// Turns the solution u into y, and steps each link.
void ShiftInvert::advance(std::span<const Complex> state, std::span<Complex> solution, std::span<Complex> image) const {
  states_.backend().team().for_ranges(solution.size(), rows_for_a_thread, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) solution[i] *= inverse_scales_[i];
    for (const Link& link : links_) {
      const Complex* parent = link.parent < 0 ? solution.data() : state.data() + links_[link.parent].start;
      const Index* places = (link.parent < 0 ? link.rows : link.in_parent).data();
      const Complex *from = state.data() + link.start, nu = link.nu;
      Complex* to = image.data() + link.start;
      const double gain = link.gain;
      const std::size_t first = link.place_of(begin), last = link.place_of(end);
      if (nu == 0.0) {
        for (std::size_t i = first; i < last; ++i) to[i] = gain * parent[places[i]];
      } else {
        for (std::size_t i = first; i < last; ++i) to[i] = nu * from[i] + gain * parent[places[i]];
      }
    }
  });
}

void ShiftInvert::apply(std::span<const Complex> state, std::span<Complex> image) {
  form_side(state, side_);
  factorisation_->solve(side_);
  advance(state, side_, image);
  ++form_.work.solves;
}

Dense ShiftInvert::apply(const Dense& states, Dense& vectors) {
  const int count = states.columns();
  Dense images(states_.length(), count);
  vectors = Dense(form_.local_size(), count);
  for (int j = 0; j < count; ++j) form_side(states.column(j), vectors.column(j));
  if (count > 0) factorisation_->solve(vectors.entries(), count);
  for (int j = 0; j < count; ++j) advance(states.column(j), vectors.column(j), images.column(j));
  form_.work.solves += count;
  return images;
}

void ShiftInvert::add_state(const Mode& mode, std::span<Complex> sum) const {
  std::vector<Complex> phis;
  double squares = 0;
  for (const Link& link : links_) {
    const Complex parent = link.parent < 0 ? 1.0 : phis[link.parent];
    const Complex phi = phis.emplace_back(parent * link.gain / (theta_at(mode.z) - link.nu));
    for (const Index row : link.rows) squares += std::norm(phi) * std::norm(mode.vector[row]);
  }
  form_.space().backend().sum(std::span(&squares, 1));
  if (!std::isnormal(squares)) return;
  for (std::size_t k = 0; k < links_.size(); ++k) {
    const Link& link = links_[k];
    const Complex factor = phis[k] / std::sqrt(squares);
    for (std::size_t i = 0; i < link.rows.size(); ++i) sum[link.start + i] += factor * mode.vector[link.rows[i]];
  }
}

}  // namespace resona::spectral
