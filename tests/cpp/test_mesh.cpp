// The coarse mesh, against closed forms and against the shapes themselves.
#include <algorithm>
#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "harness.hpp"
#include "mesh/coarse_mesh.hpp"

namespace {

using gw::CoarseMesh;
using gw::Complex;
using gw::Curve;
using gw::kInfinity;
using gw::kPi;
using gw::MeshRequest;

constexpr int kWall = 5;  // the medium that is a wall

Curve circle(Complex centre, double radius) { return Curve::fourier({{0, centre}, {1, radius}}); }

Curve ellipse(Complex centre, double a, double b) {
  return Curve::fourier({{-1, (a - b) / 2}, {0, centre}, {1, (a + b) / 2}});
}

Curve rectangle(double left, double bottom, double right, double top, double radius = 0) {
  return Curve::polygon({{left, bottom}, {right, bottom}, {right, top}, {left, top}}, radius);
}

// Bands take the media 0 and 1 in turn, and regions 2, 3 and 4.
MeshRequest request_for(std::vector<Curve> curves, std::vector<double> heights = {},
                        double clearance = 1) {
  MeshRequest request{std::move(curves), {}, std::move(heights), {}, {}, clearance};
  for (std::size_t i = 0; i < request.curves.size(); ++i) request.region_media.push_back(2 + i % 3);
  for (std::size_t i = 0; i <= request.heights.size(); ++i) request.band_media.push_back(i % 2);
  request.sizes.assign(kWall + 1, {kInfinity, kInfinity});
  request.sizes[kWall].is_wall = true;
  return request;
}

int medium_of(const MeshRequest& request, const CoarseMesh::Triangle& triangle) {
  return triangle.region >= 0 ? request.region_media[triangle.region]
                              : request.band_media[triangle.band];
}

struct Mapped {
  Complex point;
  double jacobian;
};

Mapped map_point(const CoarseMesh& mesh, const CoarseMesh::Triangle& triangle, double u, double v) {
  const double l[] = {1 - u - v, u, v};
  const Complex origin = mesh.vertices[triangle.vertices[0]];
  Complex point = origin, partials[3];
  for (int i = 0; i < 3; ++i) {
    partials[i] = mesh.vertices[triangle.vertices[i]] - origin;
    point += l[i] * partials[i];
  }
  for (int i = 0; i < 3; ++i) {
    int a = i, b = (i + 1) % 3;
    if (triangle.vertices[a] > triangle.vertices[b]) std::swap(a, b);
    const auto bulge = mesh.bulges.find({triangle.vertices[a], triangle.vertices[b]});
    if (bulge == mesh.bulges.end()) continue;
    const double x = l[b] - l[a];
    double first = 1, first_before = x, second = 0, second_before = -1;  // T(k) and U(k - 1)
    double k = 0;
    Complex value = 0, slope = 0;
    for (Complex term : bulge->second) {
      value += term * first;
      slope += term * (k++ * second);
      first_before = std::exchange(first, 2 * x * first - first_before);
      second_before = std::exchange(second, 2 * x * second - second_before);
    }
    point += l[a] * l[b] * value;
    partials[a] += l[b] * (value - l[a] * slope);
    partials[b] += l[a] * (value + l[b] * slope);
  }
  return {point, gw::cross(partials[1] - partials[0], partials[2] - partials[0])};
}

double area_of(const CoarseMesh& mesh, int region) {
  std::vector<double> nodes, weights;  // Gauss and Legendre's, from 0 to 1
  constexpr int kNodes = 14;
  for (int i = 0; i < kNodes; ++i) {
    double x = std::cos(kPi * (i + 0.75) / (kNodes + 0.5)), slope = 0;
    for (int step = 0; step < 6; ++step) {
      double p = 1, before = 0;
      for (int n = 1; n <= kNodes; ++n) {
        before = std::exchange(p, ((2 * n - 1) * x * p - (n - 1) * before) / n);
      }
      slope = kNodes * (x * p - before) / (x * x - 1);
      x -= p / slope;
    }
    nodes.push_back((1 + x) / 2);
    weights.push_back(1 / ((1 - x * x) * slope * slope));
  }
  double area = 0;
  for (const auto& triangle : mesh.triangles) {
    if (triangle.region != region) continue;
    for (int i = 0; i < kNodes; ++i) {
      for (int j = 0; j < kNodes; ++j) {
        area += weights[i] * weights[j] * (1 - nodes[i]) *
                map_point(mesh, triangle, nodes[i], nodes[j] * (1 - nodes[i])).jacobian;
      }
    }
  }
  return area;
}

// The least and the greatest angle between chords outside walls, in degrees.
std::pair<double, double> angle_range(const MeshRequest& request, const CoarseMesh& mesh) {
  double least = 180, most = 0;
  for (const auto& triangle : mesh.triangles) {
    if (medium_of(request, triangle) == kWall) continue;
    const auto corner = [&](int i) { return mesh.vertices[triangle.vertices[i % 3]]; };
    for (int i = 0; i < 3; ++i) {
      const double angle = std::arg((corner(i + 2) - corner(i)) / (corner(i + 1) - corner(i)));
      least = std::min(least, angle * 180 / kPi);
      most = std::max(most, angle * 180 / kPi);
    }
  }
  return {least, most};
}

void check_conformity(const MeshRequest& request, const CoarseMesh& mesh) {
  std::map<std::pair<int, int>, int> media;  // to the left of each edge
  for (const auto& triangle : mesh.triangles) {
    const auto [a, b, c] = triangle.vertices;
    CHECK(gw::cross(mesh.vertices[b] - mesh.vertices[a], mesh.vertices[c] - mesh.vertices[a]) > 0);
    for (const auto& edge : {std::pair(a, b), std::pair(b, c), std::pair(c, a)}) {
      CHECK(media.emplace(edge, medium_of(request, triangle)).second);
    }
  }
  std::set<std::pair<int, int>> rim;
  for (const auto* side : {&mesh.left, &mesh.right, &mesh.bottom, &mesh.top}) {
    for (std::size_t i = 1; i < side->size(); ++i) {
      const Complex step = mesh.vertices[(*side)[i]] - mesh.vertices[(*side)[i - 1]];
      const bool is_upright = side == &mesh.left || side == &mesh.right;
      CHECK(is_upright ? step.real() == 0 && step.imag() > 0 : step.imag() == 0 && step.real() > 0);
      rim.insert(std::minmax((*side)[i - 1], (*side)[i]));
    }
  }
  for (const auto& [edge, medium] : media) {
    const auto other = media.find({edge.second, edge.first});
    CHECK((other == media.end()) == (rim.count(std::minmax(edge.first, edge.second)) == 1));
    if (medium == kWall) continue;
    double longest = request.sizes[medium].inside;
    if (other != media.end() && other->second != medium) {
      longest = std::min(longest, request.sizes[medium].on_interface);
    }
    CHECK(std::abs(mesh.vertices[edge.first] - mesh.vertices[edge.second]) < 1.01 * longest);
  }
  const std::size_t edges = (media.size() + rim.size()) / 2;
  CHECK(mesh.vertices.size() + mesh.triangles.size() == edges + 1);
  for (const auto& [edge, bulge] : mesh.bulges) {
    CHECK(edge.first < edge.second && media.count(edge) == 1 && bulge.size() <= 24);
  }
}

void check_junctions(const MeshRequest& request, const CoarseMesh& mesh) {
  std::vector<int> is_junction(mesh.vertices.size());
  for (const auto& [vertex, sectors] : mesh.junctions) {
    is_junction[vertex] = 1;
    double sum = 0;
    for (std::size_t i = 0; i < sectors.size(); ++i) {
      CHECK(sectors[i].angle >= 0 && sectors[i].medium != sectors[(i + 1) % sectors.size()].medium);
      sum += sectors[i].angle;
    }
    CHECK_NEAR(sum, 2 * kPi, 1e-3);
  }
  for (const auto& triangle : mesh.triangles) {
    const auto [a, b, c] = triangle.vertices;
    CHECK(medium_of(request, triangle) == kWall ||
          is_junction[a] + is_junction[b] + is_junction[c] <= 1);
  }
}

void check_jacobians(const MeshRequest& request, const CoarseMesh& mesh) {
  constexpr int kRows = 4;
  std::set<int> cusps;  // those within one medium are no junctions, and show by their Jacobian
  for (const auto& [vertex, sectors] : mesh.junctions) {
    for (const auto& sector : sectors) {
      if (sector.angle < 1e-4) cusps.insert(vertex);
    }
  }
  for (const auto& triangle : mesh.triangles) {
    if (medium_of(request, triangle) == kWall) continue;
    double least = kInfinity, most = 0, least_corner = kInfinity;
    for (int i = 0; i <= kRows; ++i) {
      for (int j = 0; i + j <= kRows; ++j) {
        const double jacobian = map_point(mesh, triangle, 1. * i / kRows, 1. * j / kRows).jacobian;
        double& bound = i == kRows || j == kRows || i + j == 0 ? least_corner : least;
        bound = std::min(bound, jacobian);
        most = std::max(most, jacobian);
      }
    }
    CHECK(least > 0);
    const auto [a, b, c] = triangle.vertices;
    const bool has_cusp = std::abs(least_corner) < 0.02 * most ||
                          cusps.count(a) + cusps.count(b) + cusps.count(c) > 0;
    CHECK(has_cusp || most < 4.2 * std::min(least, least_corner));
  }
}

CoarseMesh checked_mesh(const MeshRequest& request) {
  const CoarseMesh mesh = gw::triangulate(request);
  check_conformity(request, mesh);
  check_junctions(request, mesh);
  check_jacobians(request, mesh);
  return mesh;
}

// Whether one curve lies within the other, to judge by points along it.
bool lies_within(const Curve& inner, const Curve& outer) {
  constexpr int kPoints = 240;
  for (int i = 0; i < kPoints; ++i) {
    if (outer.foot(inner.at(2 * kPi * i / kPoints).position).distance > 1e-10) return false;
  }
  return true;
}

void check_labels(const MeshRequest& request, const CoarseMesh& mesh) {
  const std::vector<Curve>& curves = request.curves;
  std::map<std::pair<int, int>, bool> known;
  const auto is_nested = [&](int a, int b) {
    if (!known.count({a, b})) {
      known[{a, b}] = lies_within(curves[a], curves[b]) && !lies_within(curves[b], curves[a]);
    }
    return known[{a, b}];
  };
  for (const auto& triangle : mesh.triangles) {
    if (medium_of(request, triangle) == kWall) continue;
    const Complex point = map_point(mesh, triangle, 0.31, 0.36).point;
    int region = -1, band = 0;
    for (int i = static_cast<int>(curves.size()) - 1; i >= 0; --i) {
      if (curves[i].foot(point).distance < 0 && (region < 0 || is_nested(i, region))) region = i;
    }
    for (double height : request.heights) band += point.imag() > height;
    CHECK(triangle.region == region && (region >= 0 || triangle.band == band));
  }
}

// The sectors at a point as "medium:degrees", from the least medium on.
std::string sectors_at(const CoarseMesh& mesh, Complex point) {
  for (const auto& [vertex, sectors] : mesh.junctions) {
    if (std::abs(mesh.vertices[vertex] - point) > 1e-9) continue;
    std::string least;
    for (std::size_t first = 0; first < sectors.size(); ++first) {
      std::string text;
      for (std::size_t i = 0; i < sectors.size(); ++i) {
        const auto& [angle, medium] = sectors[(first + i) % sectors.size()];
        text += (i ? " " : "") + std::to_string(medium) + ":" + gw::to_text(angle * 180 / kPi);
      }
      if (first == 0 || text < least) least = text;
    }
    return least;
  }
  return "none";
}

std::string refusal(const MeshRequest& request) {
  try {
    gw::triangulate(request);
  } catch (const gw::InputError& error) {
    return error.what();
  }
  return "";
}

// Shapes on a coarse grid, so that they often touch and coincide. Each is then moved by `jitter`.
MeshRequest random_request(std::uint64_t seed, double jitter, double scale = 1) {
  const auto below = [&seed](int count) {
    seed = seed * 6364136223846793005u + 1442695040888963407u;
    return static_cast<int>((seed >> 33) % count);
  };
  const auto shake = [&] { return jitter * (below(2001) - 1000) / 1000; };
  std::vector<Curve> curves;
  for (int count = 1 + below(5); count > 0; --count) {
    const double x = below(5), y = below(5), a = 1 + below(3), b = 1 + below(3);
    const Curve shapes[] = {
        rectangle(x, y, x + a, y + b),
        rectangle(x, y, x + 2 * a, y + 2 * b, 1),
        circle({x, y}, a),
        circle({x, y}, a / 2),
        ellipse({x, y}, a, b),
        Curve::polygon({{x, y}, {x + a, y + below(2)}, {x - below(3), y + b}}, 0),
        Curve::fourier({{-2, 0.2 * a}, {0, {x, y}}, {1, 0.8 * a}})};
    const Curve& shape = shapes[below(7)];
    const Complex factor{1 + shake(), shake()}, shift{shake(), shake()};
    curves.push_back(shape.mapped(scale * factor, scale * shift));
  }
  std::vector<double> heights;
  for (int y = 0; y < 5; ++y) {
    if (below(4) == 0) heights.push_back(scale * (y + shake()));
  }
  MeshRequest request = request_for(curves, heights, scale * (1 + below(3)));
  for (int& medium : request.region_media) medium = below(kWall + 1);
  if (below(2) == 0) request.sizes[below(kWall)] = {2 * scale, scale};
  return request;
}

}  // namespace

