#include "methods/bie/boundary_field.hpp"

#include <mutex>

#include "core/quadrature.hpp"
#include "methods/bie/kernels.hpp"
#include "methods/bie/projection.hpp"

namespace gw::GW_ISA {
namespace {

constexpr int kPacks = 4;          // of Gauss nodes on a panel
constexpr int kKeptDepth = 9;      // deeper panels serve too few points to be worth their memory
constexpr double kClosest = 1e-8;  // of the outline's size: nearer points are moved out to here

using PackVec = std::array<ComplexPack, 2>;

// A stretch of an outline. The densities include the quadrature weights.
struct Panel {
  double from, to;
  int depth;
  Complex centre;
  double reach;  // the rule is accurate for points that are farther from the centre
  struct Nodes {
    ComplexPack position, velocity;
    Pack weight;
    PackVec u, plus[2], minus[2];  // W + N and W - N, inside and outside
  } nodes[kPacks];
  mutable std::once_flag split;
  mutable std::unique_ptr<Panel> halves[2];
};

// The fields on one outline, as panels that are halved toward each point that comes near.
class Trace {
 public:
  Trace(const Strand& strand, int block, const Complex* amplitudes, Complex rotation, Complex phase,
        std::array<const MediumKernels*, 2> sides, double size)
      : chart_(strand.chart),
        harmonics_(harmonics(strand, block)),
        stride_(strand.sectors),
        start_(strand.start),
        rotation_(rotation),
        sides_(sides),
        closest_(kClosest * size) {
    for (std::size_t i = 0; i < 4 * harmonics_.size(); ++i)
      amplitudes_.push_back(phase * amplitudes[i]);
    double wavenumber = 0;
    for (const MediumKernels* side : sides) {
      for (const auto& wave : side->waves)
        wavenumber = std::max(wavenumber, modulus(wave.green.kappa()));
    }
    const std::vector<double>& breaks = chart_.breaks();
    if (breaks.size() == 2) add_rings(strand.order + static_cast<int>(wavenumber * size));
    for (std::size_t i = 0; i + 1 < breaks.size(); ++i) {
      const double span = breaks[i + 1] - breaks[i];
      const int count =
          1 + static_cast<int>(span * std::max(0.8, (strand.order + wavenumber * size) / 28));
      for (int j = 0; j < count; ++j) {
        roots_.push_back(
            make_panel(breaks[i] + span * j / count, breaks[i] + span * (j + 1) / count, 0));
      }
    }
  }

  // Calls `use` on nodes that integrate accurately for the point. False if it is too near.
  template <class Use>
  bool visit(Complex point, Use&& use) const {
    if (const Ring* ring = ring_for(point)) {
      for (const auto& panel : ring->panels) {
        for (const Panel::Nodes& nodes : panel->nodes) use(nodes);
      }
      return true;
    }
    bool clear = true;
    for (const auto& root : roots_) clear &= descend(*root, point, use);
    return clear;
  }

 private:
  // The trapezoidal rule on a smooth outline, which needs fewer nodes for points at a distance.
  struct Ring {
    double clearance;  // the squared distance over the squared speed from which it is accurate
    std::vector<std::unique_ptr<Panel>> panels;
  };

  void add_rings(int order) {
    constexpr int kNodes = kPacks * kLanes;
    std::vector<QuadratureNode> rule;
    for (int i = 0; i < kNodes; ++i) rule.push_back({(i + 0.5) / kNodes, 1. / kNodes});
    const int least = std::max(3, 4 * order / (3 * kNodes) + 1);
    for (int count = least; count <= 3 * least; count += (count + 2) / 3) {
      Ring ring{
          std::pow(std::expm1(23. / (count * kNodes)), 2) + std::pow(kPi / (least * kNodes), 2),
          {}};
      for (int j = 0; j < count; ++j) {
        ring.panels.push_back(make_panel(2 * kPi * j / count, 2 * kPi * (j + 1) / count, 0, rule));
      }
      rings_.push_back(std::move(ring));
    }
  }

  const Ring* ring_for(Complex point) const {
    if (rings_.empty()) return nullptr;
    Pack least = splat(kInfinity);
    for (const auto& panel : rings_[0].panels) {
      for (const Panel::Nodes& nodes : panel->nodes) {
        const ComplexPack d = nodes.position - splat(point), &v = nodes.velocity;
        least = minimum(least, (d.re * d.re + d.im * d.im) / (v.re * v.re + v.im * v.im));
      }
    }
    const double clearance = smallest(least);
    for (const Ring& ring : rings_) {
      if (clearance > ring.clearance) return &ring;
    }
    return nullptr;
  }

  static const std::vector<QuadratureNode>& gauss_rule() {
    static const std::vector<QuadratureNode> rule = gauss_legendre(kPacks * kLanes);
    return rule;
  }

