// Four lanes of real or complex numbers. Everything in gw::GW_ISA is compiled once for each
// instruction set.
#pragma once

#include <algorithm>
#include <cstring>
#include <type_traits>

#ifdef __AVX__
#include <immintrin.h>
#endif

#include "core/common.hpp"

namespace gw::GW_ISA {

// Derived: an AVX register holds four doubles. Much of the code spells out the four lanes.
inline constexpr int kLanes = 4;

// A class of this namespace, so that the builds never share a template that is instantiated on it.
struct Pack {
  using Raw = double __attribute__((vector_size(kLanes * sizeof(double))));
  Raw raw{};

  Pack() = default;
  explicit Pack(const Raw& value) : raw(value) {}
  Pack(double a, double b, double c, double d) : raw{a, b, c, d} {}
  double operator[](int i) const { return raw[i]; }
  double& operator[](int i) { return reinterpret_cast<double*>(&raw)[i]; }
};

inline Pack operator-(const Pack& a) { return Pack(-a.raw); }
inline Pack operator+(const Pack& a, const Pack& b) { return Pack(a.raw + b.raw); }
inline Pack operator-(const Pack& a, const Pack& b) { return Pack(a.raw - b.raw); }
inline Pack operator*(const Pack& a, const Pack& b) { return Pack(a.raw * b.raw); }
inline Pack operator/(const Pack& a, const Pack& b) { return Pack(a.raw / b.raw); }
inline Pack operator+(const Pack& a, double b) { return Pack(a.raw + b); }
inline Pack operator*(const Pack& a, double b) { return Pack(a.raw * b); }
inline Pack operator/(const Pack& a, double b) { return Pack(a.raw / b); }
inline Pack operator/(double a, const Pack& b) { return Pack(a / b.raw); }
inline Pack& operator+=(Pack& a, const Pack& b) { return a = a + b; }
inline Pack& operator*=(Pack& a, const Pack& b) { return a = a * b; }

struct ComplexPack {
  Pack re, im;
};

template <class Scalar>
using PackOf = std::conditional_t<std::is_same_v<Scalar, double>, Pack, ComplexPack>;

inline int pack_count(int lanes) { return (lanes + kLanes - 1) / kLanes; }

inline Pack splat(double x) { return Pack{x, x, x, x}; }
inline ComplexPack splat(Complex z) { return {splat(z.real()), splat(z.imag())}; }
inline double lane(const Pack& p, int i) { return p[i]; }
inline Complex lane(const ComplexPack& p, int i) { return {p.re[i], p.im[i]}; }
inline void set_lane(Pack& p, int i, double x) { p[i] = x; }
inline void set_lane(ComplexPack& p, int i, Complex z) {
  p.re[i] = z.real();
  p.im[i] = z.imag();
}
inline double sum(const Pack& p) { return (p[0] + p[2]) + (p[1] + p[3]); }
inline Complex sum(const ComplexPack& p) { return {sum(p.re), sum(p.im)}; }
inline double largest(const Pack& p) {
  return std::max(std::max(p[0], p[1]), std::max(p[2], p[3]));
}
inline double smallest(const Pack& p) { return -largest(-p); }

inline Pack minimum(const Pack& a, const Pack& b) { return Pack(a.raw < b.raw ? a.raw : b.raw); }

inline Pack square_root(const Pack& p) {
#ifdef __AVX__
  return Pack(_mm256_sqrt_pd(p.raw));
#else
  return Pack{std::sqrt(p[0]), std::sqrt(p[1]), std::sqrt(p[2]), std::sqrt(p[3])};
#endif
}

inline void transpose(Pack& a, Pack& b, Pack& c, Pack& d) {
#ifdef __AVX__
  const Pack::Raw ab02 = _mm256_unpacklo_pd(a.raw, b.raw), ab13 = _mm256_unpackhi_pd(a.raw, b.raw);
  const Pack::Raw cd02 = _mm256_unpacklo_pd(c.raw, d.raw), cd13 = _mm256_unpackhi_pd(c.raw, d.raw);
  a.raw = _mm256_permute2f128_pd(ab02, cd02, 0x20);
  b.raw = _mm256_permute2f128_pd(ab13, cd13, 0x20);
  c.raw = _mm256_permute2f128_pd(ab02, cd02, 0x31);
  d.raw = _mm256_permute2f128_pd(ab13, cd13, 0x31);
#else
  Pack* rows[kLanes] = {&a, &b, &c, &d};
  for (int i = 0; i < kLanes; ++i) {
    for (int j = 0; j < i; ++j) std::swap((*rows[i])[j], (*rows[j])[i]);
  }
#endif
}

// The sums of four packs, one in each lane.
inline Pack sums(Pack a, Pack b, Pack c, Pack d) {
  transpose(a, b, c, d);
  return (a + b) + (c + d);
}
inline ComplexPack sums(const ComplexPack& a, const ComplexPack& b, const ComplexPack& c,
                        const ComplexPack& d) {
  return {sums(a.re, b.re, c.re, d.re), sums(a.im, b.im, c.im, d.im)};
}

inline ComplexPack conj(const ComplexPack& a) { return {a.re, -a.im}; }
inline ComplexPack operator+(const ComplexPack& a, const ComplexPack& b) {
  return {a.re + b.re, a.im + b.im};
}
inline ComplexPack operator-(const ComplexPack& a, const ComplexPack& b) {
  return {a.re - b.re, a.im - b.im};
}
inline ComplexPack operator+(const ComplexPack& a, const Pack& b) { return {a.re + b, a.im}; }
inline ComplexPack operator*(const ComplexPack& a, const ComplexPack& b) {
  return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}
inline ComplexPack operator*(const ComplexPack& a, const Pack& b) { return {a.re * b, a.im * b}; }
inline ComplexPack operator*(const ComplexPack& a, double b) { return {a.re * b, a.im * b}; }
inline ComplexPack operator/(const ComplexPack& a, const ComplexPack& b) {
  return a * conj(b) * (1. / (b.re * b.re + b.im * b.im));
}

// Loads a pack once, where the compiler would load it again for each product.
inline Pack loaded(const Pack& p) {
  Pack::Raw raw = p.raw;
#ifdef __AVX__
  asm("" : "+x"(raw));
#endif
  return Pack(raw);
}
inline ComplexPack loaded(const ComplexPack& p) { return {loaded(p.re), loaded(p.im)}; }

// total += a * b, in the order that lets every product fuse with an addition.
inline void add_product(Pack& total, const Pack& a, const Pack& b) { total += a * b; }
inline void add_product(ComplexPack& total, const ComplexPack& a, const Pack& b) {
  total.re += a.re * b;
  total.im += a.im * b;
}
inline void add_product(ComplexPack& total, const ComplexPack& a, const ComplexPack& b) {
  total.re = (total.re + a.re * b.re) - a.im * b.im;
  total.im = (total.im + a.re * b.im) + a.im * b.re;
}

// target[i] += factor * source[i], two complex numbers at a time.
inline void add_multiple(Complex* __restrict target, Complex factor,
                         const Complex* __restrict source, int count) {
  const Pack re = splat(factor.real()),
             im{-factor.imag(), factor.imag(), -factor.imag(), factor.imag()};
  int i = 0;
  for (; i + 1 < count; i += 2) {
    Pack x, y;
    std::memcpy(&x.raw, source + i, sizeof x);
    std::memcpy(&y.raw, target + i, sizeof y);
    y = y + re * x + im * Pack{x.raw[1], x.raw[0], x.raw[3], x.raw[2]};
    std::memcpy(static_cast<void*>(target + i), &y.raw, sizeof y);
  }
  if (i < count) target[i] += factor * source[i];
}

// The value itself, or its real part where the caller knows that nothing else is there.
template <class Scalar>
Scalar narrow(Complex z) {
  if constexpr (std::is_same_v<Scalar, double>) {
    return z.real();
  } else {
    return z;
  }
}

}  // namespace gw::GW_ISA