TEST(a_strip_on_a_substrate_takes_few_triangles) {
  const MeshRequest request = request_for({rectangle(-0.25, 0, 0.25, 0.22)}, {0}, 0.5);
  const CoarseMesh mesh = checked_mesh(request);
  CHECK(mesh.triangles.size() <= 54 && angle_range(request, mesh).first > 20);
  CHECK(mesh.left.size() <= 4 && mesh.top.size() <= 3 && mesh.bulges.empty());
  CHECK_NEAR(mesh.vertices[mesh.left[0]], Complex(-0.75, -0.5), 1e-15);
  CHECK_NEAR(mesh.vertices[mesh.right.back()], Complex(0.75, 0.72), 1e-15);
  CHECK_NEAR(area_of(mesh, 0), 0.11, 1e-14);
  CHECK(mesh.junctions.size() == 4);
  CHECK(sectors_at(mesh, 0.25) == "0:180 1:90 2:90");
}

TEST(a_rib_has_junctions_at_its_feet_and_none_below) {
  MeshRequest request = request_for({rectangle(-1, 0, 1, 1)}, {0, 0.4});
  request.band_media = {0, 2, 1};
  const CoarseMesh mesh = checked_mesh(request);
  CHECK(mesh.junctions.size() == 4);
  for (double x : {-1, 1}) {
    CHECK(sectors_at(mesh, {x, 0.4}) == "1:90 2:270");
    CHECK(sectors_at(mesh, {x, 1}) == "1:270 2:90");
  }
  CHECK_NEAR(area_of(mesh, 0), 2, 1e-13);
}