  template <class Use>
  bool descend(const Panel& panel, Complex point, Use& use) const {
    const Complex d = point - panel.centre;
    const bool clear = dot(d, d) > panel.reach * panel.reach;
    if (clear || panel.reach < 0.5 * closest_) {
      for (const Panel::Nodes& nodes : panel.nodes) use(nodes);
      return clear && dot(d, d) > closest_ * closest_;
    }
    const double cuts[3] = {panel.from, (panel.from + panel.to) / 2, panel.to};
    const auto half = [&](int i) { return make_panel(cuts[i], cuts[i + 1], panel.depth + 1); };
    if (panel.depth >= kKeptDepth) {
      const bool first = descend(*half(0), point, use);
      return descend(*half(1), point, use) && first;
    }
    std::call_once(panel.split, [&] { panel.halves[0] = half(0), panel.halves[1] = half(1); });
    const bool first = descend(*panel.halves[0], point, use);
    return descend(*panel.halves[1], point, use) && first;
  }

  std::unique_ptr<Panel> make_panel(double from, double to, int depth,
                                    const std::vector<QuadratureNode>& rule = gauss_rule()) const {
    auto panel = std::make_unique<Panel>();
    panel->from = from, panel->to = to, panel->depth = depth;
    panel->centre = rotation_ * chart_.at((from + to) / 2).position();
    for (int p = 0; p < kPacks; ++p) {
      Panel::Nodes& nodes = panel->nodes[p];
      ComplexPack wave{}, step{};
      for (int i = 0; i < kLanes; ++i) {
        const auto [place, weight] = rule[p * kLanes + i];
        const double t = from + (to - from) * place;
        const ChartPoint point = chart_.at(t).turned(rotation_);
        set_lane(nodes.position, i, point.position());
        set_lane(nodes.velocity, i, point.velocity);
        nodes.weight[i] = weight * (to - from) / (2 * kPi);
        set_lane(
            wave, i,
            std::polar(nodes.weight[i], harmonics_.empty() ? 0 : harmonics_[0] * (t - start_)));
        set_lane(step, i, std::polar(1., stride_ * (t - start_)));
        panel->reach = std::max(panel->reach, 0.65 * modulus(point.velocity) * (to - from));
      }
      PackVec w{}, slope{};  // slope is -i du/dt
      for (std::size_t h = 0; h < harmonics_.size(); ++h, wave = wave * step) {
        for (int c = 0; c < 2; ++c) {
          const ComplexPack term = splat(amplitudes_[4 * h + c]) * wave;
          nodes.u[c] = nodes.u[c] + term;
          add_product(slope[c], term, splat(static_cast<double>(harmonics_[h])));
          add_product(w[c], splat(amplitudes_[4 * h + 2 + c]), wave);
        }
      }
      for (int side = 0; side < 2; ++side) {
        const Mat2 by_u = sides_[side]->normal_u.transposed(),
                   by_w = sides_[side]->normal_w.transposed();
        for (int c = 0; c < 2; ++c) {
          ComplexPack normal{};
          for (int k = 0; k < 2; ++k) {
            add_product(normal, splat(by_u.column(c)[k]), slope[k]);
            add_product(normal, splat(by_w.column(c)[k]), w[k]);
          }
          nodes.plus[side][c] = w[c] + normal;
          nodes.minus[side][c] = w[c] - normal;
        }
      }
    }
    return panel;
  }

  Chart chart_;
  std::vector<int> harmonics_;
  int stride_;
  double start_;
  Complex rotation_;
  std::array<const MediumKernels*, 2> sides_;
  double closest_;
  std::vector<Complex> amplitudes_;
  std::vector<std::unique_ptr<Panel>> roots_;
  std::vector<Ring> rings_;
};

class BoundaryField : public Field {
 public:
  BoundaryField(const Guide& guide, const Mesh& mesh, int block, const Trial& trial,
                const Gauge& gauge, const Complex* amplitudes)
      : guide_(guide), traces_(guide.section().size()) {
    const Section& section = guide.section();
    nearest_ = kInfinity;
    for (const Curve& curve : section.curves())
      nearest_ = std::min(nearest_, 1e-3 * kClosest * curve.radius());
    farthest_ = std::min(1e3 * guide.radius(), 4 * guide.radius() + 60 / modulus(trial.kappa));
    for (int region = 0; region < section.size(); ++region) {
      media_.emplace_back(guide, region, trial, gauge,
                          TableRange{nearest_, 2.2 * section.curve(region).radius()});
    }
    media_.emplace_back(guide, kCladding, trial, gauge, TableRange{nearest_, farthest_});

    double tail = 0, total = 0;
    for (const Strand& strand : mesh.strands) {
      for (std::size_t image = 0; image < strand.curves.size(); ++image) {
        const int curve = strand.curves[image];
        const double angle = 2 * kPi * static_cast<double>(image) / mesh.symmetry;
        traces_[curve] = std::make_unique<Trace>(
            strand, block, amplitudes, std::polar(1., angle), std::polar(1., block * angle),
            std::array<const MediumKernels*, 2>{&media_[curve],
                                                &media_[guide.medium_index(section.parent(curve))]},
            section.curve(curve).radius());
      }
      const double speed = section.curve(strand.curves[0]).length() / (2 * kPi);
      const int last = strand.order - std::max({2, strand.sectors, strand.order / 8});
      for (int k : harmonics(strand, block)) {
        for (int i = 0; i < 4; ++i) {
          const double square = std::norm(*amplitudes++ / (i < 2 ? 1 : speed));
          total += square;
          tail += std::abs(k) > last ? square : 0;
        }
      }
    }
    truncation_ = std::sqrt(tail / total);
  }

