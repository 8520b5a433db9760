#include "mesh/borders.hpp"

#include <algorithm>
#include <array>
#include <bitset>

#include "core/parallel.hpp"

namespace gw::mesh {
namespace {

using RegionSet = std::bitset<limit::kRegions>;

// The regions that cover each side of an edge.
struct Cover {
  RegionSet left, right;
};

// Points along an edge. One of them may be too near another outline to tell its side.
using Probes = std::array<Complex, 3>;

Probes probes_of(const Span& span) {
  return {span.at_fraction(0.5).position, span.at_fraction(0.1).position,
          span.at_fraction(0.9).position};
}

bool covers(const Drawing& drawing, int region, const Probes& probes, double tolerance) {
  // Arbitrary: well beyond the distance by which joining moves a point.
  constexpr double kSureTolerances = 100;
  const double sure = kSureTolerances * tolerance;
  if (!drawing.region_bounds[region].widened(sure).meets(Bounds::of(probes[0]))) return false;
  double clearest = 0;
  for (Complex probe : probes) {
    const double distance = drawing.request.curves[region].foot(probe).distance;
    if (std::abs(distance) > std::abs(clearest)) clearest = distance;
    if (std::abs(clearest) > sure) break;
  }
  return clearest < 0;
}

// How many more times the region's outline runs forward along the edge than backward.
int net_passes(const Overlay::Edge& edge, int region) {
  int passes = 0;
  for (const auto& [span, forward] : edge) {
    if (span.stroke->region == region) passes += forward ? 1 : -1;
  }
  return passes;
}

// An outline that runs both ways along an edge has a closed slit there, or a collapsed spike.
bool is_slit(const Curve& curve, const Span& span, double tolerance) {
  // Arbitrary: just beyond the width that is joined.
  constexpr double kSideStep = 6;
  const CurvePoint middle = span.at_fraction(0.5);
  const Complex aside = kI * middle.velocity / modulus(middle.velocity) * (kSideStep * tolerance);
  return curve.foot(middle.position + aside).distance < 0;
}

std::vector<Cover> covers_of_edges(const Drawing& drawing, const Overlay& overlay,
                                   double tolerance) {
  const int regions = static_cast<int>(drawing.request.curves.size());
  std::vector<RegionSet> touching(overlay.nodes.size()), owners(overlay.edges.size());
  for (std::size_t i = 0; i < overlay.edges.size(); ++i) {
    for (const auto& [span, forward] : overlay.edges[i]) {
      if (span.stroke->region >= 0) owners[i].set(span.stroke->region);
    }
    touching[overlay.edges[i][0].span.from] |= owners[i];
    touching[overlay.edges[i][0].span.to] |= owners[i];
  }

  std::vector<Cover> result;
  int last_node = -1;
  for (std::size_t i = 0; i < overlay.edges.size(); ++i) {
    checkpoint();
    const Span& span = overlay.edges[i][0].span;
    const Probes probes = probes_of(span);
    // From one edge to the next, only an outline through their common node can be crossed.
    const bool follows = span.from == last_node;
    Cover cover = follows ? result.back() : Cover{};
    for (int region = 0; region < regions; ++region) {
      if (follows && !touching[span.from][region]) continue;
      if (!owners[i][region]) {
        cover.left[region] = cover.right[region] = covers(drawing, region, probes, tolerance);
      } else if (const int passes = net_passes(overlay.edges[i], region); passes != 0) {
        cover.left[region] = passes > 0;
        cover.right[region] = passes < 0;
      } else {
        cover.left[region] = cover.right[region] =
            is_slit(drawing.request.curves[region], span, tolerance);
      }
    }
    result.push_back(cover);
    last_node = span.to;
  }
  return result;
}

// For each region, those that hold all of it. They cover the inner side of its whole outline.
std::vector<RegionSet> containers_of_regions(int regions, const std::vector<Cover>& covers) {
  std::vector<RegionSet> containers(regions, RegionSet().set());
  for (const auto& [left, right] : covers) {
    for (int region = 0; region < regions; ++region) {
      if (left[region] != right[region]) containers[region] &= left[region] ? left : right;
    }
  }
  return containers;
}

// The last of the regions, or else the last that lies inside that one, and so on inward.
int winner(const RegionSet& cover, const std::vector<RegionSet>& containers) {
  int best = -1;
  for (int region = static_cast<int>(containers.size()) - 1; region >= 0; --region) {
    if (!cover[region]) continue;
    if (best < 0 || (containers[region][best] && !containers[best][region])) best = region;
  }
  return best;
}

// The bands to the left and to the right of an edge.
std::pair<int, int> bands_beside(const Overlay::Edge& edge, const std::vector<double>& heights) {
  int lowest = static_cast<int>(heights.size()), highest = -1;
  bool runs_right = true;
  for (const auto& [span, forward] : edge) {
    if (span.stroke->height < 0) continue;
    lowest = std::min(lowest, span.stroke->height);
    highest = std::max(highest, span.stroke->height);
    runs_right = forward;
  }
  if (highest >= 0)
    return runs_right ? std::pair(highest + 1, lowest) : std::pair(lowest, highest + 1);
  const Probes probes = probes_of(edge[0].span);
  const double y = (probes[0] + probes[1] + probes[2]).imag() / 3;
  const int band =
      static_cast<int>(std::lower_bound(heights.begin(), heights.end(), y) - heights.begin());
  return {band, band};
}

// The border takes the stroke of a region that it bounds, so that hidden outlines do not cut it.
Border border_along(const Overlay::Edge& edge, Label left, Label right) {
  const auto shows = [&](const Overlay::Member& member) {
    const int region = member.span.stroke->region;
    return region < 0 || region == left.region || region == right.region;
  };
  auto member = std::find_if(edge.begin(), edge.end(), shows);
  if (member == edge.end()) member = edge.begin();
  return member->forward ? Border{member->span, left, right} : Border{member->span, right, left};
}

// Removes the nodes at which only hidden edges met a border.
std::vector<Border> joined_end_to_end(std::vector<Border> borders, std::size_t nodes) {
  std::vector<int> degrees(nodes);
  for (const Border& border : borders) {
    ++degrees[border.span.from];
    ++degrees[border.span.to];
  }
  const auto continues = [&](const Border& a, const Border& b) {
    return a.span.stroke == b.span.stroke && a.span.to == b.span.from && degrees[a.span.to] == 2;
  };
  std::sort(borders.begin(), borders.end(), [](const Border& a, const Border& b) {
    return std::pair(a.span.stroke, a.span.start) < std::pair(b.span.stroke, b.span.start);
  });

  std::vector<Border> joined;
  std::size_t first = 0;  // on the present stroke
  for (std::size_t i = 0; i < borders.size(); ++i) {
    const Span& span = borders[i].span;
    if (joined.size() > first && continues(joined.back(), borders[i])) {
      joined.back().span.to = span.to;
      joined.back().span.end = span.end;
    } else {
      joined.push_back(borders[i]);
    }
    if (i + 1 < borders.size() && borders[i + 1].span.stroke == span.stroke) continue;
    if (joined.size() > first + 1 && continues(joined.back(), joined[first])) {
      joined[first].span.from = joined.back().span.from;
      joined[first].span.start = joined.back().span.start - span.stroke->period();
      joined.pop_back();
    }
    first = joined.size();
  }
  return joined;
}

}  // namespace

std::vector<Border> visible_borders(const Drawing& drawing, const Overlay& overlay,
                                    double tolerance) {
  const std::vector<Cover> covers = covers_of_edges(drawing, overlay, tolerance);
  const std::vector<RegionSet> containers =
      containers_of_regions(static_cast<int>(drawing.request.curves.size()), covers);
  const auto label = [&](const RegionSet& cover, int band) {
    const int region = winner(cover, containers);
    return Label{region, region < 0 || drawing.request.keeps_bands ? band : -1};
  };

  std::vector<Border> borders;
  for (std::size_t i = 0; i < overlay.edges.size(); ++i) {
    checkpoint();
    const Overlay::Edge& edge = overlay.edges[i];
    const auto [left_band, right_band] = bands_beside(edge, drawing.request.heights);
    const Label left = label(covers[i].left, left_band);
    const Label right = label(covers[i].right, right_band);
    // A mirror cuts through the regions, so their outlines may run along it or lie behind it.
    const auto side = std::find_if(edge.begin(), edge.end(),
                                   [](auto& member) { return member.span.stroke->is_side(); });
    if (side != edge.end()) {
      borders.push_back({side->span, side->forward ? left : right, Label{}});
    } else if (left != right && drawing.box.holds(Bounds::of(probes_of(edge[0].span)[0]))) {
      borders.push_back(border_along(edge, left, right));
    }
  }
  return joined_end_to_end(std::move(borders), overlay.nodes.size());
}

}  // namespace gw::mesh
