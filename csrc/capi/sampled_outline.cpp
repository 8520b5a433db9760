#include "capi/sampled_outline.hpp"

#include <algorithm>

namespace gw::capi {
namespace {

// The interpolating series, less the terms that are round-off and would hide a symmetry.
std::vector<Term> interpolating_terms(const std::vector<Complex>& samples) {
  const int count = static_cast<int>(samples.size());
  std::vector<Complex> roots;
  Complex mean = 0;
  double largest = 0;
  for (int j = 0; j < count; ++j) {
    roots.push_back(std::polar(1., -2 * kPi * j / count));
    mean += samples[j] / static_cast<double>(count);
    largest = std::max(largest, modulus(samples[j]));
  }
  std::vector<Term> terms;
  for (int harmonic = -(count / 2); harmonic <= count / 2; ++harmonic) {
    // The long sums would otherwise leave more than the samples' own round-off.
    std::complex<long double> sum = 0;
    for (int j = 0; j < count; ++j) sum += (samples[j] - mean) * roots[modulo(harmonic * j, count)];
    const double share = 2 * std::abs(harmonic) == count ? 0.5 : 1;  // the two ends are one term
    const Complex coefficient = Complex(sum) * (share / count) + (harmonic == 0 ? mean : 0);
    if (!(modulus(coefficient) <= 5 * kEpsilon * largest)) terms.push_back({harmonic, coefficient});
  }
  return terms;
}

}  // namespace

Curve outline_through(std::vector<Complex> points) {
  if (modulus(points.back() - points[0]) <= 1e-9 * modulus(points[1] - points[0])) {
    points.pop_back();
  }
  return Curve::fourier(interpolating_terms(points));
}

Curve polar_outline(const std::vector<double>& radii) {
  std::vector<Term> terms = interpolating_terms({radii.begin(), radii.end()});
  for (Term& term : terms) ++term.harmonic;
  return Curve::fourier(terms);
}

}  // namespace gw::capi
