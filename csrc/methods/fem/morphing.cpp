#include "methods/fem/morphing.hpp"

#include <algorithm>

#include "methods/fem/grading.hpp"

namespace gw::fem {
namespace {

// Tuned: the Chebyshev points at which the move of a straight and of a curved edge is measured.
constexpr int kStraightPoints = 2, kCurvedPoints = 16;
// Arbitrary: an outline this near to an edge, over the guide's size, is that edge. It is above the
// distance within which the mesher joins outlines.
constexpr double kOnOutline = 1e-7;
// Arbitrary: two moves that differ by this share of the largest of all are not the same.
constexpr double kOtherMove = 1e-3;
// Derived: normals that are parallel to within this angle fix only one component of a move.
constexpr double kParallel = 1e-5;

[[noreturn]] void refuse_change(const std::string& what) {
  throw InputError("it " + what + ", so n_eff has no derivative: let what touches move together");
}

// The Chebyshev series through values at the zeros of the next polynomial, on [0, 1].
double chebyshev_place(int k, int count) { return (1 - std::cos(kPi * (k + 0.5) / count)) / 2; }

Bulge chebyshev_series(const std::vector<Complex>& values) {
  const int count = static_cast<int>(values.size());
  Bulge series(count);
  for (int k = 0; k < count * count; ++k) {
    const int degree = k / count, node = k % count;
    series[degree] += values[node] * std::cos(kPi * degree * (1 - (node + 0.5) / count)) *
                      ((degree > 0 ? 2. : 1.) / count);
  }
  return series;
}

Complex end_value(const Bulge& series, bool is_start) {
  Complex sum = 0;
  for (std::size_t k = 0; k < series.size(); ++k) sum += is_start && k % 2 ? -series[k] : series[k];
  return sum;
}

// The move of a vertex that best agrees with what its edges ask along their normals.
struct VertexMove {
  double xx = 0, xy = 0, yy = 0;
  Complex sum;

  void ask(Complex normal, double distance) {
    xx += normal.real() * normal.real(), xy += normal.real() * normal.imag();
    yy += normal.imag() * normal.imag(), sum += distance * normal;
  }
  Complex solved() const {
    const double trace = xx + yy, determinant = xx * yy - xy * xy;
    if (determinant <= kParallel * kParallel * trace * trace) return trace > 0 ? sum / trace : 0;
    return Complex(yy * sum.real() - xy * sum.imag(), xx * sum.imag() - xy * sum.real()) /
           determinant;
  }
};

// An edge between two parts, with its move along its normal at the Chebyshev points.
struct Interface {
  VertexPair ends;
  Patch patch;  // whose side along x it is
  std::vector<Complex> distances{};

  Complex normal(double s) const {
    const Complex tangent = patch.at(s).along_x;
    return kI * tangent / modulus(tangent);
  }
};

class Mover {
 public:
  Mover(const CoarseMesh& box, const Guide& from, const Guide& to,
        const std::vector<Mirror>& reflections)
      : box_(box),
        from_(from),
        to_(to),
        reflections_(reflections),
        shift_(to.from_user(from.to_user(0))) {
    std::map<VertexPair, const CoarseMesh::Triangle*> first_side;
    for (const CoarseMesh::Triangle& triangle : box.triangles) {
      for (int k = 0; k < 3; ++k) {
        const VertexPair ends = edge_key(triangle.vertices[k], triangle.vertices[(k + 1) % 3]);
        const auto [other, is_first] = first_side.try_emplace(ends, &triangle);
        if (!is_first)
          add_interface(ends, triangle.vertices[(k + 2) % 3], triangle, *other->second);
      }
    }
    if (disagreement_ > kOtherMove * largest_ + kNoise * from.radius())
      refuse_change("parts two edges that touch at " + point_text(from.to_user(disagreeing_)));
  }

  CoarseMesh moved() const {
    std::vector<VertexMove> asked(box_.vertices.size());
    for (const Interface& edge : interfaces_) {
      const Bulge series = chebyshev_series(edge.distances);
      asked[edge.ends.first].ask(edge.normal(0), end_value(series, true).real());
      asked[edge.ends.second].ask(edge.normal(1), end_value(series, false).real());
    }
    CoarseMesh box = box_;
    if (box.is_mirrored[0]) {
      for (int vertex : box.left) asked[vertex].ask(1, 0);
    }
    if (box.is_mirrored[1]) {
      for (int vertex : box.bottom) asked[vertex].ask(kI, 0);
    }
    for (std::size_t k = 0; k < asked.size(); ++k) box.vertices[k] += asked[k].solved();
    // The frame needs the sides of the box, and the heights on them, to the last digit.
    for (const std::vector<int>* side : {&box.left, &box.right}) {
      for (int vertex : *side) {
        const Complex old = box_.vertices[vertex];
        const bool slides = side == &box.left && box.is_mirrored[0];
        box.vertices[vertex] = {old.real(), slides ? box.vertices[vertex].imag()
                                                   : moved_heights({old.imag()}, from_, to_)[0]};
      }
    }
    for (int vertex : box.bottom) box.vertices[vertex].imag(box_.vertices[vertex].imag());
    for (const Interface& edge : interfaces_) bend_edge(edge, box);
    return box;
  }

