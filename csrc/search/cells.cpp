#include "search/cells.hpp"

#include <algorithm>

namespace gw {
namespace {

constexpr std::size_t kMostCells = 400;

std::vector<Trial> outline(const Guide& guide, const Box& box, Sheet sheet) {
  constexpr int kPerSide = 12;
  const Complex corners[] = {{box.left, box.bottom}, {box.right, box.bottom},
                             {box.right, box.top},   {box.left, box.top},
                             {box.left, box.bottom}, {box.right, box.bottom}};
  std::vector<Trial> trials;
  for (int i = 0; i <= 4 * kPerSide; ++i) {
    const double s = static_cast<double>(i % kPerSide) / kPerSide;
    trials.push_back(
        trial_at(guide, (1 - s) * corners[i / kPerSide] + s * corners[i / kPerSide + 1], sheet));
  }
  return trials;
}

void add_cells(const Guide& guide, const Operator& matrix, Box box, Sheet sheet, double fraction,
               std::vector<Cell>& cells) {
  if (!(box.width() > 0 && box.height() > 0)) return;
  if (cells.size() >= kMostCells || box.width() < 1e-13 * std::abs(box.right)) {
    throw InputError(
        "window: it spans too many transverse wavelengths for this guide; narrow it, "
        "most of all in Im n_eff");
  }
  if (std::optional<Gauge> gauge = matrix.gauge_within(outline(guide, box, sheet))) {
    cells.push_back({box, sheet, std::move(*gauge)});
    return;
  }
  Box other = box;
  if (box.width() > box.height()) {
    box.right = other.left = box.left + fraction * box.width();
  } else {
    box.top = other.bottom = box.bottom + 0.8 * fraction * box.height();
  }
  add_cells(guide, matrix, box, sheet, fraction, cells);
  add_cells(guide, matrix, other, sheet, fraction, cells);
}

}  // namespace

std::vector<Cell> cover(const Guide& guide, const Domain& domain, const Operator& matrix,
                        int attempt) {
  const Window& window = domain.window;
  const Complex cladding = guide.cladding_index();
  const double vary = 1 + 0.37 * attempt, fraction = 0.513 - 0.043 * attempt;
  const double pad = vary * std::max(0.013 * window.width(), 1e-9 * window.high.real());
  const double lift = vary * std::max(0.013 * window.height(), 0.4 * pad);
  const double floor =
      std::pow(domain.weakest / guide.radius(), 2) / (2 * modulus(cladding) * vary);
  const Complex low = window.low - cladding, high = window.high - cladding;
  const double left = std::max(
      low.real() - pad, -0.99 * cladding.real() - 0.01 * std::max(0., window.low.real()) - pad);
  const double right = high.real() + pad, bottom = low.imag() - lift, top = high.imag() + lift;

  std::vector<Cell> cells;
  if (high.real() > 0) {
    add_cells(guide, matrix, {std::max(left, floor), right, bottom, top}, Sheet::kRight, fraction,
              cells);
  }
  if (low.real() >= -4 * kEpsilon * cladding.real()) return cells;
  const double end = std::min(right, -floor);
  if (domain.leaky) {
    add_cells(guide, matrix, {left, end, bottom, top}, Sheet::kBelow, fraction, cells);
    return cells;
  }
  // Bound modes end at the cut Re kappa = 0, where Re n Im n is that of the cladding.
  const double cut =
      cladding.imag() * (cladding.real() / std::max(window.low.real(), 1e-3 * cladding.real()) - 1);
  add_cells(guide, matrix, {left, end, bottom, std::min(top, std::max(cut, 0.) + 0.1 * lift)},
            Sheet::kBelow, fraction, cells);
  add_cells(guide, matrix, {left, end, std::max(bottom, std::min(cut, 0.) - 0.1 * lift), top},
            Sheet::kAbove, fraction, cells);
  return cells;
}

bool is_wanted(const Guide& guide, const Domain& domain, const Cell& cell, Complex offset,
               double error) {
  const Trial trial = trial_at(guide, offset, cell.sheet);
  const Complex below = domain.window.low - trial.n, above = trial.n - domain.window.high;
  const double slack =
      std::min(error, 0.01 * domain.window.width()) + 4 * kEpsilon * modulus(trial.n);
  if (std::max({below.real(), below.imag(), above.real(), above.imag()}) > slack) return false;
  if (cell.sheet == Sheet::kRight || domain.leaky) return true;
  return trial.kappa.real() > std::min(error, 1e-6) * modulus(trial.n / trial.kappa);
}

bool is_on_seam(const std::vector<Cell>& cells, const Cell& own, Complex offset, double error) {
  const auto outside = [offset](const Box& box) {
    return std::max({box.left - offset.real(), offset.real() - box.right,
                     box.bottom - offset.imag(), offset.imag() - box.top});
  };
  return std::any_of(cells.begin(), cells.end(), [&](const Cell& other) {
    return &other != &own && other.sheet == own.sheet &&
           std::max(outside(other.box), outside(own.box)) < error;
  });
}

}  // namespace gw
