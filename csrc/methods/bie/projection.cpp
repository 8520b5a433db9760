#include "methods/bie/projection.hpp"

#include <map>

#include "core/parallel.hpp"
#include "methods/wave_table.hpp"

namespace gw::GW_ISA {
namespace {

constexpr int kWidestStencil = 16;

// Local corrections that make the punctured trapezoidal rule of order 2 width + 2 for a
// logarithm (Wu and Martinsson's zeta weights) and for a Cauchy kernel (a central difference).
// Unlike Kress's global weights, they never reach where the coefficient of the logarithm is huge.
struct Stencil {
  std::array<double, kWidestStencil + 1> logarithm{}, cauchy{};
};

double zeta(int s) {
  constexpr int kCut = 60;
  const double tail = std::pow(kCut, -s), n = kCut;
  double total =
      tail * (n / (s - 1) + 0.5 + s / (12 * n) - s * (s + 1.) * (s + 2) / (720 * n * n * n) +
              s * (s + 1.) * (s + 2) * (s + 3) * (s + 4) / (30240 * std::pow(n, 5)));
  for (int k = kCut - 1; k > 0; --k) total += std::pow(k, -s);
  return total;
}

Stencil make_stencil(int width) {
  // The rule's error on exp(i theta j) is sum_k zeta(2k + 1) (theta / 2 pi)^2k. Expand it in
  // y = 4 sin^2(theta / 2), whose powers are central differences.
  using Series = std::array<double, kWidestStencil + 1>;
  Series angle{}, power{1}, error{};
  double binomial = 1;
  for (int k = 1; k <= width; ++k) {
    binomial *= (4. * k - 2) / k;
    angle[k] = 2 / (k * k * binomial * 4 * kPi * kPi);
  }
  for (int k = 1; k <= width; ++k) {
    Series next{};
    for (int i = 0; i <= width; ++i) {
      for (int j = 1; i + j <= width; ++j) next[i + j] += power[i] * angle[j];
    }
    power = next;
    const double factor = zeta(2 * k + 1);
    for (int i = 0; i <= width; ++i) error[i] += factor * power[i];
  }
  Stencil stencil;
  binomial = 1;
  for (int k = 1; k <= width; ++k) {
    double weight = binomial *= (4. * k - 2) / k;
    for (int j = 0; j <= k; weight *= -(k - j) / (k + j + 1.), ++j)
      stencil.logarithm[j] += error[k] * weight;
  }
  double weight = -1;
  for (int j = 1; j <= width; ++j) stencil.cauchy[j] = weight *= -(width - j + 1.) / (width + j);
  return stencil;
}

const Stencil& stencil_of(int width) {
  static const auto stencils = [] {
    std::array<Stencil, kWidestStencil + 1> all;
    for (int i = 0; i <= kWidestStencil; ++i) all[i] = make_stencil(i);
    return all;
  }();
  return stencils[width];
}

// The factor that a block's fields gain from node 0 to each node, beyond the periodic part.
std::vector<Complex> block_phases(const Strand& strand, int period, int count, int block,
                                  int symmetry, double scale) {
  std::vector<Complex> phases(count);
  const bool own_image = strand.curves.size() == 1;
  const Complex step = own_image ? std::polar(1., 2 * kPi * block / (period * symmetry)) : 1;
  for (int j = 0; j < count; ++j) {
    const double turns = own_image ? static_cast<double>(j) / period : j / period;
    phases[j] = j % period % 8 ? phases[j - 1] * step
                               : scale * std::polar(1., 2 * kPi * block * turns / symmetry);
  }
  return phases;
}

int fft_index(const Strand& strand, int harmonic, int block) {
  return strand.sectors > 1 ? (harmonic - block) / strand.sectors : harmonic;
}

// Four targets against every source node, folded into one sector of the source.
class RowSum {
 public:
  RowSum(const Mesh& mesh, const Interaction& interaction, const GreenTable& green, int grid,
         int block)
      : grid_(mesh.grids[grid]),
        target_(mesh.strands[interaction.target]),
        interaction_(interaction),
        green_(green),
        period_(grid_.fft.length()),
        own_nodes_(interaction.itself ? period_ * target_.sectors : 0),
        width_(std::clamp((own_nodes_ - 1) / 2, 0, std::min(mesh.stencil, kWidestStencil))),
        stencil_(stencil_of(width_)) {
    // The Green's function's 1 / 2 pi cancels the 2 pi of the source's step.
    const Strand& source = mesh.strands[interaction.source];
    phases_ = block_phases(source, period_, static_cast<int>(grid_.nodes.size()), block,
                           mesh.symmetry, interaction.sign / (period_ * source.sectors));
    if (own_nodes_ == 0) return;
    band_.resize(std::min(own_nodes_, (kLanes - 1) * grid_.refinement + 2 * width_ + 1));
    for (int along = 0; along < static_cast<int>(band_.size()); ++along) {
      for (int i = 0; i < kLanes; ++i) {
        const int ahead = modulo(along - width_ - i * grid_.refinement, own_nodes_);
        const int apart = std::min(ahead, own_nodes_ - ahead);
        if (apart > width_) continue;
        band_[along].logarithm[i] = stencil_.logarithm[apart];
        band_[along].cauchy[i] = stencil_.cauchy[apart];
        (apart == 0 ? band_[along].diagonal : band_[along].beside)[i] = 1;
      }
    }
  }

