// Müller's boundary integral equation, for any cross-section. The unknowns of each harmonic are
// u and W, the tangential fields times the speed.
#include <numeric>

#include "core/parallel.hpp"
#include "methods/bie/boundary_field.hpp"
#include "methods/bie/kernels.hpp"
#include "methods/bie/projection.hpp"
#include "methods/makers.hpp"
#include "numerics/lu.hpp"

namespace gw::GW_ISA {
namespace {

// The factors of one side's equations for u and for W.
struct Weights {
  Mat2 axial, tangential;

  Complex of(int component) const {
    const Mat2& pair = component < 2 ? axial : tangential;
    return component % 2 ? pair.d : pair.a;
  }
};

// Müller's weights eps and mu cancel the hypersingular parts in the rows of W. The rows of u have
// none, but strong gyrotropy on one side can outweigh the other there and bring false surface
// waves of every order. This factor on the inner side prevents that.
double axial_balance(Complex inner, Complex inner_gyration, Complex outer, Complex outer_gyration) {
  double best = 1, best_margin = -kInfinity;
  for (double factor : {1., 0.5, 2., 0.25, 4., 0.1, 10., 0.03, 30.}) {
    const Complex skew =
        (factor * inner * inner_gyration - outer * outer_gyration) / (factor * inner + outer);
    const double margin = 1 - std::abs(skew.real());
    if (margin > 0.3) return factor;
    if (margin > best_margin) best = factor, best_margin = margin;
  }
  return best;
}

// Subtracts one wave's integrals from the rows from `row` on and the columns from `column` on.
void subtract(const MediumKernels& medium, const MediumKernels::Wave& wave, const Weights& weights,
              const Projection& projection, const std::vector<int>& source_harmonics, int row,
              int column, Matrix& matrix) {
  const auto axial = [&weights](Complex factor, const Mat2& m) {
    return (-factor * (weights.axial * m)).packed<Complex>();
  };
  const auto tangential = [&weights](Complex factor, const Mat2& m) {
    return (-factor * (weights.tangential * m)).packed<Complex>();
  };
  const Mat2 one = Mat2::scalar(1), &beta_plus = medium.maxwell.beta(1),
             &beta_minus = medium.maxwell.beta(-1);
  const Mat2 plus = wave.plus * (one + medium.normal_w),
             minus = wave.minus * (one - medium.normal_w);
  const ComplexPack uu0 = axial(0.5, wave.axial * medium.alpha_sum * medium.normal_u);
  const ComplexPack uu1 = axial(-1, wave.axial);
  const ComplexPack uw0 =
      axial(0.5, wave.axial * (medium.alpha_jump + medium.alpha_sum * medium.normal_w));
  const ComplexPack wu2 = tangential(0.5, (beta_minus - beta_plus) * wave.axial);
  const ComplexPack wu3 = tangential(-0.5 * kI, (beta_minus + beta_plus) * wave.axial);
  const ComplexPack wu4 = tangential(0.5 * kI, (wave.minus + wave.plus) * medium.normal_u);
  const ComplexPack wu5 = tangential(0.5, (wave.minus - wave.plus) * medium.normal_u);
  const ComplexPack ww4 = tangential(0.5 * kI, plus - minus), ww5 = tangential(-0.5, plus + minus);
  for (int c = 0; c < static_cast<int>(source_harmonics.size()); ++c) {
    const double k = source_harmonics[c];
    const ComplexPack uu0k = uu0 * k, wu4k = wu4 * k, wu5k = wu5 * k;
    for (int r = 0; r < projection.target_count; ++r) {
      const auto& s = projection(r, c);
      const ComplexPack blocks[4] = {
          splat(s[0]) * uu0k + splat(s[1]) * uu1,
          splat(s[2]) * wu2 + splat(s[3]) * wu3 + splat(s[4]) * wu4k + splat(s[5]) * wu5k,
          splat(s[0]) * uw0, splat(s[4]) * ww4 + splat(s[5]) * ww5};
      for (int j = 0; j < 4; ++j) {
        Complex* out = &matrix(row + 4 * r, column + 4 * c + j);
        for (int i = 0; i < 4; ++i) out[i] += lane(blocks[j / 2 * 2 + i / 2], j % 2 * 2 + i % 2);
      }
    }
  }
}

class Bie : public Operator {
 public:
  Bie(const Guide& guide, Mesh mesh, double wavenumber)
      : guide_(guide), mesh_(std::move(mesh)), wavenumber_(wavenumber) {}

  std::vector<int> blocks() const override {
    std::vector<int> all(mesh_.symmetry);
    std::iota(all.begin(), all.end(), 0);
    return all;
  }
  int twin(int block) const override { return modulo(-block, mesh_.symmetry); }

  double unresolved() const override {
    double most = 0;
    for (const Strand& strand : mesh_.strands) {
      most = std::max(most, guide_.section().curve(strand.curves[0]).roughness(strand.order));
    }
    return most;
  }

  Complex log_determinant(int block, const Trial& trial, const Gauge& gauge) const override {
    Matrix matrix = assemble(block, trial, gauge, Sides::kBoth);
    return GW_ISA::log_determinant(matrix);
  }

