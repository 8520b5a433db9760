// The extended integral equation: core waves tested against cladding waves by reciprocity.
#include "core/parallel.hpp"
#include "methods/determinant/makers.hpp"
#include "methods/paper/wave_table.hpp"
#include "numerics/lu.hpp"

namespace gw::GW_ISA {
namespace {

// A pairing X stands for the integral of u_test X T - T_test X u, with T the tangential field.
constexpr Mat2 kElectric{0, 0, 1, 0}, kMagnetic{0, 1, 0, 0}, kBoth{0, 1, 1, 0};

// Arbitrary: a column of this many packs takes far longer than a look for Ctrl-C does.
constexpr int kLongColumn = 2000;

struct Placement {
  Mat2 pairing;
  int row, column;
};

template <class Scalar>
struct Waves {
  const WaveFamily& family;
  const WaveRows<Scalar>& rows;
};

// Writes the pairings of every test wave with every source wave. A wave is a constant matrix times
// a scalar function, so each pairing is a sum of four scalar integrals times constant `factors`.
// Those depend only on the signs a and b of the two orders, and on the node j of the spectrum.
// Only orders that are a multiple of `stride` places apart are coupled.
template <class Scalar, std::size_t kCount>
void add_pairings(const Waves<Scalar>& test, const Waves<Scalar>& source,
                  const std::vector<int>& orders, int stride, double weight,
                  const std::array<Placement, kCount>& placements, Dense<Scalar>& matrix) {
  using Lanes = PackOf<Scalar>;
  const int count = static_cast<int>(orders.size()), length = test.rows.length;
  const int nodes = source.family.spectrum.size();
  thread_local std::vector<Lanes> storage;
  storage.resize(9 * nodes * kCount * 4);
  const auto factors = [data = storage.data(), nodes](int a, int b, int j) {
    return data + ((3 * (a + 1) + b + 1) * nodes + j) * kCount * 4;
  };
  for (int a = -1; a <= 1; ++a) {
    const WaveConstants& t = test.family.constants(-a, 0);
    for (std::size_t k = 0; k < kCount; ++k) {
      const Mat2 X = weight * placements[k].pairing;
      const Mat2 u = t.u.transposed() * X;
      const Mat2 plus = -(t.plus.transposed() * X), minus = -(t.minus.transposed() * X);
      for (int b = -1; b <= 1; ++b) {
        for (int j = 0; j < nodes; ++j) {
          const WaveConstants& s = source.family.constants(b, j);
          Lanes* f = factors(a, b, j) + 4 * k;
          // In the order of the four integrals below: u_plus, u_minus, plus_u and minus_u.
          f[0] = (u * s.plus).packed<Scalar>();
          f[1] = (u * s.minus).packed<Scalar>();
          f[2] = (plus * s.u).packed<Scalar>();
          f[3] = (minus * s.u).packed<Scalar>();
        }
      }
    }
  }
  // The wider rows of the source stay in the first cache while the test waves stream past.
  for (int column = 0; column < count; ++column) {
    if (count * length > kLongColumn) checkpoint();
    for (int row = column % stride; row < count; row += stride) {
      const Lanes* t = test.rows.rows(row, 0);
      Lanes entries[kCount] = {};
      for (int j = 0; j < nodes; ++j) {
        const Lanes* s = source.rows.rows(column, j);
        Lanes u_plus{}, u_minus{}, plus_u{}, minus_u{};
        for (int p = 0; p < length; ++p) {
          const Lanes test_u = loaded(t[p]), source_u = loaded(s[p]);
          add_product(u_plus, test_u, loaded(s[length + p]));
          add_product(u_minus, test_u, loaded(s[2 * length + p]));
          add_product(plus_u, loaded(t[length + p]), source_u);
          add_product(minus_u, loaded(t[2 * length + p]), source_u);
        }
        const Lanes moments = sums(u_plus, u_minus, plus_u, minus_u);
        const Lanes* f = factors(sign_of(orders[row]), sign_of(orders[column]), j);
        for (std::size_t k = 0; k < kCount; ++k) {
          for (int i = 0; i < 4; ++i)
            add_product(entries[k], splat(lane(moments, i)), f[4 * k + i]);
        }
      }
      for (std::size_t k = 0; k < kCount; ++k) {
        for (int i = 0; i < 4; ++i) {
          matrix(placements[k].row + 2 * row + i % 2, placements[k].column + 2 * column + i / 2) =
              lane(entries[k], i);
        }
      }
    }
  }
}

WaveFamily test_family(const Guide& guide, const Trial& trial) {
  return {Maxwell(guide, kCladding, {-trial.n, trial.kappa}), 1, WaveKind::kSingular, false};
}

// A parameter and a direction about which the curve is its own mirror image.
struct MirrorLine {
  double t;
  Complex direction;
};

// In the frame of a mirror every Fourier coefficient is real. The phases of the first harmonic
// and of the largest other one leave only a few frames to try.
std::optional<MirrorLine> find_mirror_line(const Curve& curve) {
  // Arbitrary: a few round-offs, as a fraction of the radius. A missed mirror costs only time.
  constexpr double kMirrorTolerance = 1e-15;
  const Complex lead = curve.coefficient(1);
  Term second{2, 0};
  for (const Term& term : curve.terms()) {
    if (term.harmonic != 1 && modulus(term.coefficient) > modulus(second.coefficient))
      second = term;
  }
  if (lead == 0.) return {};
  const int period = second.harmonic - 1;
  for (int i = 0; i < std::abs(period); ++i) {
    const double t = (std::arg(lead) - std::arg(second.coefficient) + i * kPi) / period;
    const double angle = std::arg(lead) + t;
    const auto is_real = [&](const Term& term) {
      const Complex turned = term.coefficient * std::polar(1., term.harmonic * t - angle);
      return std::abs(turned.imag()) <= kMirrorTolerance * curve.radius();
    };
    if (std::all_of(curve.terms().begin(), curve.terms().end(), is_real)) {
      return MirrorLine{t, std::polar(1., angle)};
    }
  }
  return {};
}

// The first `count` of `total` equally spaced nodes, in the frame of the mirror.
std::vector<CurvePoint> trapezoid_nodes(const Curve& curve, int count, int total,
                                        const MirrorLine& frame) {
  std::vector<CurvePoint> nodes;
  nodes.reserve(count);
  for (int i = 0; i < count; ++i) {
    const auto [position, velocity] = curve.at(frame.t + 2 * kPi * (i + 0.5) / total);
    nodes.push_back({position * std::conj(frame.direction), velocity * std::conj(frame.direction)});
  }
  return nodes;
}

constexpr MirrorLine kUserFrame{0, 1};

// The reduced matrix, P_E + P_H on the core's waves, in the blocks of the rotational symmetry.
class Eie : public Operator {
 public:
  Eie(const Guide& guide, int order, int nodes, int symmetry, std::optional<MirrorLine> mirror)
      : guide_(guide),
        order_(order),
        mirrored_(mirror),
        count_(nodes / symmetry / (mirror ? 2 : 1)),
        table_(
            trapezoid_nodes(guide.section().curve(0), count_, nodes, mirror.value_or(kUserFrame)),
            order, mirrored_) {
    for (int block = 0; block < symmetry; ++block) {
      orders_.push_back(orders_up_to(order, block, symmetry));
    }
  }