  void operator()(int first_target, ComplexPack* rows) const {
    ComplexPack anchor, offset, velocity;
    for (int i = 0; i < kLanes; ++i) {
      const ChartPoint& point = target_.targets[first_target + i];
      set_lane(anchor, i, point.anchor);
      set_lane(offset, i, point.offset);
      set_lane(velocity, i, point.velocity);
    }
    std::fill_n(rows, kKernels * period_, ComplexPack{});
    const int band_start =
        own_nodes_ ? modulo(first_target * grid_.refinement - width_, own_nodes_) : 0;
    Pack angle;  // that the target's own outline subtends
    for (int image : interaction_.images) {
      for (int j = 0, node = image * period_; j < period_; ++j, ++node) {
        const ChartPoint& source = grid_.nodes[node];
        const ComplexPack d = (splat(source.anchor) - anchor) + (splat(source.offset) - offset);
        const std::size_t along = node - band_start + (node < band_start ? own_nodes_ : 0);
        const Weights* weights =
            node < own_nodes_ && along < band_.size() ? &band_[along] : nullptr;
        Pack square = d.re * d.re + d.im * d.im;
        if (weights) square += weights->diagonal * (interaction_.farthest * interaction_.farthest);
        const Pack r = square_root(square);
        const ComplexPack over_d = conj(d) * (1. / square),
                          source_velocity = splat(source.velocity);
        const Pack sweep = (source_velocity * over_d).im;
        Green g = green_(r);
        if (weights) {
          const Green log_part = green_.log_coefficients(r * weights->beside);
          g.phi = g.phi * (splat(1.) - weights->diagonal) - log_part.phi * weights->logarithm;
          g.q = g.q - log_part.q * weights->logarithm + -weights->cauchy;
          angle += sweep * weights->cauchy;
        }
        if (node < own_nodes_) angle += sweep;
        const ComplexPack phase = splat(phases_[node]), phi = g.phi * phase, q = g.q * phase;
        const ComplexPack both = velocity * conj(source_velocity), toward = velocity * over_d;
        ComplexPack* row = rows + j;
        row[0] = row[0] + phi;
        add_product(row[period_], q, sweep);
        add_product(row[2 * period_], phi, both.re);
        add_product(row[3 * period_], phi, both.im);
        add_product(row[4 * period_], q, toward.re);
        add_product(row[5 * period_], q, toward.im);
      }
    }
    for (int i = 0; i < kLanes && own_nodes_; ++i) add_diagonal(first_target, i, angle[i], rows);
  }

 private:
  struct Weights {
    Pack logarithm, cauchy, beside, diagonal;
  };

