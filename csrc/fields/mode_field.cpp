#include "fields/mode_field.hpp"

#include <algorithm>

#include "core/parallel.hpp"
#include "core/quadrature.hpp"
#include "fields/parts.hpp"
#include "solve/raw_fields.hpp"

namespace gw {
namespace {

// Derived: beyond this many decay lengths lies exp(-28), or 1e-12, of the power.
constexpr double kDecayLengths = 14;
// Arbitrary: the integrals end just outside the outlines at least.
constexpr double kJustOutside = 1.0001;
// Tuned: a mode carries no power below this share of its apparent power, which is the error of the
// integral. Likewise a partner carries none if it would have to be subtracted this many times.
constexpr double kLeastPower = 1e-5, kLargestShare = 1e4;
// Tuned: the relative size of the last boundary harmonics that earns a warning.
constexpr double kCoarsestField = 1e-4;
// Arbitrary: the probes that fix the phase, on a spiral of the golden angle. One must be this much
// stronger to replace an earlier one, so that round-off breaks no tie. Stored results rely on
// these.
constexpr int kProbes = 48;
constexpr double kGoldenAngle = 2.399963, kStronger = 1.013;
// Arbitrary: the points in one task, and a coordinate whose square stays within range.
constexpr std::size_t kBatch = 256;
constexpr double kFarthestPoint = 1e100;
// Arbitrary: the weight of the two modes' own powers in the tolerance of their overlap.
constexpr double kOverlapScale = 0.1;

// E_z, H_x and H_y change sign in the image in a plane of constant z.
void mirror(FieldValue& value) {
  for (int i : {2, 3, 4}) value[i] = -value[i];
}

Complex flux(const FieldValue& a, const FieldValue& b) {
  return (a[0] * std::conj(b[4]) - a[1] * std::conj(b[3]) + std::conj(b[0]) * a[4] -
          std::conj(b[1]) * a[3]) /
         4.;
}

Values total(const std::vector<Values>& by_region) {
  Values sum(by_region[0].size());
  for (const Values& values : by_region) {
    for (std::size_t k = 0; k < sum.size(); ++k) sum[k] += values[k];
  }
  return sum;
}

// Whether the second guide, whose coordinates are factor * point + shift, has the same outlines.
bool has_same_outlines(const Guide& first, const Guide& second, double factor, Complex shift) {
  constexpr double kSameOutline = 1e-10;  // Arbitrary: rounding, as a share of the radius.
  const auto is_same = [&](Complex a, Complex b) {
    return modulus(factor * a + shift - b) <= kSameOutline * second.radius();
  };
  const auto is_same_curve = [&](const Curve& a, const Curve& b) {
    return std::equal(a.samples().begin(), a.samples().end(), b.samples().begin(),
                      b.samples().end(),
                      [&](auto& p, auto& q) { return is_same(p.position, q.position); });
  };
  const auto &curves = first.section().curves(), &others = second.section().curves();
  const auto &heights = first.stack().heights, &other_heights = second.stack().heights;
  return std::equal(curves.begin(), curves.end(), others.begin(), others.end(), is_same_curve) &&
         std::equal(heights.begin(), heights.end(), other_heights.begin(), other_heights.end(),
                    [&](double a, double b) { return is_same(kI * a, kI * b + shift.real()); });
}

// Gauss rules between all these heights, for a strip of this width.
std::vector<AreaNode> nodes_between(std::vector<double> heights, double width) {
  constexpr int kNodesBetween = 4;  // Tuned: the heights already resolve both fields.
  std::sort(heights.begin(), heights.end());
  std::vector<AreaNode> nodes;
  for (const auto& [place, weight] : gauss_legendre(kNodesBetween)) {
    for (std::size_t k = 1; k < heights.size(); ++k) {
      const double step = heights[k] - heights[k - 1];
      nodes.push_back({kI * (heights[k - 1] + place * step), width * weight * step, 0});
    }
  }
  return nodes;
}

}  // namespace

ModeField::ModeField(std::shared_ptr<const Guide> guide, const Solution& solution, int mode,
                     double metres)
    : guide_(std::move(guide)), metres_(metres), conducts_(conducting_parts(*guide_, metres)) {
  const Trial trial = solution.modes.at(mode).trial;
  const bool bound = solution.is_bound(solution.modes[mode]);
  outer_radius_ =
      kJustOutside * guide_->radius() + (bound ? kDecayLengths / trial.kappa.real() : 0);
  reach_ = bound && is_finite(trial.kappa) ? outer_radius_ : kInfinity;
  n_ = trial.n;
  radiates_ = solution.radiates(*guide_, solution.modes[mode]);
  fields_ = raw_fields(*guide_, solution, mode);
  amplitudes_.resize(fields_.size());
  amplitudes_.back() = 1;
  if (fields_.size() > 1) orthogonalise();
  fix_phase();
  normalise();
}

FieldValue ModeField::at(Complex point) const {
  FieldValue sum{};
  for (std::size_t k = 0; k < fields_.size(); ++k) {
    const FieldValue value = fields_[k]->at(point);
    for (int i = 0; i < 6; ++i) sum[i] += amplitudes_[k] * value[i];
  }
  return sum;
}

// Partners share their mesh, so their samples lie at the same nodes.
Survey ModeField::survey() const {
  Survey sum;
  fields_.back()->survey(conducts_, sum);
  for (auto* samples : {&sum.area, &sum.surfaces}) {
    for (FieldSample& sample : *samples) {
      for (Complex& component : sample.value) component *= amplitudes_.back();
    }
  }
  for (std::size_t k = 0; k + 1 < fields_.size(); ++k) {
    Survey partner;
    fields_[k]->survey(conducts_, partner);
    for (const auto samples : {&Survey::area, &Survey::surfaces}) {
      for (std::size_t j = 0; j < (sum.*samples).size(); ++j) {
        for (int i = 0; i < 6; ++i)
          (sum.*samples)[j].value[i] += amplitudes_[k] * (partner.*samples)[j].value[i];
      }
    }
  }
  return sum;
}

std::vector<Values> ModeField::integrate_skins(int count, const AreaFunction& f) const {
  // A current is linear in the field, so it reaches twice as far as the power does.
  const double outer = std::isfinite(reach_) ? 2 * reach_ - guide_->radius() : outer_radius_;
  return integrate_area(guide_->section(), {}, {count, f, outer, {}, decay_rates(*guide_, n_)});
}

std::vector<Values> ModeField::integrate(int count, const AreaFunction& f) const {
  const std::vector<AreaNode> nodes = fields_.back()->nodes();
  if (nodes.empty()) return integrate_area(guide_->section(), {}, {count, f, outer_radius_});
  return integrate_nodes(nodes, static_cast<int>(guide_->fillings().size()),
                         {count, f, outer_radius_});
}

// Gram-Schmidt in the power product, against the partners that come first.
void ModeField::orthogonalise() {
  const int count = static_cast<int>(fields_.size());
  const Values gram = total(integrate(count * count, [&](Complex point, int, Complex* out) {
    std::vector<FieldValue> values;
    for (const auto& field : fields_) values.push_back(field->at(point));
    for (int i = 0; i < count * count; ++i) out[i] = flux(values[i / count], values[i % count]);
  }));
  const auto product = [&](const Values& a, const Values& b) {
    Complex sum = 0;
    for (int i = 0; i < count * count; ++i) sum += a[i / count] * std::conj(b[i % count]) * gram[i];
    return sum;
  };
  std::vector<Values> basis;
  for (int k = 0; k < count; ++k) {
    amplitudes_.assign(count, 0);
    amplitudes_[k] = 1;
    for (const Values& earlier : basis) {
      const Complex share = product(amplitudes_, earlier) / product(earlier, earlier);
      // Complex modes carry no power, so it cannot part them.
      for (int i = 0; i < count && modulus(share) < kLargestShare; ++i)
        amplitudes_[i] -= share * earlier[i];
    }
    basis.push_back(amplitudes_);
  }
}

// The probes lie on a spiral in each region's circle, so that no symmetry makes two of them tie.
void ModeField::fix_phase() {
  Complex strongest = 0;
  const auto probe = [&](Complex point) {
    const FieldValue value = at(point);
    for (Complex component : {value[0], value[1]}) {
      if (modulus(component) > kStronger * modulus(strongest)) strongest = component;
    }
  };
  for (const Curve& curve : guide_->section().curves()) {
    for (int i = 0; i < kProbes; ++i) {
      const double r = curve.radius() * std::sqrt((i + 0.5) / kProbes);
      probe(curve.centroid() + std::polar(r, kGoldenAngle * i));
    }
  }
  // A slab has no region, and a line's regions may all be walls.
  if (strongest == 0.) {
    for (const AreaNode& node : fields_.back()->nodes()) probe(node.point);
  }
  for (Complex& amplitude : amplitudes_) amplitude /= strongest;
}

void ModeField::normalise() {
  const std::vector<Values> by_region = integrate(5, [this](Complex point, int, Complex* out) {
    const FieldValue f = at(point);
    out[0] = flux(f, f);
    out[1] = dot(f[0], f[0]);
    out[2] = dot(f[1], f[1]);
    out[3] = 2 * cross(f[0], f[1]);
    out[4] = dot(f[3], f[3]) + dot(f[4], f[4]);
  });
  const Values sums = total(by_region);
  const double electric = (sums[1] + sums[2]).real(),
               apparent = std::sqrt(electric) * std::sqrt(sums[4].real()) / 2;
  const double power = std::abs(sums[0]) > kLeastPower * apparent ? std::abs(sums[0]) : apparent;
  if (!(power > 0 && std::isfinite(power)))
    throw ConvergenceError("the mode's power could not be integrated");
  te_fraction_ = sums[1].real() / electric;
  circular_polarisation_ = sums[3].real() / electric;
  for (const Values& values : by_region) powers_.push_back(values[0].real() / power);
  for (Complex& amplitude : amplitudes_) amplitude /= std::sqrt(power);
}

void ModeField::evaluate(const double* x, const double* y, std::size_t count, Complex* out) const {
  const double volts = std::sqrt(kVacuumImpedance) * guide_->k0() / metres_;
  parallel_for(static_cast<int>((count + kBatch - 1) / kBatch), [&](int batch) {
    for (std::size_t k = batch * kBatch; k < std::min(count, (batch + 1) * kBatch); ++k) {
      const Complex point = guide_->from_user({x[k], y[k]});
      if (!(taxicab(point) < kFarthestPoint)) throw InputError("x and y must be finite");
      FieldValue value = at(point);
      if (!fields_.back()->covers(point)) value.fill({NAN, NAN});
      if (guide_->is_reversed()) mirror(value);
      for (int i = 0; i < 6; ++i)
        out[i * count + k] = value[i] * (i < 3 ? volts : volts / kVacuumImpedance);
    }
  });
}

std::string ModeField::warning() const {
  const double truncation = fields_.front()->truncation();
  if (truncation <= kCoarsestField) return "";
  return "the fields of this mode are resolved only to about " + to_text(truncation, 1);
}

double ModeField::effective_area() const {
  const auto moment = [this](int power) {
    const auto raised = [&](Complex point, int, Complex* out) {
      const FieldValue f = at(point);
      *out = std::pow(dot(f[0], f[0]) + dot(f[1], f[1]) + dot(f[2], f[2]), power);
    };
    return total(integrate(1, raised))[0].real();
  };
  return std::pow(moment(1) / guide_->k0(), 2) / moment(2);
}

std::vector<AreaNode> ModeField::shared_nodes(const ModeField& other, double factor,
                                              Complex shift) const {
  std::vector<AreaNode> own = fields_.back()->nodes(), others = other.fields_.back()->nodes();
  for (AreaNode& node : others)
    node = {(node.point - shift) / factor, node.weight / (factor * factor), 0};
  const bool is_slab = guide_->section().size() == 0;
  if (is_slab != (other.guide_->section().size() == 0)) {
    throw InputError("a slab mode is endless in x, so it overlaps only with another slab mode");
  }
  if (is_slab) {
    std::vector<double> heights = guide_->stack().heights;
    for (double height : other.guide_->stack().heights)
      heights.push_back((height - shift.imag()) / factor);
    for (const auto* nodes : {&own, &others}) {
      for (const AreaNode& node : *nodes) heights.push_back(node.point.imag());
    }
    // Each has its power in the width of its own unit.
    return nodes_between(heights, guide_->k0() * std::sqrt(other.metres_ / metres_));
  }
  if (!has_same_outlines(*guide_, *other.guide_, factor, shift)) return {};
  return own.size() >= others.size() ? own : others;
}

Complex ModeField::overlap(const ModeField& other) const {
  // The other guide's coordinates are factor * point + shift.
  const double units = metres_ / other.metres_, factor = units * other.guide_->k0() / guide_->k0();
  const Complex shift = other.guide_->from_user(units * guide_->to_user(0));
  const double other_reach = (other.outer_radius_ + modulus(shift)) / factor;
  const double both =
      std::max(guide_->radius(), (other.guide_->radius() + modulus(shift)) / factor);
  const double outer = std::max(
      kJustOutside * both,
      std::min(std::max(outer_radius_, other_reach), 2 * std::min(outer_radius_, other_reach)));
  // The second value sets the scale, so that orthogonal modes are not refined without end.
  const auto product = [&](Complex point, int, Complex* out) {
    const FieldValue a = at(point);
    FieldValue b = other.at(factor * point + shift);
    const Complex own_powers = flux(a, a) + factor * factor * flux(b, b);
    if (guide_->is_reversed() != other.guide_->is_reversed()) mirror(b);
    out[0] = factor * flux(a, b);
    out[1] = kOverlapScale * own_powers;
  };
  if (const std::vector<AreaNode> nodes = shared_nodes(other, factor, shift); !nodes.empty()) {
    return total(integrate_nodes(nodes, static_cast<int>(guide_->fillings().size()),
                                 {2, product, outer}))[0];
  }
  std::vector<Curve> curves;
  if (other.guide_ != guide_) {
    for (const Curve& curve : other.guide_->section().curves())
      curves.push_back(curve.mapped(1 / factor, -shift / factor));
  }
  std::vector<double> heights = guide_->stack().heights;
  for (double height : other.guide_->stack().heights)
    heights.push_back((height - shift.imag()) / factor);
  return total(integrate_area(guide_->section(), curves, {2, product, outer, heights}))[0];
}

}  // namespace gw
