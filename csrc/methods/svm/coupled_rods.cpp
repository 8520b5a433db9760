#include "methods/svm/coupled_rods.hpp"

#include "core/parallel.hpp"
#include "numerics/pack.hpp"

namespace gw::GW_ISA {
namespace {

// Arbitrary: couplings below this power of two are dropped. They are far below round-off, and
// their products would be subnormal numbers, which are slow.
constexpr Exponent kFaintestCoupling = -160;

}  // namespace

CoupledRods::CoupledRods(const Guide& guide, const Arrangement& arrangement,
                         const std::vector<int>& orders, const CellWaves& cell, int block,
                         const Trial& trial, Rows rows)
    : guide_(guide),
      arrangement_(arrangement),
      orders_(orders),
      block_(block),
      waves_(guide.media().size()) {
  waves_.back().emplace(guide, kCladding, trial);
  equations_.reserve(arrangement.rods.size());
  for (const Rod& rod : arrangement.rods) {  // each comes after the one that holds it
    for (int region : rod.regions) waves_[region].emplace(guide, region, trial);
    const RodEquations& added =
        equations_.emplace_back(guide, rod, waves_, cell, orders[rod.regions.front()], block, rows);
    const int count = static_cast<int>(added.orders().size());
    first_rows_.push_back(first_rows_.back() + count * added.rows());
    first_columns_.push_back(first_columns_.back() + count * added.unknowns());
  }
  tabulate_spans();
}

void CoupledRods::tabulate_spans() {
  std::vector<int> span_tops(arrangement_.spans.size()), medium_tops(waves_.size());
  for (const Link& link : arrangement_.links) {
    const int reach = top(link.target) + top(link.source);
    for (const Link::Path& path : link.paths) {
      span_tops[path.span] = std::max(span_tops[path.span], reach);
    }
    int& medium_top = medium_tops[guide_.medium_index(link.region)];
    medium_top = std::max(medium_top, reach);
  }
  powers_.resize(waves_.size());
  inverse_powers_.resize(waves_.size());
  for (std::size_t i = 0; i < waves_.size(); ++i) {
    if (medium_tops[i] == 0) continue;
    for (OrderTable* table : {&powers_[i], &inverse_powers_[i]}) {
      table->resize(waves_[i]->nodes(), medium_tops[i]);
      for (int j = 0; j < waves_[i]->nodes(); ++j) {
        const Complex kappa = waves_[i]->kappa(j);
        const Scaled step = Scaled::of(table == &powers_[i] ? kappa : 1. / kappa);
        Scaled* row = table->row(j);
        for (int m = 1; m <= medium_tops[i]; ++m) row[m] = row[m - 1] * step;
      }
    }
  }
  spans_.resize(span_tops.size());
  for (std::size_t i = 0; i < spans_.size(); ++i) {
    const auto [region, singular, length] = arrangement_.spans[i];
    const RegionWaves& waves = *waves_[guide_.medium_index(region)];
    waves.radial(singular ? WaveKind::kSingular : WaveKind::kRegular, length, span_tops[i],
                 spans_[i]);
    for (int j = 0; j < waves.nodes(); ++j) {
      Scaled* row = spans_[i].row(j);
      for (int m = 1; m <= span_tops[i]; ++m) {
        row[m] = row[m] * kappa_power(region, j, singular ? -m : m);
      }
    }
  }
}

Complex CoupledRods::log_factor() const {
  Scaled product;
  for (const RodEquations& rod : equations_) product = product * rod.factor();
  return product.log();
}

void CoupledRods::assemble(Matrix& matrix, int border) const {
  matrix.reset(first_rows_.back() + border, first_columns_.back() + border);
  for (std::size_t rod = 0; rod < equations_.size(); ++rod) {
    const RodEquations& own = equations_[rod];
    for (int order = 0; order < static_cast<int>(own.orders().size()); ++order) {
      const int row = first_rows_[rod] + order * own.rows();
      const int column = first_columns_[rod] + order * own.unknowns();
      for (int j = 0; j < own.unknowns(); ++j) {
        for (int i = 0; i < own.rows(); ++i) matrix(row + i, column + j) = own.own(order, i, j);
      }
    }
  }
  Translation translation;
  for (const Link& link : arrangement_.links) {
    checkpoint();
    for (int j = 0; j < waves_[guide_.medium_index(link.region)]->nodes(); ++j) {
      translate(link, j, translation);
      couple(link, j, translation, matrix);
    }
  }
}

void CoupledRods::translate(const Link& link, int node, Translation& out) const {
  const std::vector<int>& orders = equations_[link.source].orders();
  const bool has_images = link.paths.back().image > 0;
  const int reach = out.reach = top(link.target) + top(link.source), width = 2 * reach + 1;
  out.period =
      has_images ? static_cast<int>(std::min(orders.size(), arrangement_.turns.size())) : 1;
  out.exponents.resize(width);
  for (int d = 0; d <= reach; ++d) {
    Exponent largest = std::numeric_limits<Exponent>::min();
    for (const Link::Path& path : link.paths) {
      largest = std::max(largest, spans_[path.span](node, d).exponent);
    }
    out.exponents[reach + d] = out.exponents[reach - d] = largest;
  }
  // One more row holds the coefficients of the path in hand.
  out.mantissas.assign(static_cast<std::size_t>(out.period + 1) * width, 0);
  Complex* single = out.mantissas.data() + out.period * width;
  for (const Link::Path& path : link.paths) {
    Complex phase = 1;
    for (int d = 0; d <= reach; ++d, phase *= path.direction) {
      const Complex value = spans_[path.span](node, d).over(out.exponents[reach + d]);
      single[reach + d] = value * phase;
      single[reach - d] = value * std::conj(phase);
    }
    // The orders of a source with images rise by one.
    const int turns = static_cast<int>(arrangement_.turns.size());
    int turn = modulo(path.image * (block_ - orders[0]), turns);
    for (int i = 0; i < out.period; ++i) {
      add_multiple(out.mantissas.data() + i * width, arrangement_.turns[turn], single, width);
      turn += (turn < path.image ? turns : 0) - path.image;
    }
  }
}

// Each component of a source's wave is a constant times I_q or K_q, times a power of kappa. Only
// the one that leads the target's order is translated. No sum cancels, even where kappa is tiny.
void CoupledRods::couple(const Link& link, int node, const Translation& translation,
                         Matrix& matrix) const {
  const RodEquations &target = equations_[link.target], &source = equations_[link.source];
  const RegionWaves& waves = *waves_[guide_.medium_index(link.region)];
  const Side at = link.from == Link::From::kWithin ? Side::kInner : Side::kOuter;
  const Side from = link.from == Link::From::kAround ? Side::kInner : Side::kOuter;
  const WaveKind arriving = arriving_kind(at), leaving = own_kind(from);
  const int targets = static_cast<int>(target.orders().size()), rows = target.rows();

  // A singular wave of order 0 has u = kappa^2 K_0, where the factor must not be lost in round-off.
  const auto power_of = [](WaveKind kind, int m, int s) {
    if (kind == WaveKind::kRegular) return -std::abs(m - s);
    return m == 0 && s == 0 ? 2 : std::abs(m - s);
  };
  const auto constant_of = [&](int m, int s) -> const Mat2& {
    const WaveKind kind = m == 0 && s == 0 ? WaveKind::kRegular : leaving;
    return component(waves.basis(kind, m).at_node[node], s);
  };

  thread_local std::vector<Complex> responses;  // for each target, its rows of both columns
  thread_local std::vector<Exponent> response_scales;
  responses.resize(static_cast<std::size_t>(targets) * 2 * rows);
  response_scales.resize(targets);
  const auto prepare_responses = [&](int m) {
    for (int k = 0; k < targets; ++k) {
      const int p = target.orders()[k], s = RegionWaves::leading_component(arriving, p);
      const Scaled power = kappa_power(link.region, node, -power_of(arriving, p, s));
      const Mat2 constant = power.mantissa * constant_of(m, s);
      for (int i = 0; i < rows; i += 2) {
        const Mat2 pair = target.arriving(at, node, k, i) * constant;
        Complex* out = &responses[2 * rows * k + i];
        out[0] = pair.a, out[1] = pair.c, out[rows] = pair.b, out[rows + 1] = pair.d;
      }
      response_scales[k] = power.exponent + target.arriving_scale(at, node, k);
    }
  };

  const int width = 2 * translation.reach + 1;
  for (int order = 0; order < static_cast<int>(source.orders().size()); ++order) {
    const int m = source.orders()[order];
    if (order == 0 || sign_of(m) != sign_of(source.orders()[order - 1])) prepare_responses(m);
    Scaled strengths[3];
    for (int s : {-1, 0, 1}) {
      Scaled& strength = strengths[s + 1] = kappa_power(link.region, node, power_of(leaving, m, s));
      strength.exponent -= source.own_scale(from, node, order);
      if (link.from == Link::From::kBeside && (m - s) % 2) strength.mantissa *= -1;
    }
    const Complex* mantissas = translation.mantissas.data() + order % translation.period * width;
    const int column = first_columns_[link.source] + order * source.unknowns() + source.place(from);
    Complex *left = matrix.column(column) + first_rows_[link.target], *right = left + matrix.rows;
    const Complex* response = responses.data();
    const Exponent* scales = response_scales.data();
    for (int k = 0; k < targets; ++k, response += 2 * rows) {
      const int p = target.orders()[k], d = translation.reach + m - p;
      const Scaled& strength = strengths[RegionWaves::leading_component(arriving, p) + 1];
      const Exponent scale = scales[k] + translation.exponents[d] + strength.exponent;
      if (scale < kFaintestCoupling) continue;
      const Complex factor = mantissas[d] * strength.mantissa * power_of_two(scale);
      add_multiple(left + k * rows, factor, response, rows);
      add_multiple(right + k * rows, factor, response + rows, rows);
    }
  }
}

}  // namespace gw::GW_ISA
