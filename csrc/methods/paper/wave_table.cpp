#include "methods/paper/wave_table.hpp"

#include "core/parallel.hpp"
#include "numerics/bessel.hpp"

namespace gw::GW_ISA {
namespace {

// Arbitrary: a loop over this many packs takes far longer than a look for Ctrl-C does.
constexpr int kLongTable = 64;
// Arbitrary: the system provides this many entries in a few hundredths of a second.
constexpr std::size_t kEntriesAtOnce = 1 << 18;

// The largest tables take gigabytes, and a second or more just to allocate.
template <class Entry>
void resize_in_steps(std::vector<Entry>& table, std::size_t size) {
  if (size > table.capacity()) table.clear(), table.reserve(size);
  for (; table.size() + kEntriesAtOnce < size; checkpoint())
    table.resize(table.size() + kEntriesAtOnce);
  table.resize(size);
}

}  // namespace

WaveTable::WaveTable(const std::vector<CurvePoint>& nodes, int order, bool mirrored)
    : order_(order),
      packs_(pack_count(static_cast<int>(nodes.size()))),
      mirrored_(mirrored),
      r_(packs_),
      log_r_(packs_) {
  resize_in_steps(angular_, static_cast<std::size_t>(2 * order + 1) * 3 * packs_);
  const int count = static_cast<int>(nodes.size());
  double log_sum = 0;
  for (int p = 0; p < packs_; ++p) {
    checkpoint_if_long();
    ComplexPack unit{}, plus{}, minus{}, power{};
    for (int i = 0; i < kLanes; ++i) {
      // Spare lanes repeat the last node with zero weight.
      const bool spare = p * kLanes + i >= count;
      const auto [position, velocity] = nodes[spare ? count - 1 : p * kLanes + i];
      r_[p][i] = modulus(position);
      log_r_[p][i] = std::log(r_[p][i]);
      log_sum += spare ? 0 : log_r_[p][i];
      const Complex direction = position / r_[p][i];
      set_lane(unit, i, direction);
      set_lane(plus, i, -0.5 * kI * velocity * std::conj(direction));
      set_lane(minus, i, -0.5 * kI * std::conj(velocity) * direction);
      set_lane(power, i, spare ? 0 : 1);
    }
    reach_ = std::max(reach_, largest(r_[p]));
    for (int m = 0; m <= order; ++m, power = power * unit) {
      for (int sign : {-1, 1}) {
        ComplexPack* row = &angular_[static_cast<std::size_t>(order + sign * m) * 3 * packs_ + p];
        row[0] = sign > 0 ? power : conj(power);
        row[packs_] = row[0] * plus;
        row[2 * packs_] = row[0] * minus;
      }
    }
  }
  radius_ = std::exp(log_sum / count);
}

void WaveTable::checkpoint_if_long() const {
  if (packs_ >= kLongTable) checkpoint();
}

// Writes the three rows of order m, whose radial functions have the orders m, m - 1 and m + 1.
// Each radial function comes divided by a constant of its own order, but all three rows need that
// of |m|. So `down` and `up` are the constants of the orders |m| - 1 and |m| + 1 over that of |m|.
template <class Scalar>
void WaveTable::fill_row(int m, const PackOf<Scalar>* radial, double down, double up,
                         double odd_sign, PackOf<Scalar>* row) const {
  const ComplexPack* angular = &angular_[static_cast<std::size_t>(order_ + m) * 3 * packs_];
  checkpoint_if_long();
  for (int neighbour : {m, m - 1, m + 1}) {
    const double factor = neighbour == m ? 1 : std::abs(neighbour) < std::abs(m) ? down : up;
    const PackOf<Scalar>* values = radial + std::abs(neighbour) * packs_;
    for (int p = 0; p < packs_; ++p, ++angular) {
      const PackOf<Scalar> value = values[p] * factor;
      if (mirrored_) {
        *row++ = value * angular->re;
        *row++ = value * (angular->im * odd_sign);
      } else if constexpr (std::is_same_v<Scalar, Complex>) {
        *row++ = value * *angular;
      }
    }
  }
}

template <class Scalar>
void WaveTable::fill_regular(const Spectrum& spectrum, const std::vector<int>& orders,
                             WaveRows<Scalar>& rows) const {
  thread_local std::vector<PackOf<Scalar>> radial;
  radial.resize(static_cast<std::size_t>(order_ + 2) * packs_);
  rows.length = row_length();
  rows.spectrum_size = spectrum.size();
  resize_in_steps(rows.packs, orders.size() * spectrum.size() * 3 * rows.length);
  for (int j = 0; j < spectrum.size(); ++j) {
    for (int p = 0; p < packs_; ++p) {
      checkpoint_if_long();
      regular_sequence(order_ + 1, narrow<Scalar>(spectrum.node(j)), r_[p], &radial[p], packs_);
      const Pack ratio = r_[p] / radius_;
      Pack power = ratio;
      for (int m = 1; m <= order_ + 1; ++m, power *= ratio) {
        radial[m * packs_ + p] = radial[m * packs_ + p] * power;
      }
    }
    for (std::size_t i = 0; i < orders.size(); ++i) {
      const int size = std::abs(orders[i]);
      fill_row<Scalar>(orders[i], radial.data(), 2 * size / radius_, radius_ / (2 * size + 2), 1,
                       &rows.packs[(i * spectrum.size() + j) * 3 * rows.length]);
    }
  }
}

template <class Scalar>
void WaveTable::fill_decaying(Complex kappa, const std::vector<int>& orders, bool as_test,
                              WaveRows<Scalar>& rows) const {
  thread_local std::vector<PackOf<Scalar>> radial;
  radial.resize(static_cast<std::size_t>(order_ + 2) * packs_);
  rows.length = row_length();
  rows.spectrum_size = 1;
  const Decay<Scalar> decay(narrow<Scalar>(kappa));
  resize_in_steps(rows.packs, orders.size() * 3 * rows.length);
  for (int p = 0; p < packs_; ++p) {
    checkpoint_if_long();
    decaying_sequence(order_ + 1, decay, r_[p], log_r_[p], radius_, &radial[p], packs_);
  }
  for (std::size_t i = 0; i < orders.size(); ++i) {
    const int size = std::abs(orders[i]);
    fill_row<Scalar>(as_test ? -orders[i] : orders[i], radial.data(),
                     radius_ / (2 * std::max(1, size - 1)), 2 * std::max(1, size) / radius_,
                     as_test ? -1 : 1, &rows.packs[i * 3 * rows.length]);
  }
}

template void WaveTable::fill_regular(const Spectrum&, const std::vector<int>&,
                                      WaveRows<double>&) const;
template void WaveTable::fill_regular(const Spectrum&, const std::vector<int>&,
                                      WaveRows<Complex>&) const;
template void WaveTable::fill_decaying(Complex, const std::vector<int>&, bool,
                                       WaveRows<double>&) const;
template void WaveTable::fill_decaying(Complex, const std::vector<int>&, bool,
                                       WaveRows<Complex>&) const;

WaveFamily::WaveFamily(const Maxwell& maxwell, double radius, WaveKind kind, bool by_eigenvectors)
    : spectrum(maxwell, radius),
      bases{WaveBasis(maxwell, spectrum, kind, -1, by_eigenvectors),
            WaveBasis(maxwell, spectrum, kind, 0, by_eigenvectors),
            WaveBasis(maxwell, spectrum, kind, 1, by_eigenvectors)} {}

Complex WaveFamily::log_change(const std::vector<int>& orders) const {
  double counts[3] = {};
  for (int m : orders) ++counts[sign_of(m) + 1];
  Complex total = 0;
  for (int i = 0; i < 3; ++i) {
    if (counts[i] > 0 && bases[i].change != 1.) total += counts[i] * quick_log(bases[i].change);
  }
  return total;
}

}  // namespace gw::GW_ISA
