#include "mesh/drawing.hpp"

#include <algorithm>

#include "mesh/failures.hpp"

namespace gw::mesh {
namespace {

void check_request(const MeshRequest& request) {
  if (request.curves.empty()) throw InputError("a mesh needs at least one region");
  if (request.curves.size() > limit::kRegions) {
    throw InputError("a mesh is limited to " + to_text(limit::kRegions) + " regions");
  }
  const auto are_known = [&](const std::vector<int>& media) {
    return std::all_of(media.begin(), media.end(), [&](int medium) {
      return medium >= 0 && medium < static_cast<int>(request.sizes.size());
    });
  };
  if (request.region_media.size() != request.curves.size() || !are_known(request.region_media) ||
      request.band_media.size() != request.heights.size() + 1 || !are_known(request.band_media)) {
    throw InputError("each region and each band of a mesh needs a medium with sizes");
  }
  const auto& heights = request.heights;
  if (!std::all_of(heights.begin(), heights.end(), [](double y) { return std::isfinite(y); }) ||
      !std::is_sorted(heights.begin(), heights.end())) {
    throw InputError("the heights of the layers must be finite and rising");
  }
  for (const MeshSizes& sizes : request.sizes) {
    if (!sizes.is_wall && !(sizes.inside > 0 && sizes.on_interface > 0)) {
      throw InputError("the sizes of a mesh must be positive");
    }
  }
}

// Refuses at once what would take long to refuse later.
void check_detail(const MeshRequest& request) {
  // Derived: an edge follows about two periods of a harmonic, and brings about ten triangles. A
  // harmonic below the threshold need not be followed.
  constexpr int kMostHarmonic = kMostTriangles / 5;
  constexpr double kWeakestHarmonic = 1e-9;
  std::size_t lines = request.heights.size();
  for (const Curve& curve : request.curves) {
    lines += curve.pieces().size();
    if (curve.bandwidth(kWeakestHarmonic) > kMostHarmonic) refuse_size(kTooRough);
  }
  if (lines > kMostTriangles) refuse_size("there are too many corners and layers");
}

}  // namespace

Drawing::Drawing(const MeshRequest& asked) : request(asked) {
  // Arbitrary: far from the tolerances within which points are joined.
  constexpr double kLeastClearance = 1e-6, kMostRoundOff = 1e-10;
  check_request(request);
  check_detail(request);

  Bounds content;
  for (const Curve& curve : request.curves) {
    const std::size_t first = strokes.size();
    if (curve.is_smooth()) strokes.emplace_back(curve);
    for (const Piece& piece : curve.pieces()) {
      if (piece.start != piece.end) strokes.emplace_back(piece);
    }
    Bounds bounds;
    for (std::size_t i = first; i < strokes.size(); ++i) {
      strokes[i].region = static_cast<int>(region_bounds.size());
      bounds.add(strokes[i].bounds());
    }
    region_bounds.push_back(bounds);
    content.add(bounds);
  }
  for (double y : request.heights) content.add(Complex(content.left, y));

  size = content.extent();
  box = content.widened(request.clearance);
  round_off = kEpsilon * std::max({-box.left, box.right, -box.bottom, box.top});
  if (!(request.clearance >= kLeastClearance * size && std::isfinite(request.clearance))) {
    throw InputError("the clearance of a mesh must be finite, and not tiny beside the regions");
  }
  if (!(round_off < kMostRoundOff * size)) {
    throw InputError("the regions are too small beside their distance from the origin or the box");
  }

  if (request.is_mirrored[0]) box.left = 0;
  if (request.is_mirrored[1]) box.bottom = 0;
  for (std::size_t i = 0; i < request.heights.size(); ++i) {
    strokes.emplace_back(Piece{{box.left, request.heights[i]}, {box.right, request.heights[i]}});
    strokes.back().height = static_cast<int>(i);
  }
  const Complex corners[] = {
      {box.left, box.bottom}, {box.right, box.bottom}, {box.right, box.top}, {box.left, box.top}};
  for (int i = 0; i < 4; ++i) strokes.emplace_back(Piece{corners[i], corners[(i + 1) % 4]});
}

}  // namespace gw::mesh
