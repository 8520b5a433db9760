// Four Fourier transforms at once, one in each lane. No packaged library offers this layout,
// in which the BIE produces its kernels.
#pragma once

#include <utility>
#include <vector>

#include "numerics/pack.hpp"

namespace gw::GW_ISA {

// The smallest length from `least` upward whose only factors are 2 and 3.
inline int fft_length(int least) {
  for (int length = std::max(least, 1);; ++length) {
    int rest = length;
    while (rest % 2 == 0) rest /= 2;
    while (rest % 3 == 0) rest /= 3;
    if (rest == 1) return length;
  }
}

class Fft {
 public:
  explicit Fft(int length) : length_(length) {
    for (int i = 0; i < length; ++i) roots_.push_back(std::polar(1., 2 * kPi * i / length));
  }

  int length() const { return length_; }
  // exp(2 pi i k / length)
  Complex root(int k) const { return roots_[modulo(k, length_)]; }

  // sum_j data[j] exp(+2 pi i j k / length) by Stockham's algorithm. Both arrays are
  // overwritten, and the one that holds the result is returned.
  const ComplexPack* transform(ComplexPack* data, ComplexPack* scratch) const {
    for (int size = length_, stride = 1; size > 1; std::swap(data, scratch)) {
      const int radix = size % 4 == 0 ? 4 : size % 2 == 0 ? 2 : 3;
      size /= radix;
      if (radix == 4) pass<4>(size, stride, data, scratch);
      if (radix == 3) pass<3>(size, stride, data, scratch);
      if (radix == 2) pass<2>(size, stride, data, scratch);
      stride *= radix;
    }
    return data;
  }

 private:
  static ComplexPack times_i(const ComplexPack& a) { return {-a.im, a.re}; }

  template <int kRadix>
  void pass(int size, int stride, const ComplexPack* in, ComplexPack* out) const {
    for (int p = 0; p < size; ++p) {
      ComplexPack twiddle[kRadix];
      for (int k = 1; k < kRadix; ++k) twiddle[k] = splat(roots_[k * p * stride]);
      for (int q = 0; q < stride; ++q) {
        ComplexPack x[kRadix], y[kRadix];
        for (int k = 0; k < kRadix; ++k) x[k] = in[q + stride * (p + k * size)];
        if constexpr (kRadix == 2) {
          y[0] = x[0] + x[1];
          y[1] = x[0] - x[1];
        } else if constexpr (kRadix == 3) {
          const ComplexPack both = x[1] + x[2], even = x[0] - both * 0.5;
          const ComplexPack odd = times_i(x[1] - x[2]) * 0.86602540378443864676;  // sin(pi / 3)
          y[0] = x[0] + both;
          y[1] = even + odd;
          y[2] = even - odd;
        } else {
          const ComplexPack a = x[0] + x[2], b = x[0] - x[2];
          const ComplexPack c = x[1] + x[3], d = times_i(x[1] - x[3]);
          y[0] = a + c;
          y[1] = b + d;
          y[2] = a - c;
          y[3] = b - d;
        }
        out[q + stride * kRadix * p] = y[0];
        for (int k = 1; k < kRadix; ++k) out[q + stride * (kRadix * p + k)] = y[k] * twiddle[k];
      }
    }
  }

  int length_;
  std::vector<Complex> roots_;
};

}  // namespace gw::GW_ISA