  std::optional<Gauge> gauge_within(const std::vector<Trial>& contour) const override {
    return choose_gauge(guide_, contour);
  }

  double defect(int block, const Trial& trial, const Gauge& gauge) const override {
    const Matrix null = null_vectors(assemble(block, trial, gauge, Sides::kBoth), 1);
    const Matrix inside = assemble(block, trial, gauge, Sides::kInside);
    std::vector<Complex> residual(null.rows);
    for (int j = 0; j < null.rows; ++j) {
      for (int i = 0; i < null.rows; ++i) residual[i] += inside(i, j) * null(j, 0);
    }
    // High harmonics count less, as corners leave them unconverged long after the root is.
    double missed = 0, size = 0;
    int row = 0;
    for (const Strand& strand : mesh_.strands) {
      const int region = strand.curves[0];
      const Weights in = weights(strand, region),
                    out = weights(strand, guide_.section().parent(region));

      const double speed = guide_.section().curve(region).length() / (2 * kPi);
      const double band = 2 + strand.sectors / 2. + wavenumber_ * speed;
      for (int k : harmonics(strand, block)) {
        for (int i = 0; i < 4; ++i, ++row) {
          const double scale = (i < 2 ? 1 : 1 / speed) / (1 + std::pow(k / band, 4));
          missed +=
              std::norm(residual[row] * scale / std::min(modulus(in.of(i)), modulus(out.of(i))));
          size += std::norm(null(row, 0) * scale);
        }
      }
    }
    return std::sqrt(missed / size);
  }

  std::vector<std::unique_ptr<Field>> fields(int block, const Trial& trial, const Gauge& gauge,
                                             int count) const override {
    const Matrix null = null_vectors(assemble(block, trial, gauge, Sides::kBoth), count);
    std::vector<std::unique_ptr<Field>> result;
    for (int k = 0; k < count; ++k) {
      result.push_back(make_boundary_field(guide_, mesh_, block, trial, gauge, null.column(k)));
    }
    return result;
  }

 private:
  enum class Sides { kBoth, kInside };

  // Over constants that balance the rows.
  Weights weights(const Strand& target, int region) const {
    const Medium &in = guide_.medium(target.curves[0]), &own = guide_.medium(region);
    const Medium& out = guide_.medium(guide_.section().parent(target.curves[0]));
    const Mat2 muller{own.eps.t * (2 / (modulus(in.eps.t) + modulus(out.eps.t))), 0, 0,
                      own.mu.t * (2 / (modulus(in.mu.t) + modulus(out.mu.t)))};
    if (region != target.curves[0]) return {muller, muller};
    const Mat2 balance{
        axial_balance(in.eps.t, in.mu.a / in.mu.t, out.eps.t, out.mu.a / out.mu.t), 0, 0,
        axial_balance(in.mu.t, in.eps.a / in.eps.t, out.mu.t, out.eps.a / out.eps.t)};
    return {balance * muller, muller};
  }

  Matrix assemble(int block, const Trial& trial, const Gauge& gauge, Sides sides) const {
    std::vector<int> starts{0};
    for (const Strand& strand : mesh_.strands) {
      starts.push_back(starts.back() + 4 * static_cast<int>(harmonics(strand, block).size()));
    }
    Matrix matrix(starts.back(), starts.back());
    Projection projection;
    for (int region = kCladding; region < guide_.section().size(); ++region) {
      std::vector<const Interaction*> chosen;
      double nearest = kInfinity, farthest = 0;
      for (const Interaction& interaction : mesh_.interactions) {
        const bool inside = mesh_.strands[interaction.target].curves[0] == region;
        if (interaction.region != region || (sides == Sides::kInside && !inside)) continue;
        chosen.push_back(&interaction);
        nearest = std::min(nearest, interaction.nearest);
        farthest = std::max(farthest, interaction.farthest);
      }
      if (chosen.empty()) continue;
      const MediumKernels medium(guide_, region, trial, gauge, {nearest, farthest, mesh_.rough});
      for (const Interaction* interaction : chosen) {
        const int target = interaction->target, source = interaction->source;
        const Weights factor = weights(mesh_.strands[target], region);
        for (int i = starts[target]; interaction->itself && i < starts[target + 1]; ++i) {
          matrix(i, i) += factor.of(i % 4) / 2.;
        }
        for (const MediumKernels::Wave& wave : medium.waves) {
          project(mesh_, *interaction, block, wave.green, projection);
          subtract(medium, wave, factor, projection, harmonics(mesh_.strands[source], block),
                   starts[target], starts[source], matrix);
        }
      }
    }
    return matrix;
  }

  const Guide& guide_;
  Mesh mesh_;
  double wavenumber_;
};

}  // namespace

std::unique_ptr<Operator> make_bie(const Guide& guide, const Resolution& resolution) {
  std::optional<Mesh> mesh = make_mesh(guide, resolution);
  return mesh ? std::make_unique<Bie>(guide, std::move(*mesh),
                                      resolution.oscillation / guide.radius())
              : nullptr;
}

}  // namespace gw::GW_ISA
