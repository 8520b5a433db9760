#include "methods/fem/space.hpp"

#include <algorithm>
#include <numeric>
#include <set>
#include <tuple>

namespace gw::fem {
namespace {

class DisjointSets {
 public:
  explicit DisjointSets(int count) : parents_(count) {
    std::iota(parents_.begin(), parents_.end(), 0);
  }
  int find(int item) {
    while (parents_[item] != item) item = parents_[item] = parents_[parents_[item]];
    return item;
  }
  bool unite(int a, int b) {
    a = find(a), b = find(b);
    parents_[std::max(a, b)] = std::min(a, b);
    return a != b;
  }

 private:
  std::vector<int> parents_;
};

constexpr int kNone = -1;

struct Vertex {
  int axial = kNone, potential = kNone, own_potential = kNone;
};

struct Edge {
  std::vector<int> elements;
  int order = kHighestOrder;
  double length = 0, breadth = kInfinity;  // the latter of the thinnest element beside it
  bool is_between_rectangles = true, is_fixed = false, is_on_metal = false, is_in_tree = false;
  bool spans_skin = false;  // it is in a meshed metal, and longer than the skin depth
  int whitney = kNone, first_axial = kNone, first_transverse = kNone;

  // Along a thin rectangle a gradient is nearly all across it, and a field along it would lose
  // (length / breadth)^2 of its precision. Without the gradients, a static field loses 1 /
  // length^2.
  bool has_gradients() const { return !is_between_rectangles || length * length <= breadth; }
};

// Numbers the unknowns of each role apart. The lowest order follows the tree-cotree split: vertex
// gradients stand in for Whitney's functions on a spanning tree of the edges.
class Numbering {
 public:
  Numbering(const ElementMesh& mesh, const std::vector<Filling>& fillings, ElectricMirrors electric)
      : mesh_(mesh), fillings_(fillings), vertices_(mesh.vertex_count) {
    collect_edges();
    mark_walls(electric);
    number_vertices();
    for (auto& [ends, edge] : edges) {
      if (edge.is_fixed) continue;
      if (!edge.is_in_tree) edge.whitney = take(Role::kCirculating, 1);
      edge.first_axial = take(Role::kAxial, edge.order - 1);
      edge.first_transverse =
          take(edge.has_gradients() ? Role::kGradient : Role::kCirculating, edge.order - 1);
    }
  }

  struct Numbered {
    ShapeFunction function;
    int number;  // among those of its role
  };

  std::vector<Numbered> number_element(const Element& element) {
    std::vector<Numbered> list;
    const auto add = [&](Role role, Shape shape, int number) {
      if (number != kNone) list.push_back({{role, shape}, number});
    };
    for (int corner = 0; corner < element.sides(); ++corner) {
      const Vertex& vertex = vertices_[element.vertices[corner]];
      const Shape shape = vertex_shape(element, corner);
      add(Role::kAxial, shape, vertex.axial);
      add(Role::kGradient, shape, vertex.own_potential);
      if (vertex.potential != kNone && !fillings_[element.part].is_metal()) {
        list.push_back({{Role::kGradient, shape, true}, vertex.potential});
      }
    }
    for (int side = 0; side < element.sides(); ++side) {
      const Edge& edge = edges.at(key_of(element, side));
      add(Role::kCirculating, side_vector(element, side, 1), edge.whitney);
      for (int degree = 2; degree <= edge.order && !edge.is_fixed; ++degree) {
        const Shape shape = side_shape(element, side, degree);
        add(Role::kAxial, shape, edge.first_axial + degree - 2);
        edge.has_gradients() ? add(Role::kGradient, shape, edge.first_transverse + degree - 2)
                             : add(Role::kCirculating, side_vector(element, side, degree),
                                   edge.first_transverse + degree - 2);
      }
    }
    for (const Shape& shape : inner_shapes(element)) {
      for (Role role : {Role::kAxial, Role::kGradient}) add(role, shape, take(role, 1));
    }
    const MapPoint map = mesh_.at(element, 0);
    for (const Shape& shape : inner_vectors(element, modulus(map.along_x) > modulus(map.along_y))) {
      add(Role::kCirculating, shape, take(Role::kCirculating, 1));
    }
    const auto rank = [](const Numbered& entry) {
      return modulo(static_cast<int>(entry.function.role) - 1, 3);
    };
    std::stable_sort(list.begin(), list.end(), [&](auto& a, auto& b) { return rank(a) < rank(b); });
    return list;
  }

  std::map<VertexPair, Edge> edges;
  std::array<int, 3> counts{};

 private:
  static VertexPair key_of(const Element& element, int side) {
    const auto [a, b] = element.ends(side);
    return edge_key(element.vertices[a], element.vertices[b]);
  }

  int take(Role role, int count) { return (counts[static_cast<int>(role)] += count) - count; }

  void collect_edges() {
    for (std::size_t index = 0; index < mesh_.elements.size(); ++index) {
      const Element& element = mesh_.elements[index];
      const MapPoint map = mesh_.at(element, Complex(1, 1) / 3.);
      const Filling& filling = fillings_[element.part];
      const bool is_metal = filling.is_metal();
      for (int side = 0; side < element.sides(); ++side) {
        const auto [a, b] = element.ends(side);
        Edge& edge = edges[key_of(element, side)];
        edge.elements.push_back(static_cast<int>(index));
        edge.order = std::min(edge.order, element.order_along(side));
        edge.length = modulus(map.push(element.corner(b) - element.corner(a)));
        edge.breadth = std::min(edge.breadth, std::abs(map.jacobian()) / edge.length);
        edge.is_between_rectangles &= element.is_rectangle;
        edge.is_on_metal |= is_metal;
        edge.spans_skin |= is_metal && edge.length * modulus(filling.skin_wavenumber()) > 1;
      }
    }
  }

