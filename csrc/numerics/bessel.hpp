// Bessel functions of integer order and complex argument, in forms that stay in range.
#pragma once

#include <array>

#include "numerics/pack.hpp"

namespace gw::GW_ISA {

// Three neighbouring orders: the function of order m + i - 1 is value[i] * exp(log_scale).
// Order -1 stands for order 1.
struct Neighbours {
  std::array<Complex, 3> value;
  Complex log_scale;
};

// J_m(sqrt(lambda) r) / sqrt(lambda)^m, which is entire in lambda.
Neighbours regular_wave(int m, Complex lambda, double r);

// kappa^m K_m(kappa r), for |arg kappa| < pi.
Neighbours decaying_wave(int m, Complex kappa, double r);

// kappa^m K_m(kappa r) with log(kappa) replaced by a constant in its series, which leaves a
// solution that is entire in lambda = -kappa^2.
Neighbours entire_singular_wave(int m, Complex lambda, Complex log_kappa, double r);

// out[m * stride] = m! (2 / x)^m J_m(x) for m from 0 to `order`, where x^2 = lambda r^2.
template <class Scalar>
void regular_sequence(int order, Scalar lambda, const Pack& r, PackOf<Scalar>* out, int stride);

// A decay constant with what every pack of distances needs of it.
template <class Scalar>
struct Decay {
  explicit Decay(Scalar value)
      : kappa(value),
        size(modulus(value)),
        logarithm(narrow<Scalar>(quick_log(value / 2.)) + kEulerGamma),
        amplitude(std::sqrt(kPi / 2 / value)) {}

  Scalar kappa;
  double size;
  Scalar logarithm, amplitude;
};

// K_0(kappa r) and kappa K_1(kappa r).
template <class Scalar>
std::array<PackOf<Scalar>, 2> decaying_pair(const Decay<Scalar>& decay, const Pack& r,
                                            const Pack& log_r);

// out[m * stride] = kappa^m K_m(kappa r) (radius / 2)^m / (m - 1)! for m from 1 to `order`, and
// K_0(kappa r) for m = 0.
template <class Scalar>
void decaying_sequence(int order, const Decay<Scalar>& decay, const Pack& r, const Pack& log_r,
                       double radius, PackOf<Scalar>* out, int stride) {
  const auto [k0, k1] = decaying_pair(decay, r, log_r);
  const Pack ratio = radius / r;
  const Scalar square = decay.kappa * decay.kappa * (radius * radius / 4);
  out[0] = k0;
  out[stride] = k1 * (radius / 2);
  for (int m = 1; m < order; ++m) {
    out[(m + 1) * stride] =
        splat(square * (1. / (m * std::max(1, m - 1)))) * out[(m - 1) * stride] +
        out[m * stride] * ratio;
  }
}

}  // namespace gw::GW_ISA