TEST(a_coaxial_line_has_no_junction_and_exact_circles) {
  MeshRequest request = request_for({circle(0, 1), circle(0, 2.3)});
  request.band_media[0] = request.region_media[0] = kWall;
  const CoarseMesh mesh = checked_mesh(request);
  CHECK(mesh.junctions.empty() && mesh.bulges.size() == 24 && mesh.top.size() == 2);
  CHECK_NEAR(area_of(mesh, 1), kPi * (2.3 * 2.3 - 1), 1e-12);
  for (const auto& triangle : mesh.triangles) {
    if (!mesh.bulges.count(std::minmax(triangle.vertices[0], triangle.vertices[1]))) continue;
    const double radius = std::abs(map_point(mesh, triangle, 0.3, 0).point);
    CHECK_NEAR(radius, radius < 2 ? 1 : 2.3, 1e-13);
  }
}

TEST(a_hollow_tube_has_junctions_at_its_corners) {
  MeshRequest request = request_for({rectangle(0, 0, 2.25, 1)});
  request.band_media[0] = kWall;
  const CoarseMesh mesh = checked_mesh(request);
  CHECK(mesh.junctions.size() == 4 && mesh.triangles.size() <= 26);
  CHECK(sectors_at(mesh, 0) == "2:90 5:270");
}

