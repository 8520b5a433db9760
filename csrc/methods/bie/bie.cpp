// Müller's boundary integral equation, for any cross-section. docs/theory.md derives it.
//
// Each harmonic on an outline has four unknowns: the pair u of axial fields, and the pair W of
// tangential fields times the speed. With the kernels of projection.hpp and the N of kernels.hpp,
// the medium on each side of the outline gives two pairs of equations:
//
//   u / 2 = S[A] (alpha_jump W + alpha_sum N) / 2 - D[A] u
//   W / 2 = ((beta_- - beta_+) S_dot[A] - i (beta_- + beta_+) S_cross[A]) u / 2
//           + (i C_re[B_+] - C_im[B_+]) (W + N) / 2 - (i C_re[B_-] + C_im[B_-]) (W - N) / 2
//
// The right-hand sides are summed over the outlines that bound the medium, with a minus sign for
// a hole. The matrix is a weighted sum of the equations of the two sides.
#include "core/parallel.hpp"
#include "methods/bie/boundary_field.hpp"
#include "methods/bie/kernels.hpp"
#include "methods/bie/projection.hpp"
#include "methods/determinant/makers.hpp"
#include "numerics/lu.hpp"

namespace gw::GW_ISA {
namespace {

// The factors of one side's equations for u and for W.
struct SideWeights {
  Mat2 axial, tangential;