  double truncation() const override { return truncation_; }

  FieldValue at(Complex point) const override {
    const Section& section = guide_.section();
    int region = kCladding;
    for (int i = 0; i < section.size(); ++i) {
      if (encloses(i, point) &&
          (region == kCladding || section.curve(i).area() < section.curve(region).area())) {
        region = i;
      }
    }
    const MediumKernels& medium = media_[guide_.medium_index(region)];
    const bool beyond_table =
        region == kCladding && modulus(point) + 1.1 * guide_.radius() > farthest_;
    Vec2 u{}, plus{}, minus{};
    for (int i = 0; i < section.size(); ++i) {
      const double sign = section.bounds(i, region);
      if (sign == 0) continue;
      for (const MediumKernels::Wave& wave : medium.waves) {
        const std::array<Vec2, 7> s =
            integrate(*traces_[i], sign < 0, wave.green, beyond_table, point);
        const Maxwell& m = medium.maxwell;
        u = u + sign * (wave.axial * (0.5 * (m.alpha(1) * s[0] - m.alpha(-1) * s[1]) - s[2]));
        plus = plus + sign * (kI * (wave.plus * s[5]) - m.beta(1) * (wave.axial * s[3]));
        minus = minus + sign * (m.beta(-1) * (wave.axial * s[4]) - kI * (wave.minus * s[6]));
      }
    }
    return cartesian(u, plus, minus);
  }

 private:
  // By the winding number. A point that all but lies on the outline is moved off it.
  bool encloses(int index, Complex& point) const {
    const Curve& curve = guide_.section().curve(index);
    if (modulus(point - curve.centroid()) > 1.05 * curve.radius()) return false;
    Pack winding{};
    const bool clear = traces_[index]->visit(point, [&](const Panel::Nodes& nodes) {
      const ComplexPack d = nodes.position - splat(point);
      winding += nodes.weight * (nodes.velocity * conj(d)).im / (d.re * d.re + d.im * d.im);
    });
    if (clear) return sum(winding) > 0.5;
    const Foot foot = curve.foot(point);
    const bool inside = foot.distance <= 0;
    point = foot.position + foot.normal * ((inside ? -kClosest : kClosest) * curve.radius());
    return inside;
  }

  std::array<Vec2, 7> integrate(const Trace& trace, int side, const GreenTable& green,
                                bool beyond_table, Complex point) const {
    PackVec totals[7] = {};
    trace.visit(point, [&](const Panel::Nodes& nodes) {
      const ComplexPack d = nodes.position - splat(point);
      const Pack square = d.re * d.re + d.im * d.im + nearest_ * nearest_;
      const Green g = beyond_table ? green.direct(square_root(square)) : green(square_root(square));
      const ComplexPack over_d = conj(d) * (1. / square);
      const ComplexPack double_layer = g.q * (nodes.velocity * over_d).im;
      const ComplexPack phi_back = g.phi * conj(nodes.velocity), phi_forth = g.phi * nodes.velocity;
      const ComplexPack cauchy = g.q * over_d, anti_cauchy = g.q * conj(over_d);
      for (int c = 0; c < 2; ++c) {
        add_product(totals[0][c], g.phi, nodes.plus[side][c]);
        add_product(totals[1][c], g.phi, nodes.minus[side][c]);
        add_product(totals[2][c], double_layer, nodes.u[c]);
        add_product(totals[3][c], phi_back, nodes.u[c]);
        add_product(totals[4][c], phi_forth, nodes.u[c]);
        add_product(totals[5][c], cauchy, nodes.plus[side][c]);
        add_product(totals[6][c], anti_cauchy, nodes.minus[side][c]);
      }
    });
    std::array<Vec2, 7> result;
    for (int k = 0; k < 7; ++k) result[k] = {sum(totals[k][0]), sum(totals[k][1])};
    return result;
  }

  const Guide& guide_;
  double nearest_, farthest_, truncation_;
  std::vector<MediumKernels> media_;  // the cladding's last
  std::vector<std::unique_ptr<Trace>> traces_;
};

}  // namespace

std::unique_ptr<Field> make_boundary_field(const Guide& guide, const Mesh& mesh, int block,
                                           const Trial& trial, const Gauge& gauge,
                                           const Complex* amplitudes) {
  return std::make_unique<BoundaryField>(guide, mesh, block, trial, gauge, amplitudes);
}

}  // namespace gw::GW_ISA