TEST(the_later_of_two_circles_takes_their_lens) {
  const MeshRequest request = request_for({circle(0, 1), circle(1, 1)});
  const CoarseMesh mesh = checked_mesh(request);
  CHECK_NEAR(area_of(mesh, 0), kPi - (2 * kPi / 3 - std::sqrt(3.) / 2), 1e-12);
  CHECK_NEAR(area_of(mesh, 1), kPi, 1e-12);
  CHECK(mesh.junctions.size() == 2 && angle_range(request, mesh).first > 20);
  CHECK(sectors_at(mesh, std::polar(1., kPi / 3)) == "0:120 2:60 3:180");
}

TEST(an_inner_region_wins_even_if_it_touches) {
  const CoarseMesh mesh = checked_mesh(request_for({circle(1, 1), circle(0, 2)}));
  CHECK_NEAR(area_of(mesh, 0), kPi, 1e-12);
  CHECK_NEAR(area_of(mesh, 1), 3 * kPi, 1e-12);
  CHECK(sectors_at(mesh, 2) == "0:180 3:0 2:180 3:0");
}

TEST(the_later_of_two_identical_regions_wins) {
  const Curve oval = ellipse(0, 2, 1);
  const CoarseMesh mesh = checked_mesh(request_for({oval, oval.mapped(-1, 1e-13)}));
  CHECK(area_of(mesh, 0) == 0 && mesh.junctions.empty());
  CHECK_NEAR(area_of(mesh, 1), 2 * kPi, 1e-12);
}