  Complex of(int component) const {
    const Mat2& pair = component < 2 ? axial : tangential;
    return component % 2 ? pair.d : pair.a;
  }
};

// Müller's weights eps and mu cancel the hypersingular parts in the rows of W. The rows of u have
// none, but strong gyrotropy on one side can outweigh the other there and bring spurious surface
// waves of every order. That happens where `skew` is near 1 or -1. This function gives a factor
// for the inner side's rows of u that keeps it well between the two, or else as small as it can.
double axial_balance(Complex inner, Complex inner_gyration, Complex outer, Complex outer_gyration) {
  // Arbitrary: the factors to try, from the nearest to 1 outward.
  constexpr double kFactors[] = {1., 0.5, 2., 0.25, 4., 0.1, 10., 0.03, 30.};
  // Tuned: a larger distance keeps farther from spurious waves, but unbalances the rows more often.
  constexpr double kSafeDistance = 0.3;
  double best = 1, best_distance = -kInfinity;
  for (double factor : kFactors) {
    const Complex skew =
        (factor * inner * inner_gyration - outer * outer_gyration) / (factor * inner + outer);
    const double distance = 1 - std::abs(skew.real());
    if (distance > kSafeDistance) return factor;
    if (distance > best_distance) {
      best = factor;
      best_distance = distance;
    }
  }
  return best;
}

// Subtracts one wave's part of the right-hand sides above, in the rows from `row` on and the
// columns from `column` on.
void subtract_potentials(const MediumKernels& medium, const MediumKernels::Wave& wave,
                         const SideWeights& weights, const Projection& projection,
                         const std::vector<int>& source_harmonics, int row, int column,
                         Matrix& matrix) {
  const auto axial = [&weights](Complex factor, const Mat2& m) {
    return (-factor * (weights.axial * m)).packed<Complex>();
  };
  const auto tangential = [&weights](Complex factor, const Mat2& m) {
    return (-factor * (weights.tangential * m)).packed<Complex>();
  };
  const Mat2 one = Mat2::scalar(1);
  const Mat2 &beta_plus = medium.maxwell.beta(1), &beta_minus = medium.maxwell.beta(-1);
  // What W contributes to W + N and to W - N, times this wave's weights in B_+ and B_-.
  const Mat2 plus = wave.plus * (one + medium.normal_w);
  const Mat2 minus = wave.minus * (one - medium.normal_w);

  // The 2 x 2 coefficient of each kernel, named equation_kernel_unknown. The unknown du is
  // -i du/dt, which comes from N and is k u for the harmonic k.
  const ComplexPack u_single_du = axial(0.5, wave.axial * medium.alpha_sum * medium.normal_u);
  const ComplexPack u_double_u = axial(-1, wave.axial);
  const ComplexPack u_single_w =
      axial(0.5, wave.axial * (medium.alpha_jump + medium.alpha_sum * medium.normal_w));
  const ComplexPack w_dot_u = tangential(0.5, (beta_minus - beta_plus) * wave.axial);
  const ComplexPack w_cross_u = tangential(-0.5 * kI, (beta_minus + beta_plus) * wave.axial);
  const ComplexPack w_cauchy_re_du =
      tangential(0.5 * kI, (wave.minus + wave.plus) * medium.normal_u);
  const ComplexPack w_cauchy_im_du = tangential(0.5, (wave.minus - wave.plus) * medium.normal_u);
  const ComplexPack w_cauchy_re_w = tangential(0.5 * kI, plus - minus);
  const ComplexPack w_cauchy_im_w = tangential(-0.5, plus + minus);

  for (int c = 0; c < static_cast<int>(source_harmonics.size()); ++c) {
    const double k = source_harmonics[c];
    const ComplexPack u_single_u = u_single_du * k;
    const ComplexPack w_cauchy_re_u = w_cauchy_re_du * k, w_cauchy_im_u = w_cauchy_im_du * k;
    for (int r = 0; r < projection.target_count; ++r) {
      const auto& kernel = projection(r, c);
      const ComplexPack blocks[4] = {
          // u from u
          splat(kernel[kSingleLayer]) * u_single_u + splat(kernel[kDoubleLayer]) * u_double_u,
          // W from u
          splat(kernel[kSingleLayerDot]) * w_dot_u + splat(kernel[kSingleLayerCross]) * w_cross_u +
              splat(kernel[kCauchyReal]) * w_cauchy_re_u +
              splat(kernel[kCauchyImag]) * w_cauchy_im_u,
          // u from W
          splat(kernel[kSingleLayer]) * u_single_w,
          // W from W
          splat(kernel[kCauchyReal]) * w_cauchy_re_w + splat(kernel[kCauchyImag]) * w_cauchy_im_w};
      // Both the blocks and the lanes of each block run column by column.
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

  std::vector<int> blocks() const override { return symmetry_blocks(mesh_.symmetry); }
  int reflected(int block) const override { return modulo(-block, mesh_.symmetry); }

  double unresolved() const override {
    double most = 0;
    for (const Orbit& orbit : mesh_.orbits) {
      most = std::max(most, guide_.section().curve(orbit.curves[0]).roughness(orbit.order));
    }
    return most;
  }

  double aliasing() const override { return mesh_.aliasing; }

  Complex log_determinant(int block, const Trial& trial,
                          const KernelChoice& choice) const override {
    Matrix matrix = assemble(block, trial, choice, Sides::kBoth);
    return GW_ISA::log_determinant(matrix);
  }

  std::optional<KernelChoice> kernels_within(const std::vector<Trial>& contour) const override {
    return choose_kernels(guide_, contour);
  }

  double one_sided_residual(int block, const Trial& trial,
                            const KernelChoice& choice) const override {
    const Matrix null = null_vectors(assemble(block, trial, choice, Sides::kBoth), 1);
    const Matrix inside = assemble(block, trial, choice, Sides::kInside);
    std::vector<Complex> residual(null.rows);
    for (int j = 0; j < null.rows; ++j) {
      for (int i = 0; i < null.rows; ++i) residual[i] += inside(i, j) * null(j, 0);
    }
    // High harmonics count less, as corners leave them unconverged long after the root is.
    // Tuned: the band that counts fully reaches this far past the harmonics of the symmetry and of
    // the waves, and the weight beyond it falls with this power. A wider band sees more of a
    // spurious root's residual, but also more of a true mode's unconverged harmonics.
    constexpr double kExtraBand = 2;
    constexpr int kFalloffPower = 4;
    double missed = 0, size = 0;
    int row = 0;
    for (const Orbit& orbit : mesh_.orbits) {
      const int region = orbit.curves[0];
      const SideWeights in = weights(orbit, region);
      const SideWeights out = weights(orbit, guide_.section().parent(region));
      const double speed = guide_.section().curve(region).length() / (2 * kPi);
      const double band = kExtraBand + orbit.sectors / 2. + wavenumber_ * speed;
      for (int k : harmonics(orbit, block)) {
        for (int i = 0; i < 4; ++i, ++row) {
          const double scale = (i < 2 ? 1 : 1 / speed) / (1 + std::pow(k / band, kFalloffPower));
          missed +=
              std::norm(residual[row] * scale / std::min(modulus(in.of(i)), modulus(out.of(i))));
          size += std::norm(null(row, 0) * scale);
        }
      }
    }
    return std::sqrt(missed / size);
  }

  std::vector<std::unique_ptr<Field>> fields(int block, const Trial& trial,
                                             const KernelChoice& choice, int count) const override {
    const Matrix null = null_vectors(assemble(block, trial, choice, Sides::kBoth), count);
    std::vector<std::unique_ptr<Field>> result;
    for (int k = 0; k < count; ++k) {
      result.push_back(make_boundary_field(guide_, mesh_, block, trial, choice, null.column(k)));
    }
    return result;
  }

 private:
  enum class Sides { kBoth, kInside };

  // Müller's weights for the side of the target that `region` lies on. They are divided by their
  // mean modulus over both sides, which keeps all rows of the matrix at about the same size.
  SideWeights weights(const Orbit& target, int region) const {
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

  Matrix assemble(int block, const Trial& trial, const KernelChoice& choice, Sides sides) const {
    std::vector<int> starts{0};
    for (const Orbit& orbit : mesh_.orbits) {
      starts.push_back(starts.back() + 4 * static_cast<int>(harmonics(orbit, block).size()));
    }
    Matrix matrix(starts.back(), starts.back());
    Projection projection;
    for (int region = kCladding; region < guide_.section().size(); ++region) {
      std::vector<const Interaction*> chosen;
      double nearest = kInfinity, farthest = 0;
      for (const Interaction& interaction : mesh_.interactions) {
        const bool inside = mesh_.orbits[interaction.target].curves[0] == region;
        if (interaction.region != region || (sides == Sides::kInside && !inside)) continue;
        chosen.push_back(&interaction);
        nearest = std::min(nearest, interaction.nearest);
        farthest = std::max(farthest, interaction.farthest);
      }
      if (chosen.empty()) continue;
      const MediumKernels medium(guide_, region, trial, choice, {nearest, farthest, mesh_.rough});
      for (const Interaction* interaction : chosen) {
        const int target = interaction->target, source = interaction->source;
        const SideWeights factor = weights(mesh_.orbits[target], region);
        // The left-hand sides, u / 2 and W / 2.
        for (int i = starts[target]; interaction->itself && i < starts[target + 1]; ++i) {
          matrix(i, i) += factor.of(i % 4) / 2.;
        }
        for (const MediumKernels::Wave& wave : medium.waves) {
          project(mesh_, *interaction, block, wave.green, projection);
          subtract_potentials(medium, wave, factor, projection,
                              harmonics(mesh_.orbits[source], block), starts[target],
                              starts[source], matrix);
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