  void mark_walls(ElectricMirrors electric) {
    for (auto& [ends, edge] : edges) {
      const auto wall = mesh_.walls.find(ends);
      if (wall == mesh_.walls.end()) continue;
      const int part = wall->second;
      edge.is_fixed = part >= 0 ? fillings_[part].kind == Filling::Kind::kElectricWall
                                : part == kFarWall || electric[part == mirror_wall(1)];
      edge.is_on_metal |= edge.is_fixed || (part >= 0 && fillings_[part].is_metal());
    }
  }

  // A conductor has one potential, or else the metal's huge terms would have to cancel. Its
  // vertices have their own on top of that only where they are closer than a skin depth: along a
  // longer edge Whitney's function loses no digits, and their gradients would. Each piece of the
  // mesh has one potential that is 0.
  void number_vertices() {
    const int count = mesh_.vertex_count;
    enum Rank { kOnPerfectWall, kInBulkMetal, kOnMetal, kFree, kUnused };
    std::vector<Rank> ranks(count, kUnused);
    DisjointSets tied(count), conductors(count);
    for (const auto& [ends, edge] : edges) {
      if (edge.is_fixed || edge.spans_skin) tied.unite(ends.first, ends.second);
      if (edge.is_on_metal) conductors.unite(ends.first, ends.second);
      const Rank rank = edge.is_fixed      ? kOnPerfectWall
                        : edge.spans_skin  ? kInBulkMetal
                        : edge.is_on_metal ? kOnMetal
                                           : kFree;
      for (int end : {ends.first, ends.second}) ranks[end] = std::min(ranks[end], rank);
    }
    DisjointSets pieces = tied;
    grow_tree(pieces);
    std::set<int> grounded;
    std::map<int, int> potentials, own_potentials;
    for (Rank rank : {kOnPerfectWall, kInBulkMetal, kOnMetal, kFree}) {
      for (int vertex = 0; vertex < count; ++vertex) {
        if (ranks[vertex] != rank) continue;
        const auto [shared, is_first] = potentials.try_emplace(conductors.find(vertex), kNone);
        if (is_first && !grounded.insert(pieces.find(vertex)).second)
          shared->second = take(Role::kGradient, 1);
        const auto [own, is_new] = own_potentials.try_emplace(tied.find(vertex), kNone);
        if (is_new && !is_first) own->second = take(Role::kGradient, 1);
        vertices_[vertex] = {rank == kOnPerfectWall ? kNone : take(Role::kAxial, 1), shared->second,
                             own->second};
      }
    }
  }

  // The metals' edges come first and then the shortest, so that the fine structure of a static
  // field lies in the gradients.
  void grow_tree(DisjointSets& joined) {
    std::vector<std::tuple<bool, double, VertexPair>> in_turn;
    for (const auto& [ends, edge] : edges)
      in_turn.emplace_back(!edge.is_on_metal, edge.length, ends);
    std::sort(in_turn.begin(), in_turn.end());
    for (const auto& [is_free, length, ends] : in_turn) {
      edges.at(ends).is_in_tree = joined.unite(ends.first, ends.second);
    }
  }

  const ElementMesh& mesh_;
  const std::vector<Filling>& fillings_;
  std::vector<Vertex> vertices_;
};

}  // namespace

void check_entries(const ElementMesh& mesh) {
  double entries = 0;
  for (const Element& element : mesh.elements) {
    const double p = element.order_x, q = element.order_y;
    // The nodal and the edge functions of an element with no wall.
    const double functions = element.is_rectangle ? (p + 1) * (q + 1) + p * (q + 1) + q * (p + 1)
                                                  : (p + 1) * (p + 2) / 2 + p * (p + 2);
    entries += functions * functions;
  }
  if (entries <= limit::kElementEntries) return;
  throw TooLarge("the guide needs " + to_text(mesh.elements.size()) +
                 " elements, whose matrices are past the limit of " +
                 to_text(limit::kElementEntries) +
                 " entries: check the frequency and the unit, give num_modes or a narrower "
                 "window, or simplify the guide");
}

Space::Space(ElementMesh elements, const std::vector<Filling>& fillings, ElectricMirrors electric)
    : mesh(std::move(elements)) {
  check_entries(mesh);
  Numbering numbering(mesh, fillings, electric);
  std::vector<std::vector<int>> numbers;
  for (const Element& element : mesh.elements) {
    functions.emplace_back(), numbers.emplace_back();
    for (const auto& [function, number] : numbering.number_element(element)) {
      functions.back().push_back(function);
      numbers.back().push_back(number);
    }
  }
  const std::array<int, 3>& counts = numbering.counts;
  const int firsts[] = {0, counts[0], counts[0] + counts[1]};
  for (std::size_t element = 0; element < numbers.size(); ++element) {
    for (std::size_t k = 0; k < numbers[element].size(); ++k) {
      numbers[element][k] += firsts[static_cast<int>(functions[element][k].role)];
    }
  }
  std::vector<std::pair<int, int>> neighbours;
  for (const auto& [ends, edge] : numbering.edges) {
    neighbours.emplace_back(edge.elements.front(), edge.elements.back());
  }
  axial_count = counts[0];
  elimination =
      std::make_shared<Elimination>(plan_elimination(numbers, neighbours, firsts[2] + counts[2]));
  unknowns = std::make_shared<std::vector<std::vector<int>>>(std::move(numbers));
}

}  // namespace gw::fem