TEST(a_resting_circle_makes_two_cusps) {
  for (double lift : {0., 1e-12, -1e-12}) {
    const CoarseMesh mesh = checked_mesh(request_for({circle({0, 1 + lift}, 1)}, {0}));
    CHECK(mesh.junctions.size() == 1 && mesh.triangles.size() < 80);
    CHECK(sectors_at(mesh, 0) == "0:180 1:0 2:180 1:0");
    CHECK_NEAR(area_of(mesh, 0), kPi, 1e-11);
  }
}

TEST(a_line_and_an_arc_meet_in_a_junction) {
  const CoarseMesh mesh = checked_mesh(request_for({rectangle(0, 0, 3, 1, 0.5)}));
  CHECK(mesh.junctions.size() == 4);
  CHECK(sectors_at(mesh, 0.5) == "0:180 2:180");
  CHECK_NEAR(area_of(mesh, 0), 2 + kPi / 4, 1e-12);
}

TEST(regions_of_one_medium_keep_their_border_but_make_no_junction) {
  MeshRequest request = request_for({rectangle(0, 0, 1, 1), rectangle(1, 0, 3, 1)});
  request.region_media = {2, 2};
  request.sizes[2] = {0.7, 0.3};
  const CoarseMesh mesh = checked_mesh(request);
  CHECK(mesh.junctions.size() == 4);
  CHECK_NEAR(area_of(mesh, 0), 1, 1e-13);
  CHECK_NEAR(area_of(mesh, 1), 2, 1e-13);
}