  std::vector<int> blocks() const override {
    return symmetry_blocks(static_cast<int>(orders_.size()));
  }
  int reflected(int block) const override {
    return modulo(-block, static_cast<int>(orders_.size()));
  }
  double unresolved() const override { return guide_.section().curve(0).roughness(order_); }
  bool is_real() const override { return mirrored_ && guide_.is_lossless(); }

  Complex log_determinant(int block, const Trial& trial, const KernelChoice&) const override {
    const WaveFamily core(Maxwell(guide_, 0, trial), table_.reach(), WaveKind::kRegular, true);
    const bool real =
        is_real() && trial.n.imag() == 0 && trial.kappa.imag() == 0 && core.spectrum.is_real();
    const std::vector<int>& orders = orders_[block];
    return (real ? reduced<double>(core, orders, trial) : reduced<Complex>(core, orders, trial)) -
           core.log_change(orders);
  }

 private:
  template <class Scalar>
  Complex reduced(const WaveFamily& core, const std::vector<int>& orders,
                  const Trial& trial) const {
    thread_local WaveRows<Scalar> test_rows, core_rows;
    thread_local Dense<Scalar> matrix;
    table_.fill_decaying(trial.kappa, orders, true, test_rows);
    table_.fill_regular(core.spectrum, orders, core_rows);
    const int size = 2 * static_cast<int>(orders.size());
    matrix.reset(size, size);
    add_pairings<Scalar, 1>({test_family(guide_, trial), test_rows}, {core, core_rows}, orders, 1,
                            1. / count_, {{{kBoth, 0, 0}}}, matrix);
    return GW_ISA::log_determinant(matrix);
  }

