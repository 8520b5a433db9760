// A coarse triangulation of a box that holds every region, with exact curves.
#pragma once

#include <array>
#include <map>
#include <utility>
#include <vector>

#include "geometry/curve.hpp"

namespace gw {

// How long the edges may be in one medium.
struct MeshSizes {
  double inside, on_interface;  // either may be infinite
  bool is_wall = false;         // it holds no field, so its triangles only have to fill it
};

// A triangle that holds the point must have no edge longer than the size.
struct FineSpot {
  Complex point;
  double size;
};

// Regions lie on horizontal bands. They may touch and overlap: one that lies wholly inside another
// wins, and otherwise the later one does. Equal media have the same number.
struct MeshRequest {
  std::vector<Curve> curves;
  std::vector<int> region_media;
  std::vector<double> heights;   // between the bands, rising
  std::vector<int> band_media;   // from the lowest band, one more than the heights
  std::vector<MeshSizes> sizes;  // of each medium
  double clearance;              // from the regions and the heights to the sides of the box
  std::vector<FineSpot> fine_spots{};
  bool keeps_bands = false;  // the heights are edges of the mesh inside the regions too
  // Whether the regions are their own images in x = 0, and in y = 0. The box then starts there.
  std::array<bool, 2> is_mirrored{};
};

// A curved edge from the vertex a to the vertex b is (1 - s) a + s b + s (1 - s) P(2 s - 1), for s
// from 0 to 1. This is the Chebyshev series of P.
using Bulge = std::vector<Complex>;

// A vertex at which the media form anything but one smooth interface.
struct Junction {
  struct Sector {
    double angle;  // between the tangents that bound it
    int medium;
  };
  int vertex;
  std::vector<Sector> sectors;  // all round, mirrors too; neighbours have different media
};

struct CoarseMesh {
  struct Triangle {
    std::array<int, 3> vertices;  // anticlockwise; at most one is a junction, unless it is a wall's
    int region;                   // the one that wins there, or -1
    int band;  // the one that it lies in, if it has no region or the bands are kept
  };
  std::vector<Complex> vertices;
  std::vector<Triangle> triangles;
  std::map<std::pair<int, int>, Bulge> bulges;  // by (a, b), with a < b
  std::vector<Junction> junctions;
  // The vertices on each side of the box with its corners, by rising y or x. Those of one side have
  // exactly the same x or y.
  std::vector<int> left, right, bottom, top;
  std::array<bool, 2> is_mirrored{};  // whether the left side is a mirror, and the bottom
};

// Throws an InputError, soon, where the mesh would be past the limits.
CoarseMesh triangulate(const MeshRequest& request);

}  // namespace gw