TEST(narrow_gaps_and_films_are_kept_with_thin_triangles) {
  const MeshRequest gap = request_for({rectangle(0, 0, 1, 1), rectangle(1 + 1e-6, 0.1, 2, 1.2)});
  const MeshRequest film = request_for({circle({0, 2}, 1)}, {0, 1e-6});
  const MeshRequest near_miss = request_for({circle(0, 1), circle(2 + 1e-6, 1)});
  const MeshRequest sliver = request_for({Curve::polygon({0, 1, {0.8, 1e-5}}, 0)});
  for (const MeshRequest& request : {gap, film, near_miss, sliver}) {
    const CoarseMesh mesh = checked_mesh(request);
    check_labels(request, mesh);
    CHECK(mesh.triangles.size() < 1200 && angle_range(request, mesh).second < 145);
  }
  CHECK(gw::triangulate(near_miss).junctions.empty());
  CHECK(gw::triangulate(film).triangles.size() < 80);
}

TEST(a_thin_coating_takes_few_triangles) {
  const MeshRequest request = request_for({circle(0, 1), circle(0, 1.001)});
  const CoarseMesh mesh = checked_mesh(request);
  CHECK(mesh.triangles.size() < 150 && mesh.junctions.empty());
  CHECK_NEAR(area_of(mesh, 1), kPi * (1.001 * 1.001 - 1), 1e-13);
}

TEST(osculating_curves_are_meshed) {
  const CoarseMesh mesh = checked_mesh(request_for({ellipse(0, 2, 1), circle(1.5, 0.5)}));
  CHECK_NEAR(area_of(mesh, 0), 2 * kPi - kPi / 4, 1e-9);
}

TEST(features_as_small_as_the_joining_distance_are_meshed) {
  checked_mesh(random_request(54, 1e-8));
}

TEST(junctions_may_face_each_other_across_a_wedge) {
  for (int seed : {1497, 4754}) checked_mesh(random_request(seed, 0));
}

TEST(a_rippled_outline_keeps_its_area) {
  const Curve rippled = Curve::fourier({{1, 1}, {13, 0.02}, {-40, 1e-4}});
  const CoarseMesh mesh = checked_mesh(request_for({rippled}, {0.3}));
  CHECK_NEAR(area_of(mesh, 0), kPi * (1 + 13 * 4e-4 - 40 * 1e-8), 1e-12);
}

TEST(foolish_and_oversized_requests_are_refused) {
  CHECK(refusal(request_for({}, {0})).find("at least one region") != std::string::npos);
  CHECK(refusal(request_for({circle(0, 1)}, {1, 0})).find("rising") != std::string::npos);
  CHECK(refusal(request_for({circle(0, 1)}, {}, 0)).find("clearance") != std::string::npos);
  const Curve bow_tie = Curve::polygon({0, {2, 1}, 2, {0, 2}}, 0);
  CHECK(refusal(request_for({bow_tie})).find("crosses itself") != std::string::npos);
  MeshRequest fine = request_for({rectangle(0, 0, 1, 1)});
  fine.sizes[2].inside = 1e-9;
  CHECK(refusal(fine).find("too large") != std::string::npos);
}

TEST(random_overlays_agree_with_their_shapes) {
  for (int seed = 0; seed < 6; ++seed) {
    const MeshRequest request = random_request(seed, seed % 2 ? 1e-13 : 0);
    check_labels(request, checked_mesh(request));
  }
}

TEST(similar_requests_have_the_same_triangles) {
  for (int seed = 100; seed < 104; ++seed) {
    const CoarseMesh mesh = gw::triangulate(random_request(seed, 0));
    const CoarseMesh scaled = gw::triangulate(random_request(seed, 0, 4.0536));
    CHECK(mesh.triangles.size() == scaled.triangles.size());
    for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
      CHECK(mesh.triangles[i].vertices == scaled.triangles[i].vertices);
    }
  }
}