  const Guide& guide_;
  int order_;
  bool mirrored_;
  int count_;
  WaveTable table_;
  std::vector<std::vector<int>> orders_;
};

// The paper's full matrix, [[P_E core, P_H cladding], [P_H core, P_E cladding]].
class EieMatrix : public PaperMatrix {
 public:
  EieMatrix(const Guide& guide, int order, int nodes)
      : guide_(guide),
        sectors_(nodes % guide.symmetry().order == 0 ? guide.symmetry().order : 1),
        nodes_(nodes / sectors_),
        orders_(orders_up_to(order)),
        table_(trapezoid_nodes(guide.section().curve(0), nodes_, nodes, kUserFrame), order, false) {
  }

  void assemble(const Trial& trial, Matrix& matrix) const override {
    thread_local WaveRows<Complex> test_rows, rows;
    const int half = 2 * static_cast<int>(orders_.size());
    const double weight = 2 * kPi / nodes_;
    const WaveFamily test = test_family(guide_, trial);
    const WaveFamily core(Maxwell(guide_, 0, trial), table_.reach(), WaveKind::kRegular, false);
    const WaveFamily cladding(Maxwell(guide_, kCladding, trial), 1, WaveKind::kSingular, false);
    matrix.reset(2 * half, 2 * half);
    table_.fill_decaying(trial.kappa, orders_, true, test_rows);
    table_.fill_regular(core.spectrum, orders_, rows);
    add_pairings<Complex, 2>({test, test_rows}, {core, rows}, orders_, sectors_, weight,
                             {{{kElectric, 0, 0}, {kMagnetic, half, 0}}}, matrix);
    table_.fill_decaying(trial.kappa, orders_, false, rows);
    add_pairings<Complex, 2>({test, test_rows}, {cladding, rows}, orders_, sectors_, weight,
                             {{{kMagnetic, 0, half}, {kElectric, half, half}}}, matrix);
  }

  Complex log_determinant(const Trial& trial) const override {
    thread_local Matrix matrix;
    assemble(trial, matrix);
    return GW_ISA::log_determinant(matrix);
  }

 private:
  const Guide& guide_;
  int sectors_, nodes_;  // the nodes of one sector stand for all
  std::vector<int> orders_;
  WaveTable table_;
};

}  // namespace

std::unique_ptr<Operator> make_eie(const Guide& guide, const Resolution& resolution) {
  const int nodes = resolution.nodes, wanted = guide.symmetry().order;
  const int symmetry = nodes % wanted == 0 ? wanted : 1;
  const bool even = nodes / symmetry % 2 == 0;
  return std::make_unique<Eie>(guide, resolution.order, nodes, symmetry,
                               even ? find_mirror_line(guide.section().curve(0)) : std::nullopt);
}

std::unique_ptr<PaperMatrix> make_eie_matrix(const Guide& guide, const Resolution& resolution) {
  return std::make_unique<EieMatrix>(guide, resolution.order, resolution.nodes);
}

}  // namespace gw::GW_ISA
