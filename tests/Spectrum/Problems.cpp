#include "Spectrum/Problems.h"

#include <algorithm>
#include <cstdlib>
#include <iostream>
#include <iterator>
#include <numbers>
#include <sstream>

#include "Kernel/Spectrum/Operator/Dense.h"
#include "Libraries.h"

namespace resona::test {
namespace {

std::vector<std::string> words(const std::string& text) {
  std::istringstream stream(text);
  return {std::istream_iterator<std::string>(stream), {}};
}

Complex value_of(const Values& polynomial, Complex z) {
  Complex sum = 0;
  for (std::size_t k = polynomial.size(); k-- > 0;) sum = sum * z + polynomial[k];
  return sum;
}

SparseMatrix share_of(const Entries& entries, int size, const Backend& backend) {
  auto pattern = std::make_shared<Pattern>();
  SparseMatrix matrix;
  pattern->row_starts.assign(size + 1, 0);
  for (const auto& [place, value] : entries) {
    if (std::min(place.first, place.second) * backend.rank_count() / size != backend.rank()) continue;
    ++pattern->row_starts[place.first + 1];
    pattern->columns.push_back(place.second);
    matrix.real.push_back(value.real());
    matrix.imag.push_back(value.imag());
  }
  for (int i = 0; i < size; ++i) pattern->row_starts[i + 1] += pattern->row_starts[i];
  matrix.pattern = pattern;
  return matrix;
}

Entries tridiagonal(int size, double diagonal, double beside) {
  Entries entries;
  for (int i = 0; i < size; ++i) {
    entries[{i, i}] = diagonal;
    if (i > 0) entries[{i, i - 1}] = entries[{i - 1, i}] = beside;
  }
  return entries;
}

}  // namespace

Values Model::multiply(Complex lambda, const Values& x) const {
  Values y(size);
  for (const Term& term : terms) {
    const SpectralFunction& f = term.function;
    const Complex factor =
        f.general ? f.general(lambda) : value_of(f.numerator, lambda) / value_of(f.denominator, lambda);
    for (const auto& [place, value] : term.entries) y[place.first] += factor * value * x[place.second];
  }
  return y;
}

Values Model::multiply_slope(Complex lambda, const Values& x) const {
  const double step = 1e-4 * std::abs(lambda);
  return plus({}, plus(multiply(lambda + step, x), multiply(lambda - step, x), -1), 0.5 / step);
}

void Model::append(const Model& other) {
  for (const Term& term : other.terms) {
    Term& added = terms.emplace_back(Term{term.function, {}});
    for (const auto& [place, value] : term.entries) added.entries[{place.first + size, place.second + size}] = value;
  }
  size += other.size;
}

void Model::change_unit(double unit) {
  for (Term& term : terms) {
    const int degree = static_cast<int>(term.function.denominator.size()) - 1;
    for (Values* polynomial : {&term.function.numerator, &term.function.denominator}) {
      for (int k = 0; k < std::ssize(*polynomial); ++k) (*polynomial)[k] *= std::pow(unit, degree - k);
    }
  }
}

void Model::scale(const std::vector<double>& rows, const std::vector<double>& columns) {
  for (Term& term : terms) {
    for (auto& [place, value] : term.entries) value *= rows[place.first] * columns[place.second];
  }
}

Assembled::Assembled(const Model& model, const Backend& backend) : problem_{model.kind, {}} {
  for (const Model::Term& term : model.terms) matrices_.push_back(share_of(term.entries, model.size, backend));
  for (std::size_t k = 0; k < matrices_.size(); ++k) problem_.terms.push_back({model.terms[k].function, &matrices_[k]});
}

Session::Session(const std::string& options) : backend_(words(options)), solver_(backend_, *this) {}

void Session::warning(const Diagnostic& diagnostic) {
  answer_.warnings += diagnostic.message + "\n";
}

void Session::message(Verbosity, std::string_view line) {
  if (std::getenv("RESONA_TEST_TRACE") != nullptr) std::cout << line << "\n";
}

void Session::enter_stage(std::string_view name) {
  answer_.factorisations += name == "factorisation" ? 1 : 0;
  answer_.solves += name == "solves" ? 1 : 0;
}

Answer Session::solve(const Model& model, const EigenRequest& request, const SearchRequest& search) {
  answer_ = {};
  answer_.spectrum = solver_.solve(Assembled(model, backend_).problem(), request,
                                   spectral::with_slepc_options(search, backend_, *this, model.kind));
  for (const EigenPair& pair : answer_.spectrum.pairs) answer_.lambdas.push_back(Complex(0, 1) * pair.omega);
  answer_.unused_options = backend_.unused_options();
  return answer_;
}

Answer solve(const Model& model, int count, Complex target, const std::string& options) {
  return Session(options).solve(model, {count, target});
}

std::string refusal(const Model& model, const std::string& options, int count) {
  try {
    solve(model, count, {0, 3}, options);
  } catch (const Error& error) {
    return error.what();
  }
  return "no error";
}

SpectralFunction ratio(Values numerator, Values denominator) {
  return {std::move(numerator), std::move(denominator)};
}

SpectralFunction power(int degree) {
  Values coefficients(degree + 1);
  coefficients.back() = 1;
  return ratio(coefficients);
}

Values times(const Values& a, const Values& b) {
  Values c(a.size() + b.size() - 1);
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t j = 0; j < b.size(); ++j) c[i + j] += a[i] * b[j];
  }
  return c;
}