 private:
  // Derived: the round-off in a distance, over the guide's size.
  static constexpr double kNoise = 1e-13;

  // The moves along `normal` of every outline and height that runs along the edge between two
  // triangles.
  std::vector<double> moves_at(Complex point, Complex normal, const CoarseMesh::Triangle& a,
                               const CoarseMesh::Triangle& b) const {
    for (const Mirror& mirror : reflections_)
      point = reflected(point, mirror.axis), normal = reflected(normal, mirror.axis);
    std::vector<double> moves;
    const double near = kOnOutline * from_.radius();
    for (int region = 0; region < from_.section().size(); ++region) {
      const Curve& curve = from_.section().curve(region);
      if (modulus(point - curve.centroid()) > kEnclosingRadii * curve.radius()) continue;
      const Foot foot = curve.foot(point);
      // A hidden outline may also just cross the edge.
      if (std::abs(foot.distance) > near || std::abs(cross(foot.normal, normal)) > kParallel)
        continue;
      const double outward =
          foot.distance - to_.section().curve(region).foot(point + shift_).distance;
      moves.push_back(dot(foot.normal, normal) < 0 ? -outward : outward);
    }
    const std::vector<double>& heights = from_.stack().heights;
    for (std::size_t k = 0; k < heights.size() && std::min(a.region, b.region) < 0; ++k) {
      if (std::abs(heights[k] - point.imag()) > near || std::abs(normal.real()) > kOnOutline)
        continue;
      const double rise = to_.stack().heights[k] - shift_.imag() - heights[k];
      moves.push_back(rise * normal.imag());
    }
    return moves;
  }

  void add_interface(VertexPair ends, int apex, const CoarseMesh::Triangle& a,
                     const CoarseMesh::Triangle& b) {
    if (part_of(a, from_.stack()) == part_of(b, from_.stack())) return;
    Interface edge{ends, patch_of(box_, {ends.first, ends.second, apex})};
    const int count = box_.bulges.count(ends) ? kCurvedPoints : kStraightPoints;
    for (int k = 0; k < count; ++k) {
      const double s = chebyshev_place(k, count);
      const Complex point = edge.patch.at(s).position;
      const std::vector<double> moves = moves_at(point, edge.normal(s), a, b);
      if (moves.empty()) throw ConvergenceError("an edge of the mesh lies on no outline");
      const auto [least, most] = std::minmax_element(moves.begin(), moves.end());
      if (*most - *least > disagreement_) disagreement_ = *most - *least, disagreeing_ = point;
      largest_ = std::max({largest_, -*least, *most});
      edge.distances.push_back(moves.front());
    }
    interfaces_.push_back(std::move(edge));
  }

  // What the moves of its ends leave to be done goes into the edge's bulge.
  void bend_edge(const Interface& edge, CoarseMesh& box) const {
    const auto [a, b] = edge.ends;
    const int count = static_cast<int>(edge.distances.size());
    if (count == kStraightPoints) return;
    std::vector<Complex> rest;
    for (int k = 0; k < count; ++k) {
      const double s = chebyshev_place(k, count);
      const Complex chord =
          (1 - s) * (box.vertices[a] - box_.vertices[a]) + s * (box.vertices[b] - box_.vertices[b]);
      const Complex normal = edge.normal(s);
      rest.push_back(normal * (edge.distances[k] - dot(chord, normal)) / (s * (1 - s)));
    }
    const Bulge change = chebyshev_series(rest);
    Bulge& bulge = box.bulges[edge.ends];
    bulge.resize(std::max(bulge.size(), change.size()));
    for (std::size_t k = 0; k < change.size(); ++k) bulge[k] += change[k];
  }

  const CoarseMesh& box_;
  const Guide &from_, &to_;
  const std::vector<Mirror>& reflections_;
  Complex shift_, disagreeing_;
  std::vector<Interface> interfaces_;
  double largest_ = 0, disagreement_ = 0;
};

void check_stacks(const Guide& from, const Guide& to) {
  if (from.stack().parts != to.stack().parts) refuse_change("parts two layers that touch");
}

}  // namespace

CoarseMesh moved_box(const CoarseMesh& box, const Guide& from, const Guide& to,
                     const std::vector<Mirror>& reflections) {
  check_stacks(from, to);
  return Mover(box, from, to, reflections).moved();
}

std::vector<double> moved_heights(std::vector<double> nodes, const Guide& from, const Guide& to) {
  check_stacks(from, to);
  const std::vector<double>& heights = from.stack().heights;
  const double shift = to.from_user(from.to_user(0)).imag();
  for (double& node : nodes) {
    const auto height = std::find(heights.begin(), heights.end(), node);
    if (height != heights.end()) node = to.stack().heights[height - heights.begin()] - shift;
  }
  return nodes;
}

}  // namespace gw::fem
