#include "mesh/overlay.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "core/parallel.hpp"
#include "mesh/failures.hpp"

namespace gw::mesh {
namespace {

// Derived: points on either side of a stroke, each within one tolerance of it, must be joined
// before their order along it is in doubt.
constexpr double kJoiningTolerances = 2.5;
// Arbitrary: caps the work. Most crossings may turn out to be hidden, so it is generous.
constexpr std::size_t kMostMarks = 25 * kMostTriangles;

// A point that lies on a stroke.
struct Mark {
  double t;
  int point;
};

struct MarkedStrokes {
  std::vector<Complex> points;
  std::vector<std::vector<Mark>> marks;  // of each stroke
};

// Finds the ends and the contacts, and marks each on every stroke that passes through it.
MarkedStrokes mark_strokes(const std::vector<Stroke>& strokes, const Joining& joining) {
  const double tolerance = joining.tolerance;
  const int count = static_cast<int>(strokes.size());
  std::vector<Bounds> boxes;
  for (const Stroke& stroke : strokes) boxes.push_back(stroke.bounds().widened(tolerance));
  const BoxTree tree(boxes);

  MarkedStrokes marked{{}, std::vector<std::vector<Mark>>(count)};
  std::size_t total = 0;
  const auto add = [&](Complex point) {
    checkpoint();
    std::vector<std::pair<int, double>> passing;
    tree.search(Bounds::of(point), [&](int i) {
      const Stroke& stroke = strokes[i];
      if (!stroke.may_pass(point, tolerance)) return;
      const double t = stroke.nearest(point);
      if (modulus(stroke.at(t).position - point) <= tolerance) passing.emplace_back(i, t);
    });
    const auto is_marked = [&](const std::pair<int, double>& pass) {
      const std::vector<Mark>& marks = marked.marks[pass.first];
      return std::any_of(marks.begin(), marks.end(), [&](const Mark& mark) {
        return taxicab(marked.points[mark.point] - point) < tolerance;
      });
    };
    // Many strokes may cross at one point, which is then marked once.
    if (std::all_of(passing.begin(), passing.end(), is_marked)) return;
    for (const auto& [i, t] : passing) {
      marked.marks[i].push_back({t, static_cast<int>(marked.points.size())});
    }
    marked.points.push_back(point);
    total += passing.size();
    if (total > kMostMarks) refuse_size("the outlines cross too often");
  };

  for (const Stroke& stroke : strokes) {
    if (stroke.is_closed()) continue;
    add(stroke.at(0).position);
    add(stroke.at(1).position);
  }
  for (int i = 0; i < count; ++i) {
    checkpoint();
    tree.search(boxes[i], [&](int j) {
      if (j <= i) return;
      if (strokes[i].region >= 0 && strokes[i].region == strokes[j].region) return;
      for (Complex point : contacts(strokes[i], strokes[j], joining)) add(point);
    });
  }
  for (int i = 0; i < count; ++i) {
    if (marked.marks[i].empty()) add(strokes[i].at(0).position);
  }
  return marked;
}

// For each point, the first of its cluster. Ends come before contacts, so corners do not move.
std::vector<int> cluster_leaders(const std::vector<Complex>& points, double radius) {
  std::vector<int> leaders(points.size()), order(points.size());
  std::iota(leaders.begin(), leaders.end(), 0);
  const auto leader = [&](int i) {
    while (leaders[i] != i) i = leaders[i] = leaders[leaders[i]];
    return i;
  };
  // Arbitrary: a direction across which few points line up, to sweep along.
  const Complex axis = std::polar(1., 0.7);
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(),
            [&](int a, int b) { return dot(points[a], axis) < dot(points[b], axis); });
  for (auto a = order.begin(); a != order.end(); ++a) {
    checkpoint();
    for (auto b = a + 1; b != order.end() && dot(points[*b] - points[*a], axis) <= radius; ++b) {
      if (modulus(points[*b] - points[*a]) > radius) continue;
      const int first = leader(*a), second = leader(*b);
      leaders[std::max(first, second)] = std::min(first, second);
    }
  }
  for (std::size_t i = 0; i < points.size(); ++i) leaders[i] = leader(static_cast<int>(i));
  return leaders;
}

// Cuts a stroke at its marks, whose points are now nodes.
std::vector<Span> cut(const Stroke& stroke, std::vector<Mark> marks, double tolerance) {
  if (marks.empty()) throw Ambiguous();
  // A mark at the seam of a closed stroke comes first, whichever way it was rounded.
  for (Mark& mark : marks) {
    const double to_seam = (stroke.period() - mark.t) * modulus(stroke.sample(0).velocity);
    if (stroke.is_closed() && to_seam < tolerance) mark.t -= stroke.period();
  }
  std::stable_sort(marks.begin(), marks.end(), [](Mark a, Mark b) { return a.t < b.t; });
  if (stroke.is_closed()) marks.push_back({marks[0].t + stroke.period(), marks[0].point});

  std::vector<Span> spans;
  Mark from = marks[0];
  for (const Mark& to : marks) {
    const bool is_loop = stroke.is_closed() && to.t - from.t > stroke.period() / 2;
    if (to.point == from.point && !is_loop) continue;
    spans.push_back({&stroke, from.point, to.point, from.t, to.t});
    from = to;
  }
  return spans;
}

// Whether two spans with the same ends are one edge.
bool coincide(const Span& a, const Span& b, double tolerance) {
  if (a.stroke == b.stroke && a.start == b.start) return true;
  if (a.stroke->is_straight() && b.stroke->is_straight()) return true;
  // Arbitrary: points well apart, at which two different curves are unlikely to meet.
  for (double s : {0.23, 0.5, 0.81}) {
    const Complex point = a.at_fraction(s).position;
    double t = b.stroke->nearest(point);
    if (b.stroke->is_closed()) t -= 2 * kPi * std::floor((t - b.start) / (2 * kPi));
    const Complex foot = b.stroke->at(std::clamp(t, b.start, b.end)).position;
    if (modulus(foot - point) > kJoiningTolerances * tolerance) return false;
  }
  return true;
}

}  // namespace

