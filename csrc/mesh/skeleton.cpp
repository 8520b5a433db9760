#include "mesh/skeleton.hpp"

#include <algorithm>

#include "core/parallel.hpp"
#include "mesh/bracket.hpp"
#include "mesh/failures.hpp"

namespace gw::mesh {
namespace {

// Tuned: a circle gets twelve arcs. Longer ones distort the triangles beside them so much that an
// order gains well under a digit.
constexpr double kMostTurning = 31 * kPi / 180;
// Arbitrary: a length that fits to within rounding is not divided again.
constexpr double kFitSlack = 1e-9;
// Derived: a triangulation has about two triangles for each vertex.
constexpr std::size_t kMostSegments = kMostTriangles / 2;

double longest_edge_on(const Drawing& drawing, const Border& border) {
  if (!drawing.holds_field(border.left) && !drawing.holds_field(border.right)) return kInfinity;
  const bool is_interface =
      !border.right.is_outside() && drawing.medium(border.left) != drawing.medium(border.right);
  double longest = kInfinity;
  for (Label label : {border.left, border.right}) {
    if (drawing.holds_field(label)) longest = std::min(longest, drawing.sizes(label).inside);
    // A wall may leave its sizes at zero.
    if (is_interface && drawing.sizes(label).on_interface > 0) {
      longest = std::min(longest, drawing.sizes(label).on_interface);
    }
  }
  return longest;
}

// The length and the turning of a span, in equal steps of its parameter.
struct Stretch {
  double length, turning;
};

std::vector<Stretch> stretches_of(const Span& span) {
  // Arbitrary: enough steps to place the vertices of a short span evenly.
  constexpr int kLeastSteps = 8;
  const Stroke& stroke = *span.stroke;
  const double range = span.end - span.start;
  const int steps =
      stroke.is_straight()
          ? 1
          : kLeastSteps + static_cast<int>(stroke.steps() * range / stroke.period() + kFitSlack);
  std::vector<Stretch> stretches;
  Complex from = span.at_fraction(0).velocity;
  for (int i = 1; i <= steps; ++i) {
    checkpoint();
    const Complex to = span.at_fraction(static_cast<double>(i) / steps).velocity;
    stretches.push_back({(modulus(from) + modulus(to)) / 2 * range / steps,
                         std::abs(std::arg(to * std::conj(from)))});
    from = to;
  }
  return stretches;
}

}  // namespace

Skeleton::Skeleton(const Drawing& drawn, const std::vector<Complex>& nodes,
                   std::vector<Border> visible, double joining_tolerance)
    : drawing(drawn), tolerance(joining_tolerance), borders(std::move(visible)) {
  if (borders.size() > kMostSegments) refuse_size("there are too many corners and crossings");
  std::vector<int> vertex_of(nodes.size(), -1);
  for (Border& border : borders) {
    for (int* end : {&border.span.from, &border.span.to}) {
      if (vertex_of[*end] < 0) vertex_of[*end] = add_vertex(nodes[*end]);
      *end = vertex_of[*end];
    }
  }
  for (std::size_t border = 0; border < borders.size(); ++border) divide(static_cast<int>(border));
  untangle();
}

// Gives each segment an equal share of the length or of the turning, whichever asks for more.
void Skeleton::divide(int border) {
  const Span whole = borders[border].span;
  const double longest = longest_edge_on(drawing, borders[border]);
  std::vector<double> needed{0};  // segments, from the start to each step
  double length = 0;
  for (const Stretch& stretch : stretches_of(whole)) {
    length += stretch.length;
    needed.push_back(needed.back() +
                     std::max(stretch.length / longest, stretch.turning / kMostTurning));
  }
  border_lengths.push_back(length);
  if (!(static_cast<double>(segments.size()) + needed.back() < kMostSegments)) {
    refuse_size(2 * length / longest > needed.back() ? kTooLarge
                                                     : "the outlines have too many bends");
  }

  const int count = std::max(1, static_cast<int>(std::ceil(needed.back() - kFitSlack)));
  const double steps = static_cast<double>(needed.size() - 1);
  Span part = whole;
  for (int i = 1; i < count; ++i) {
    const double share = needed.back() * i / count;
    const auto after = std::upper_bound(needed.begin(), needed.end(), share);
    const double step = static_cast<double>(after - needed.begin());
    const double s = (step - (*after - share) / (*after - after[-1])) / steps;
    part.end = whole.start + s * (whole.end - whole.start);
    part.to =
        add_vertex(whole.stroke->is_straight()
                       ? vertices[whole.from] + s * (vertices[whole.to] - vertices[whole.from])
                       : whole.stroke->at(part.end).position);
    add_fitted(border, part);
    part = {whole.stroke, part.to, whole.to, part.end, whole.end};
  }
  add_fitted(border, part);
}

// Adds a span, in halves if one series cannot follow it.
void Skeleton::add_fitted(int border, const Span& span) {
  // Arbitrary: some hundreds of round-offs, as a fraction of the size.
  constexpr double kFitError = 1e-13;
  // Arbitrary: on a span of the parameter below this, what is left is noise in the outline. It
  // need only be followed to the tolerance within which outlines are joined.
  constexpr double kRoughSpan = 0.03;
  // Arbitrary: the turning is only estimated when a border is divided.
  constexpr double kTurningSlack = 1.05;
  if (span.stroke->is_straight()) return add_segment({span, border, {}});
  checkpoint();
  FittedBulge fit = fit_bulge(*span.stroke, span.start, span.end);
  const double allowed = span.end - span.start < kRoughSpan ? tolerance : kFitError * drawing.size;
  if (fit.error <= allowed && fit.turning <= kTurningSlack * kMostTurning) {
    return add_segment({span, border, std::move(fit.bulge)});
  }
  if (segments.size() > kMostSegments) refuse_size(kTooRough);
  if (modulus(vertices[span.to] - vertices[span.from]) < tolerance) {
    throw InputError("a smooth outline has a point too sharp to mesh");
  }
  const double t = (span.start + span.end) / 2;
  const int middle = add_vertex(span.stroke->at(t).position);
  add_fitted(border, {span.stroke, span.from, middle, span.start, t});
  add_fitted(border, {span.stroke, middle, span.to, t, span.end});
}

void Skeleton::add_segment(Segment segment) {
  for (int end : {segment.span.from, segment.span.to}) {
    segments_at[end].push_back(static_cast<int>(segments.size()));
  }
  segments.push_back(std::move(segment));
}

int Skeleton::add_vertex(Complex point) {
  vertices.push_back(point);
  segments_at.emplace_back();
  return static_cast<int>(vertices.size()) - 1;
}

double Skeleton::chord(int segment) const {
  return modulus(vertices[segments[segment].span.to] - vertices[segments[segment].span.from]);
}

CurvePoint Skeleton::at(int segment, double t) const {
  const Span& span = segments[segment].span;
  if (segments[segment].is_curved()) return span.stroke->at(t);
  // From the vertices, which joining may have moved, so that a side of the box stays exact.
  const Complex velocity = (vertices[span.to] - vertices[span.from]) / (span.end - span.start);
  return {vertices[span.from] + (t - span.start) * velocity, velocity};
}

Complex Skeleton::tangent(int segment, int vertex) const {
  const Span& span = segments[segment].span;
  const Complex velocity =
      vertex == span.from ? at(segment, span.start).velocity : -at(segment, span.end).velocity;
  return velocity / modulus(velocity);
}

double Skeleton::level_with(int segment, Complex point, Complex direction) const {
  const Span& span = segments[segment].span;
  return zero_between(span.start, span.end,
                      [&](double t) { return dot(at(segment, t).position - point, direction); });
}

void Skeleton::split(int segment, double t) {
  const int middle = add_vertex(at(segment, t).position);
  Segment &first = segments[segment], second = first;
  std::vector<int>& at_end = segments_at[first.span.to];
  at_end.erase(std::find(at_end.begin(), at_end.end(), segment));
  segments_at[middle].push_back(segment);
  first.span.to = second.span.from = middle;
  first.span.end = second.span.start = t;
  for (Segment* part : {&first, &second}) {
    const Span& span = part->span;
    if (part->is_curved()) part->bulge = fit_bulge(*span.stroke, span.start, span.end).bulge;
  }
  add_segment(std::move(second));
}

// The curves do not cross. So neither do the chords, once they all differ and no vertex lies
// between a curve and its chord.
void Skeleton::untangle() {
  // Arbitrary: far above the usual count.
  constexpr int kMostRounds = 60;
  for (int round = 0; split_twins() || split_round_vertices(); ++round) {
    if (segments.size() > kMostSegments) refuse_size(kTooClose);
    if (round == kMostRounds) throw Ambiguous();
  }
}

// Splits the curved segments that have the same ends as another.
bool Skeleton::split_twins() {
  std::vector<int> twins;
  for (int i = 0; i < static_cast<int>(segments.size()); ++i) {
    const Span& span = segments[i].span;
    const std::vector<int>& rivals = segments_at[span.from];
    const auto is_twin = [&](int j) {
      return j != i && segments[j].other_end(span.from) == span.to;
    };
    if (segments[i].is_curved() && std::any_of(rivals.begin(), rivals.end(), is_twin)) {
      twins.push_back(i);
    }
  }
  for (int i : twins) split(i, (segments[i].span.start + segments[i].span.end) / 2);
  return !twins.empty();
}

// Splits each curved segment that has a vertex between itself and its chord, beside that vertex.
bool Skeleton::split_round_vertices() {
  std::vector<Bounds> boxes;
  for (std::size_t i = 0; i < vertices.size(); ++i) {
    boxes.push_back(segments_at[i].empty() ? Bounds{} : Bounds::of(vertices[i]));
  }
  const BoxTree tree(boxes);
  // Arbitrary: a vertex within some round-offs of a chord counts as lying on it.
  const double margin = 64 * drawing.round_off;

  const int count = static_cast<int>(segments.size());
  for (int i = 0; i < count; ++i) {
    if (!segments[i].is_curved()) continue;
    checkpoint();
    const Span span = segments[i].span;
    const Complex origin = vertices[span.from];
    const double length = chord(i), reach = sagitta(segments[i].bulge) + margin;
    const Complex along = (vertices[span.to] - origin) / length;
    Bounds box = Bounds::of(origin);
    box.add(vertices[span.to]);

    // The vertex nearest to the middle, so that a crowd of them is halved.
    int intruder = -1;
    double least_offset = length / 2;
    tree.search(box.widened(reach), [&](int vertex) {
      if (vertex == span.from || vertex == span.to) return;
      const Complex place = (vertices[vertex] - origin) * std::conj(along);
      const double offset = std::abs(place.real() - length / 2);
      if (offset >= least_offset - margin || std::abs(place.imag()) > reach) return;
      const double rise =
          cross(along, at(i, level_with(i, vertices[vertex], along)).position - origin);
      if (place.imag() < std::min(rise, 0.) - margin) return;
      if (place.imag() > std::max(rise, 0.) + margin) return;
      intruder = vertex;
      least_offset = offset;
    });
    if (intruder < 0) continue;
    const Complex point = vertices[intruder];
    const double t = zero_between(span.start, span.end, [&](double u) {
      const CurvePoint foot = at(i, u);
      return dot(foot.position - point, foot.velocity);
    });
    if (!(t > span.start && t < span.end)) throw Ambiguous();
    split(i, t);
  }
  return static_cast<int>(segments.size()) > count;
}

}  // namespace gw::mesh