  void add_diagonal(int first_target, int i, double angle, ComplexPack* rows) const {
    const int node = (first_target + i) * grid_.refinement;
    const double speed = modulus(grid_.nodes[node].velocity);
    const Complex phi = green_.finite_part() - std::log(speed / own_nodes_);
    // The double layer is made exact for a constant, which the rule alone is not beside a corner.
    const Complex terms[] = {phi, angle - own_nodes_ / 2., phi * (speed * speed)};
    for (int kernel = 0; kernel < 3; ++kernel) {
      ComplexPack& entry = rows[kernel * period_ + node];
      set_lane(entry, i, lane(entry, i) + terms[kernel] * phases_[node]);
    }
  }

  const SourceGrid& grid_;
  const Strand& target_;
  const Interaction& interaction_;
  const GreenTable& green_;
  int period_, own_nodes_, width_;
  const Stencil& stencil_;
  std::vector<Complex> phases_;
  std::vector<Weights> band_;  // of the source nodes from width_ before the first target on
};

}  // namespace

std::vector<int> harmonics(const Strand& strand, int block) {
  return orders_up_to(strand.order, block, strand.sectors);
}

void project(const Mesh& mesh, const Interaction& interaction, int block, const GreenTable& green,
             Projection& projection) {
  const Strand &target = mesh.strands[interaction.target],
               &source = mesh.strands[interaction.source];
  const std::vector<int> rows = harmonics(target, block), columns = harmonics(source, block);
  const int row_count = static_cast<int>(rows.size()),
            column_count = static_cast<int>(columns.size());
  const int targets = target.fft.length(), packs = pack_count(column_count);
  const std::vector<Complex> target_phases =
      block_phases(target, targets, targets, block, mesh.symmetry, 1. / targets);
  std::vector<int> column_bins(packs * kLanes), row_bins;
  for (int c = 0; c < column_count; ++c) column_bins[c] = fft_index(source, columns[c], block);
  for (int k : rows) row_bins.push_back(modulo(-fft_index(target, k, block), targets));

  thread_local std::vector<ComplexPack> storage;
  storage.resize(static_cast<std::size_t>(packs) * kKernels * targets);
  ComplexPack* half_done = storage.data();  // lanes are source harmonics
  std::map<int, RowSum> row_sums;
  for (int grid : interaction.grids)
    row_sums.try_emplace(grid, mesh, interaction, green, grid, block);
  parallel_for(targets / kLanes, [&](int pack) {
    thread_local std::vector<ComplexPack> work;
    const SourceGrid& grid = mesh.grids[interaction.grids[pack]];
    const int period = grid.fft.length();
    work.resize((kKernels + 1) * period);
    row_sums.at(interaction.grids[pack])(pack * kLanes, work.data());
    ComplexPack phase{};
    for (int i = 0; i < kLanes; ++i)
      set_lane(phase, i, std::conj(target_phases[pack * kLanes + i]));
    for (int kernel = 0; kernel < kKernels; ++kernel) {
      const ComplexPack* bins =
          grid.fft.transform(&work[kernel * period], &work[kKernels * period]);
      for (int p = 0; p < packs; ++p) {
        ComplexPack* out =
            half_done + static_cast<std::size_t>(p * kKernels + kernel) * targets + pack * kLanes;
        for (int i = 0; i < kLanes; ++i) {
          const int bin = column_bins[p * kLanes + i];
          out[i] = bins[bin < 0 ? bin + period : bin] * phase;
        }
        transpose(out[0].re, out[1].re, out[2].re, out[3].re);
        transpose(out[0].im, out[1].im, out[2].im, out[3].im);
      }
    }
  });

  projection.target_count = row_count;
  projection.entries.resize(static_cast<std::size_t>(row_count) * packs * kLanes);
  parallel_for(packs, [&](int p) {
    thread_local std::vector<ComplexPack> scratch;
    scratch.resize(targets);
    for (int kernel = 0; kernel < kKernels; ++kernel) {
      const ComplexPack* bins = target.fft.transform(
          half_done + static_cast<std::size_t>(p * kKernels + kernel) * targets, scratch.data());
      for (int i = 0; i < kLanes; ++i) {
        auto* column = &projection.entries[static_cast<std::size_t>(p * kLanes + i) * row_count];
        for (int r = 0; r < row_count; ++r) column[r][kernel] = lane(bins[row_bins[r]], i);
      }
    }
  });
}

}  // namespace gw::GW_ISA
