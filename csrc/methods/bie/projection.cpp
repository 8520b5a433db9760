#include "methods/bie/projection.hpp"

#include <map>

#include "core/parallel.hpp"

namespace gw::GW_ISA {
namespace {

// Local corrections that make the punctured trapezoidal rule of order 2 width + 2 for a
// logarithm (Wu and Martinsson's zeta weights) and for a Cauchy kernel (a central difference).
// Unlike Kress's global weights, they never reach where the coefficient of the logarithm is huge.
struct Stencil {
  std::array<double, kWidestStencil + 1> logarithm{}, cauchy{};
};

// Riemann's zeta function.
double zeta(int s) {
  // Derived: the Euler-Maclaurin formula sums the terms from here on. For s >= 3 the first term
  // that it omits is below round-off.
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
    binomial *= (4. * k - 2) / k;
    double weight = binomial;  // of the node j places away, in the central difference y^k
    for (int j = 0; j <= k; ++j) {
      stencil.logarithm[j] += error[k] * weight;
      weight *= -(k - j) / (k + j + 1.);
    }
  }
  double weight = -1;
  for (int j = 1; j <= width; ++j) {
    weight *= -(width - j + 1.) / (width + j);
    stencil.cauchy[j] = weight;
  }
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
std::vector<Complex> block_phases(const Orbit& orbit, int period, int count, int block,
                                  int symmetry, double scale) {
  // Arbitrary: each phase follows from the one before, but one in this many is computed afresh so
  // that round-off cannot build up.
  constexpr int kFreshEvery = 8;
  std::vector<Complex> phases(count);
  const bool own_image = orbit.curves.size() == 1;
  const Complex step = own_image ? std::polar(1., 2 * kPi * block / (period * symmetry)) : 1;
  for (int j = 0; j < count; ++j) {
    const double turns = own_image ? static_cast<double>(j) / period : j / period;
    phases[j] = j % period % kFreshEvery
                    ? phases[j - 1] * step
                    : scale * std::polar(1., 2 * kPi * block * turns / symmetry);
  }
  return phases;
}

int fft_index(const Orbit& orbit, int harmonic, int block) {
  return orbit.sectors > 1 ? (harmonic - block) / orbit.sectors : harmonic;
}

// Four targets against every source node, folded into one sector of the source.
class RowSum {
 public:
  RowSum(const Mesh& mesh, const Interaction& interaction, const GreenTable& green, int grid,
         int block)
      : grid_(mesh.grids[grid]),
        target_(mesh.orbits[interaction.target]),
        interaction_(interaction),
        green_(green),
        period_(grid_.fft.length()),
        own_nodes_(interaction.itself ? period_ * target_.sectors : 0),
        width_(std::clamp((own_nodes_ - 1) / 2, 0, std::min(mesh.stencil, kWidestStencil))),
        stencil_(stencil_of(width_)) {
    // The Green's function's 1 / 2 pi cancels the 2 pi of the source's step.
    const Orbit& source = mesh.orbits[interaction.source];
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

  // `rows` receives one row of period_ entries for each LayerKernel, with a target in each lane.
  // So does `opposite_rows` for the block that turns the other way, unless it is null.
  void operator()(int first_target, ComplexPack* rows, ComplexPack* opposite_rows) const {
    Targets targets;
    for (int i = 0; i < kLanes; ++i) {
      const ChartPoint& point = target_.targets[first_target + i];
      set_lane(targets.anchor, i, point.anchor);
      set_lane(targets.offset, i, point.offset);
      set_lane(targets.velocity, i, point.velocity);
    }
    if (own_nodes_)
      targets.band_start = modulo(first_target * grid_.refinement - width_, own_nodes_);
    Pair pairs[kNodesAtOnce];
    for (int first = 0; first < period_; first += kNodesAtOnce) {
      for (int image : interaction_.images) {
        const int node = image * period_ + first;
        const bool is_first = image == interaction_.images.front();
        evaluate(targets, node, pairs);
        add(pairs, node, false, is_first, rows + first);
        if (opposite_rows) add(pairs, node, true, is_first, opposite_rows + first);
      }
    }
    for (int i = 0; i < kLanes && own_nodes_; ++i) {
      add_diagonal(first_target, i, targets.angle[i], false, rows);
      if (opposite_rows) add_diagonal(first_target, i, targets.angle[i], true, opposite_rows);
    }
  }

 private:
  // Derived: every period is a multiple of this. The steps for one node wait on each other, so each
  // is taken for this many nodes in turn.
  static constexpr int kNodesAtOnce = kLanes;

  struct Targets {
    ComplexPack anchor, offset, velocity;
    int band_start = 0;
    Pack angle;  // that their own outline subtends, so far
  };
  // Four targets and one source node.
  struct Pair {
    Pack r, sweep;
    ComplexPack velocities, cauchy;
    Green green;
  };
  // What the singular quadrature changes at one source node, for each of the four targets.
  struct Correction {
    Pack logarithm, cauchy;  // the weights of the Stencil
    Pack beside;             // 1 where the node is in the target's stencil but is not the target
    Pack diagonal;           // 1 where the node is the target
  };

  const Correction* correction_at(const Targets& targets, int node) const {
    const std::size_t along =
        node - targets.band_start + (node < targets.band_start ? own_nodes_ : 0);
    return node < own_nodes_ && along < band_.size() ? &band_[along] : nullptr;
  }

  void evaluate(Targets& targets, int first_node, Pair* pairs) const {
    const Correction* corrections[kNodesAtOnce];
    for (int k = 0; k < kNodesAtOnce; ++k) {
      const ChartPoint& source = grid_.nodes[first_node + k];
      const ComplexPack d =
          (splat(source.anchor) - targets.anchor) + (splat(source.offset) - targets.offset);
      Pack square = d.re * d.re + d.im * d.im;
      // A target on the source node gets a distance that is in the table. Its value is not used.
      if ((corrections[k] = correction_at(targets, first_node + k)))
        square += corrections[k]->diagonal * (interaction_.farthest * interaction_.farthest);
      const ComplexPack over_d = conj(d) * (1. / square), velocity = splat(source.velocity);
      pairs[k].r = square_root(square);
      pairs[k].sweep = (velocity * over_d).im;
      pairs[k].velocities = targets.velocity * conj(velocity);
      pairs[k].cauchy = targets.velocity * over_d;
      if (first_node < own_nodes_) targets.angle += pairs[k].sweep;
    }
    for (int k = 0; k < kNodesAtOnce; ++k) pairs[k].green = green_(pairs[k].r);
    for (int k = 0; k < kNodesAtOnce; ++k) {
      if (!corrections[k]) continue;
      const auto& [logarithm, cauchy, beside, diagonal] = *corrections[k];
      const Green log_part = green_.log_coefficients(pairs[k].r * beside);
      Green& g = pairs[k].green;
      g.phi = g.phi * (splat(1.) - diagonal) - log_part.phi * logarithm;
      g.q = g.q - log_part.q * logarithm + -cauchy;
      targets.angle += pairs[k].sweep * cauchy;
    }
  }

  Complex phase_at(int node, bool is_opposite) const {
    return is_opposite ? std::conj(phases_[node]) : phases_[node];
  }

  // The first image's terms replace what the rows held.
  void add(const Pair* pairs, int first_node, bool is_opposite, bool is_first,
           ComplexPack* rows) const {
    for (int k = 0; k < kNodesAtOnce; ++k) {
      const auto& [r, sweep, velocities, cauchy, green] = pairs[k];
      const ComplexPack phase = splat(phase_at(first_node + k, is_opposite));
      const ComplexPack phi = green.phi * phase, q = green.q * phase;
      const auto put = [&](LayerKernel kernel, const ComplexPack& term) {
        ComplexPack& entry = rows[kernel * period_ + k];
        entry = is_first ? term : entry + term;
      };
      put(kSingleLayer, phi);
      put(kDoubleLayer, q * sweep);
      put(kSingleLayerDot, phi * velocities.re);
      put(kSingleLayerCross, phi * velocities.im);
      put(kCauchyReal, q * cauchy.re);
      put(kCauchyImag, q * cauchy.im);
    }
  }

  // Adds the terms of the source node that is the target itself. Only three kernels have one.
  void add_diagonal(int first_target, int i, double angle, bool is_opposite,
                    ComplexPack* rows) const {
    const int node = (first_target + i) * grid_.refinement;
    const double speed = modulus(grid_.nodes[node].velocity);
    const Complex phi = green_.finite_part() - std::log(speed / own_nodes_);
    // The double layer is made exact for a constant, which the rule alone is not beside a corner.
    const Complex terms[] = {phi, angle - own_nodes_ / 2., phi * (speed * speed)};
    static_assert(kSingleLayer == 0 && kDoubleLayer == 1 && kSingleLayerDot == 2);
    for (int kernel = kSingleLayer; kernel <= kSingleLayerDot; ++kernel) {
      ComplexPack& entry = rows[kernel * period_ + node];
      set_lane(entry, i, lane(entry, i) + terms[kernel] * phase_at(node, is_opposite));
    }
  }

  const SourceGrid& grid_;
  const Orbit& target_;
  const Interaction& interaction_;
  const GreenTable& green_;
  int period_, own_nodes_, width_;
  const Stencil& stencil_;
  std::vector<Complex> phases_;
  std::vector<Correction> band_;  // of the source nodes from width_ before the first target on
};

// The integral of each kernel against each harmonic of the source, at every target. Where an
// outline that is its own mirror image acts on itself, half of the targets give the others: a
// target's image sees the harmonic k as the target sees -k.
class SourceHarmonics {
 public:
  SourceHarmonics(const Mesh& mesh, const Interaction& interaction, int block,
                  const GreenTable& green)
      : mesh_(mesh),
        interaction_(interaction),
        targets_(mesh.orbits[interaction.target].fft.length()),
        evaluated_(targets_) {
    const Orbit& source = mesh.orbits[interaction.source];
    target_phases_ = block_phases(mesh.orbits[interaction.target], targets_, targets_, block,
                                  mesh.symmetry, 1. / targets_);
    if (interaction.itself) mirror_ = source.mirror;
    if (mirror_) evaluated_ = round_up(targets_ / 2 + 1 + *mirror_, kLanes);
    needs_opposite_ = mirror_ && 2 * block % source.sectors != 0;
    for (int k : harmonics(source, block)) {
      bins_.push_back(fft_index(source, k, block));
      image_bins_.push_back(fft_index(source, -k, needs_opposite_ ? -block : block));
    }
    const int padded = round_up(static_cast<int>(bins_.size()), kLanes);
    bins_.resize(padded), image_bins_.resize(padded), image_phases_.resize(padded / kLanes);
    for (int c = 0; c < padded && mirror_; ++c) {
      set_lane(image_phases_[c / kLanes], c % kLanes,
               *mirror_ ? std::conj(source.fft.root(bins_[c])) : 1);
    }
    for (int pack = 0; pack < evaluated_ / kLanes; ++pack) {
      const int grid = interaction.grids[pack];
      row_sums_.try_emplace(grid, mesh, interaction, green, grid, block);
    }
  }

