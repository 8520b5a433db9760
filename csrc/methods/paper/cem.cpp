// The Chebyshev expansion method: the first Chebyshev coefficients of each jump vanish.
#include "core/parallel.hpp"
#include "methods/determinant/makers.hpp"
#include "methods/paper/wave_table.hpp"
#include "numerics/lu.hpp"

namespace gw::GW_ISA {
namespace {

// The points at the polar angles pi (1 + t_k), with unit tangents.
std::vector<CurvePoint> chebyshev_nodes(const Curve& curve, int count) {
  // Newton's method finds each point from the sample that is nearest in angle.
  // Derived: it converges quadratically, so a step this small leaves an error below round-off.
  constexpr double kLastStep = 1e-10;
  // Arbitrary: a cap that is far above the usual count.
  constexpr int kMostNewtonSteps = 30;
  const auto& samples = curve.samples();
  std::vector<CurvePoint> nodes;
  for (int k = 0; k < count; ++k) {
    checkpoint();
    const Complex back = std::polar(1., -kPi * (1 + std::cos(kPi * (k + 0.5) / count)));
    const auto nearest = std::max_element(samples.begin(), samples.end(), [back](auto& a, auto& b) {
      return (a.position * back).real() / modulus(a.position) <
             (b.position * back).real() / modulus(b.position);
    });
    double t = static_cast<double>(nearest - samples.begin()) * curve.sample_step();
    CurvePoint point = *nearest;
    for (int step = 0; step < kMostNewtonSteps; ++step) {
      const double move =
          std::arg(point.position * back) / (point.velocity / point.position).imag();
      t -= std::clamp(move, -curve.sample_step(), curve.sample_step());
      point = curve.at(t);
      if (std::abs(move) < kLastStep) break;
    }
    nodes.push_back({point.position, point.velocity / modulus(point.velocity)});
  }
  return nodes;
}

class Cem : public Operator, public PaperMatrix {
 public:
  Cem(const Guide& guide, int order, int nodes)
      : guide_(guide),
        orders_(orders_up_to(order)),
        table_(chebyshev_nodes(guide.section().curve(0), nodes), order, false),
        chebyshev_(orders_.size() * table_.row_length()) {
    for (std::size_t p = 0; p < orders_.size(); ++p) {
      table_.checkpoint_if_long();
      for (int k = 0; k < nodes; ++k) {
        const double turns = static_cast<double>(p * (2 * k + 1) % (4 * nodes)) / (2 * nodes);
        chebyshev_[p * table_.row_length() + k / kLanes][k % kLanes] =
            (p == 0 ? 1. : 2.) / nodes * std::cos(kPi * turns);
      }
    }
  }

  std::vector<int> blocks() const override { return {0}; }
  int reflected(int block) const override { return block; }
  double unresolved() const override { return guide_.section().curve(0).roughness(orders_.back()); }

  Complex log_determinant(int, const Trial& trial, const KernelChoice&) const override {
    return factorise(trial, true);
  }
  Complex log_determinant(const Trial& trial) const override { return factorise(trial, false); }
  void assemble(const Trial& trial, Matrix& matrix) const override { fill(trial, false, matrix); }

 private:
  Complex factorise(const Trial& trial, bool by_eigenvectors) const {
    thread_local Matrix matrix;
    const Complex change = fill(trial, by_eigenvectors, matrix);
    return GW_ISA::log_determinant(matrix) - change;
  }

  // Returns the logarithm of the factor by which the core's basis multiplies the determinant.
  Complex fill(const Trial& trial, bool by_eigenvectors, Matrix& matrix) const {
    thread_local WaveRows<Complex> rows;
    const int count = static_cast<int>(orders_.size());
    const WaveFamily core(Maxwell(guide_, 0, trial), table_.reach(), WaveKind::kRegular,
                          by_eigenvectors);
    const WaveFamily cladding(Maxwell(guide_, kCladding, trial), 1, WaveKind::kSingular, false);
    matrix.reset(4 * count, 4 * count);
    table_.fill_regular(core.spectrum, orders_, rows);
    add_columns(core, rows, -1, 0, matrix);
    table_.fill_decaying(trial.kappa, orders_, false, rows);
    add_columns(cladding, rows, 1, 2 * count, matrix);
    return core.log_change(orders_);
  }

  // The rows are the coefficients of E_z, E_t, H_z and H_t, in that order.
  void add_columns(const WaveFamily& family, const WaveRows<Complex>& rows, double sign, int first,
                   Matrix& matrix) const {
    const int count = static_cast<int>(orders_.size()), length = rows.length;
    for (int index = 0; index < count; ++index) {
      checkpoint();
      for (int j = 0; j < family.spectrum.size(); ++j) {
        const ComplexPack* wave = rows.rows(index, j);
        const WaveConstants& c = family.constants(sign_of(orders_[index]), j);
        const ComplexPack c_u = (sign * c.u).packed<Complex>();
        const ComplexPack c_plus = (sign * c.plus).packed<Complex>();
        const ComplexPack c_minus = (sign * c.minus).packed<Complex>();
        for (int p = 0; p < count; ++p) {
          const Pack* polynomial = &chebyshev_[p * length];
          ComplexPack u{}, plus{}, minus{};
          for (int k = 0; k < length; ++k) {
            add_product(u, wave[k], polynomial[k]);
            add_product(plus, wave[length + k], polynomial[k]);
            add_product(minus, wave[2 * length + k], polynomial[k]);
          }
          const ComplexPack axial = splat(sum(u)) * c_u;
          const ComplexPack tangential = splat(sum(plus)) * c_plus + splat(sum(minus)) * c_minus;
          for (int i = 0; i < 4; ++i) {
            Complex* column = matrix.column(first + 2 * index + i / 2) + 2 * count * (i % 2) + p;
            column[0] += lane(axial, i);
            column[count] += lane(tangential, i);
          }
        }
      }
    }
  }

  const Guide& guide_;
  std::vector<int> orders_;
  WaveTable table_;
  std::vector<Pack> chebyshev_;
};

}  // namespace

std::unique_ptr<Operator> make_cem(const Guide& guide, const Resolution& resolution) {
  return std::make_unique<Cem>(guide, resolution.order, resolution.nodes);
}

std::unique_ptr<PaperMatrix> make_cem_matrix(const Guide& guide, const Resolution& resolution) {
  return std::make_unique<Cem>(guide, resolution.order, resolution.nodes);
}

}  // namespace gw::GW_ISA