Values plus(Values a, const Values& b, Complex factor) {
  a.resize(std::max(a.size(), b.size()));
  for (std::size_t i = 0; i < b.size(); ++i) a[i] += factor * b[i];
  return a;
}

Values roots(const Values& polynomial) {
  const int degree = static_cast<int>(polynomial.size()) - 1;
  spectral::Dense companion(degree, degree);
  Values slope;
  for (int k = 0; k < degree; ++k) {
    companion(0, degree - 1 - k) = -polynomial[k] / polynomial.back();
    if (k > 0) companion(k, k - 1) = 1;
    slope.push_back((k + 1.0) * polynomial[k + 1]);
  }
  Values values = spectral::eigenvalues(companion);
  for (Complex& z : values) {
    if (z != 0.0) z -= value_of(polynomial, z) / value_of(slope, z);
  }
  return values;
}

Model string_model(int size, const SpectralFunction& a, const SpectralFunction& b) {
  const double h = 1.0 / (size + 1);
  return {size, {{a, tridiagonal(size, 2 / h, -1 / h)}, {b, tridiagonal(size, 4 * h / 6, h / 6)}}};
}

std::vector<double> string_values(int size) {
  const double h = 1.0 / (size + 1);
  std::vector<double> values;
  for (int j = 1; j <= size; ++j) {
    const double s = std::pow(std::sin(j * std::numbers::pi * h / 2), 2);
    values.push_back(12 * s / (h * h * (3 - 2 * s)));
  }
  return values;
}

Values string_roots(int size, const Values& a, const Values& b) {
  Values all;
  for (const double k : string_values(size)) {
    const Values some = roots(plus(b, a, k));
    all.insert(all.end(), some.begin(), some.end());
  }
  return all;
}

Model multiple_of_identity(int size, const SpectralFunction& f) {
  return {size, {{f, tridiagonal(size, 1, 0)}}};
}

Values nearest(Values values, Complex target, std::size_t count) {
  std::sort(values.begin(), values.end(),
            [&](Complex a, Complex b) { return std::abs(a - target) < std::abs(b - target); });
  values.resize(std::min(count, values.size()));
  return values;
}

Values inside(Values values, double re_min, double re_max, double im_min, double im_max) {
  std::erase_if(values, [&](Complex z) {
    return z.real() < re_min || z.real() > re_max || z.imag() < im_min || z.imag() > im_max;
  });
  return values;
}

testing::AssertionResult same_values(Values found, const Values& expected, double tolerance) {
  if (found.size() != expected.size()) {
    return testing::AssertionFailure() << "found " << found.size() << " values for " << expected.size();
  }
  for (const Complex z : expected) {
    const Complex best = nearest(found, z, 1).front();
    if (!(std::abs(best - z) <= tolerance * std::abs(z))) {
      return testing::AssertionFailure() << "the nearest to " << z << " is " << best << ", off by "
                                         << std::abs(best - z);
    }
    found.erase(std::find(found.begin(), found.end(), best));
  }
  return testing::AssertionSuccess();
}

Complex dot(const Values& x, const Values& y) {
  Complex sum = 0;
  for (std::size_t i = 0; i < x.size(); ++i) sum += std::conj(x[i]) * y[i];
  return sum;
}

double length(const Values& x) {
  return std::sqrt(dot(x, x).real());
}

}  // namespace resona::test