  // For each pack of harmonics and each kernel, one entry for each target.
  void fill(ComplexPack* entries) const {
    parallel_for(evaluated_ / kLanes, [&](int pack) {
      thread_local std::vector<ComplexPack> work;
      const Fft& fft = mesh_.grids[interaction_.grids[pack]].fft;
      const std::size_t period = fft.length(), size = kKernels * period;
      work.resize(std::max(work.size(), (1 + needs_opposite_) * size + period));
      ComplexPack *scratch = work.data(), *rows = scratch + period;
      ComplexPack* opposite = needs_opposite_ ? rows + size : nullptr;
      row_sums_.at(interaction_.grids[pack])(pack * kLanes, rows, opposite);
      for (int kernel = 0; kernel < kKernels; ++kernel) {
        const ComplexPack* bins = fft.transform(rows + kernel * period, scratch);
        store(bins, fft.length(), pack * kLanes, kernel, false, entries);
        if (opposite) bins = fft.transform(opposite + kernel * period, scratch);
        if (mirror_) store(bins, fft.length(), pack * kLanes, kernel, true, entries);
      }
    });
  }

 private:
  // Stores the entries of four targets, or those of their images.
  void store(const ComplexPack* bins, int period, int first_target, int kernel, bool is_image,
             ComplexPack* entries) const {
    const bool is_odd = is_image && (kernel == kSingleLayerCross || kernel == kCauchyReal);
    ComplexPack phase;
    int places[kLanes];
    for (int i = 0; i < kLanes; ++i) {
      const Complex own = target_phases_[first_target + i];
      set_lane(phase, i, !is_image ? std::conj(own) : is_odd ? -own : own);
      places[i] = is_image ? targets_ + *mirror_ - first_target - i : first_target + i;
    }
    const int* wanted = is_image ? image_bins_.data() : bins_.data();
    for (std::size_t p = 0; p < image_phases_.size(); ++p, wanted += kLanes) {
      ComplexPack four[kLanes];
      for (int i = 0; i < kLanes; ++i)
        four[i] = bins[wanted[i] < 0 ? wanted[i] + period : wanted[i]] * phase;
      transpose(four[0].re, four[1].re, four[2].re, four[3].re);
      transpose(four[0].im, four[1].im, four[2].im, four[3].im);
      ComplexPack* out = entries + (p * kKernels + kernel) * targets_;
      for (int i = 0; i < kLanes; ++i) {
        if (!is_image) {
          out[places[i]] = four[i];
        } else if (places[i] >= evaluated_ && places[i] < targets_) {
          out[places[i]] = four[i] * image_phases_[p];
        }
      }
    }
  }

