// The argument principle on boxes, with samples that are shared between them.
#pragma once

#include <optional>
#include <vector>

#include "search/plane.hpp"

namespace gw {

// The log-determinant round a box, at points that resolve its phase.
struct Survey {
  struct Point {
    Complex offset, value;
    bool essential = true;  // the others lie where no root is near the rim
  };
  Box box{};
  bool half = false;
  std::vector<Point> points;

  // Also marks the essential points.
  void divide_out(const std::vector<Complex>& roots);
};

// Rouche's theorem: whether a determinant with its `known` roots divided out is so like the
// surveyed one round its cell that it has as many roots left.
bool resembles(const Survey& survey, const Determinant& determinant,
               const std::vector<Complex>& known);

// The sum of weight * h(offset) over the nodes is near the sum of h over the roots inside.
struct Rim {
  struct Node {
    Complex offset, weight;
  };
  int count = 0;
  std::vector<Node> nodes;
  Survey survey;
};

class Contour {
 public:
  explicit Contour(const Determinant& determinant);

  // Counts the roots in the box other than `known`. There is no count where a root lies on the
  // rim, or where round-off hides the phase.
  std::optional<Rim> trace(const Box& box, const std::vector<Complex>& known);

 private:
  // The logarithm, and its derivative in log(offset) from a difference over `step`.
  struct Sample {
    Complex offset, value, slope;
    double step;
  };
  struct Walk;

  Sample sample(Complex offset, double spacing);
  bool walk_edge(Complex from, Complex to, Walk& walk);
  bool walk_interval(Complex from, Complex to, Walk& walk);

  const Determinant& determinant_;
  std::vector<Sample> samples_;
  bool counted_ = false;
  std::size_t budget_;  // of samples: a determinant that needs more is noise
};

}  // namespace gw