Overlay overlay(const std::vector<Stroke>& strokes, const Joining& joining) {
  const double tolerance = joining.tolerance;
  MarkedStrokes marked = mark_strokes(strokes, joining);
  const std::vector<int> leaders = cluster_leaders(marked.points, kJoiningTolerances * tolerance);

  Overlay result{std::move(marked.points), {}};
  std::map<std::pair<int, int>, std::vector<std::size_t>> edges_between;
  for (std::size_t i = 0; i < strokes.size(); ++i) {
    const Stroke& stroke = strokes[i];
    for (Mark& mark : marked.marks[i]) {
      mark.point = leaders[mark.point];
      // Layers and the sides of the box stay exactly level or upright.
      if (stroke.region >= 0) continue;
      const Complex start = stroke.at(0).position, along = stroke.at(0).velocity;
      Complex& node = result.nodes[mark.point];
      along.imag() == 0 ? node.imag(start.imag()) : node.real(start.real());
    }
    for (const Span& span : cut(stroke, std::move(marked.marks[i]), tolerance)) {
      checkpoint();
      auto& rivals = edges_between[std::minmax(span.from, span.to)];
      const auto same = std::find_if(rivals.begin(), rivals.end(), [&](std::size_t edge) {
        return coincide(span, result.edges[edge][0].span, tolerance);
      });
      if (same == rivals.end()) {
        rivals.push_back(result.edges.size());
        result.edges.push_back({{span, true}});
      } else {
        // Two loops that coincide both run anticlockwise.
        result.edges[*same].push_back({span, span.from == result.edges[*same][0].span.from});
      }
    }
  }
  return result;
}

}  // namespace gw::mesh