  const Mesh& mesh_;
  const Interaction& interaction_;
  int targets_, evaluated_;
  std::optional<int> mirror_;
  bool needs_opposite_;  // the block, as -k belongs to that
  std::vector<Complex> target_phases_;
  std::vector<int> bins_, image_bins_;  // of each harmonic k, and of -k
  std::vector<ComplexPack> image_phases_;
  std::map<int, RowSum> row_sums_;  // by grid
};

}  // namespace

std::vector<int> harmonics(const Orbit& orbit, int block) {
  return orders_up_to(orbit.order, block, orbit.sectors);
}

void project(const Mesh& mesh, const Interaction& interaction, int block, const GreenTable& green,
             Projection& projection) {
  const Orbit &target = mesh.orbits[interaction.target], &source = mesh.orbits[interaction.source];
  const std::vector<int> rows = harmonics(target, block), columns = harmonics(source, block);
  const int row_count = static_cast<int>(rows.size()),
            column_count = static_cast<int>(columns.size());
  const int targets = target.fft.length(), packs = pack_count(column_count);
  std::vector<int> row_bins;
  for (int k : rows) row_bins.push_back(modulo(-fft_index(target, k, block), targets));

  // First from the source's nodes to its harmonics.
  thread_local std::vector<ComplexPack> storage;
  storage.resize(std::max(storage.size(), static_cast<std::size_t>(packs) * kKernels * targets));
  ComplexPack* half_done = storage.data();
  SourceHarmonics(mesh, interaction, block, green).fill(half_done);

  // Then from the target's nodes to its harmonics, for four source harmonics at a time.
  projection.target_count = row_count;
  projection.entries.resize(static_cast<std::size_t>(row_count) * packs * kLanes);
  parallel_for(packs, [&](int p) {
    thread_local std::vector<ComplexPack> scratch;
    scratch.resize(std::max<std::size_t>(scratch.size(), targets));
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
