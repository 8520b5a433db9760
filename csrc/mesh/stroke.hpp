// One analytic part of an outline: a line, an arc, or a whole Fourier series.
#pragma once

#include <optional>

#include "geometry/curve.hpp"
#include "mesh/box_tree.hpp"

namespace gw::mesh {

class Stroke {
 public:
  // A function that vanishes on the stroke and its continuation, and near them is the distance to
  // the right.
  struct Level {
    double value;
    Complex gradient;
  };

  explicit Stroke(const Piece& piece);
  explicit Stroke(const Curve& smooth);  // which must outlive the stroke

  bool is_closed() const { return curve_ != nullptr; }
  bool is_straight() const { return !is_closed() && piece_.bend == 0; }
  bool has_constant_curvature() const { return constant_curvature_; }
  bool is_side() const { return region < 0 && height < 0; }  // of the box
  double length() const { return is_closed() ? curve_->length() : piece_.length(); }
  const Bounds& bounds() const { return bounds_; }

  // The parameter runs from 0 to this, and a closed stroke repeats beyond it.
  double period() const { return is_closed() ? 2 * kPi : 1; }
  CurvePoint at(double t) const;
  // Equal steps of the parameter that resolve the stroke. Samples run from 0 to steps().
  int steps() const;
  CurvePoint sample(int i) const;

  Level level(Complex point) const;
  // A cheap test that is true for every point within the distance, and few others.
  bool may_pass(Complex point, double distance) const;
  // The parameter of the nearest point.
  double nearest(Complex point) const;

  int region = -1;  // whose outline it is part of
  int height = -1;  // that it runs along

 private:
  void measure();

  Piece piece_;
  const Curve* curve_ = nullptr;
  bool constant_curvature_ = true;
  Complex middle_, normal_;  // halfway along, and to the right there
  double curvature_ = 0;
  Bounds bounds_;
  std::optional<BoxTree> step_boxes_;  // unless the curvature is constant
};

// Whether two strokes lie on one analytic curve.
bool share_a_curve(const Stroke& a, const Stroke& b, double tolerance);

}  // namespace gw::mesh
