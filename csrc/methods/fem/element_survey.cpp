// Samples a mode element by element, and finds the conductors of the mesh.
#include <numeric>
#include <set>

#include "core/parallel.hpp"
#include "core/quadrature.hpp"
#include "methods/fem/element_field.hpp"
#include "methods/survey.hpp"

namespace gw::fem {
namespace {

// Derived: the points beyond the order with which the matrices are integrated, in a straight
// element and in a curved one or on a wall. The same rules make the losses add up to Im n.
constexpr int kStraightSurveyPoints = 1, kCurvedSurveyPoints = 3;
constexpr int kNoConductor = -1;

// Lists the conductors with their parts, and returns the one at each vertex.
std::vector<int> join_conductors(const ElementMesh& mesh, const std::vector<bool>& conducts,
                                 std::vector<SurveyedConductor>& conductors) {
  std::vector<int> links(mesh.vertex_count);
  std::iota(links.begin(), links.end(), 0);
  const auto root = [&](int vertex) {
    while (links[vertex] != vertex) vertex = links[vertex] = links[links[vertex]];
    return vertex;
  };
  std::set<std::pair<int, int>> touches;  // of a part and a vertex
  const auto join = [&](int part, int a, int b) {
    if (part != kFarWall && !conducts[part]) return;
    touches.insert({{part, a}, {part, b}});
    const int first = root(a), second = root(b);
    links[first] = second;
  };
  for (const auto& [ends, part] : mesh.walls) join(part, ends.first, ends.second);
  for (const Element& element : mesh.elements) {
    for (int corner = 1; corner < element.sides(); ++corner)
      join(element.part, element.vertices[0], element.vertices[corner]);
  }
  std::vector<int> owners(mesh.vertex_count, kNoConductor);
  for (const auto& [part, vertex] : touches) {
    int& owner = owners[root(vertex)];
    if (owner == kNoConductor) {
      owner = static_cast<int>(conductors.size());
      conductors.emplace_back();
    }
    owners[vertex] = owner;
    std::vector<int>& parts = conductors[owner].parts;
    if (part != kFarWall && (parts.empty() || parts.back() != part)) parts.push_back(part);
  }
  return owners;
}

// The element's share of a collar, which is the sum of the conductor's vertex functions.
void extend_collar(const ElementMesh& mesh, const Element& element,
                   const std::vector<ShapeFunction>& hats, const std::vector<ReferenceNode>& rule,
                   std::size_t first_sample, SurveyedConductor& conductor) {
  for (std::size_t k = 0; k < rule.size(); ++k) {
    Atoms sum{};
    for (const Atoms& hat : atoms_at(element, hats, rule[k].point)) {
      for (int atom = 0; atom < 3; ++atom) sum[atom] += hat[atom];
    }
    const Atoms atoms = mapped_atoms(sum, Role::kAxial, mesh.at(element, rule[k].point));
    conductor.collar.push_back({first_sample + k, atoms[2], {atoms[0], atoms[1]}});
  }
}

}  // namespace

void FieldSpace::survey(Complex n, const Vector& coefficients, const std::vector<bool>& conducts,
                        Survey& found) const {
  const ElementMesh& mesh = space_->mesh;
  const int count = static_cast<int>(mesh.elements.size());
  // A slab is sampled at x = 0, and its weights count for the width of one unit.
  const auto placed = [this](Complex reference) {
    return slab_width_ > 0 ? Complex(0.5, reference.imag()) : reference;
  };
  const auto stretch = [this](const MapPoint& map) {
    return slab_width_ > 0 ? slab_width_ / map.along_x.real() : 1;
  };

  std::vector<std::vector<ReferenceNode>> rules;
  std::vector<std::size_t> firsts{0};
  for (const Element& element : mesh.elements) {
    rules.push_back(reference_rule(
        element, mesh.is_curved(element) ? kCurvedSurveyPoints : kStraightSurveyPoints));
    if (mesh.is_stretched(element)) rules.back().clear();
    for (ReferenceNode& node : rules.back()) node.point = placed(node.point);
    firsts.push_back(firsts.back() + rules.back().size());
  }
  found.area.resize(firsts.back());
  parallel_for(count, [&](int index) {
    const Element& element = mesh.elements[index];
    std::size_t sample = firsts[index];
    for (const auto& [point, weight] : rules[index]) {
      const MapPoint map = mesh.at(element, point);
      found.area[sample++] = {
          {map.position, stretch(map) * weight * std::abs(map.jacobian()), element.part},
          in_element(index, point, n, coefficients)};
    }
  });

  const auto sample_surface = [&](int index, int side, int metal) {
    const Element& element = mesh.elements[index];
    const auto [from, to] = element.ends(side);
    const Complex start = element.corner(from), step = element.corner(to) - start;
    for (const auto& [place, weight] :
         gauss_legendre(element.order_along(side) + kCurvedSurveyPoints)) {
      const Complex point = placed(start + place * step);
      const MapPoint map = mesh.at(element, point);
      const double speed = modulus(map.push(step));
      const Complex tangent = map.push(step) / speed;
      const FieldValue value = in_element(index, point, n, coefficients);
      const Complex along = value[0] * tangent.real() + value[1] * tangent.imag();
      found.surfaces.push_back({{map.position, stretch(map) * weight * speed, metal},
                                {along * tangent.real(), along * tangent.imag(), value[2]}});
    }
  };
  const std::vector<int> owners = join_conductors(mesh, conducts, found.conductors);
  for (int index = 0; index < count; ++index) {
    checkpoint();
    const Element& element = mesh.elements[index];
    std::map<int, std::vector<ShapeFunction>> hats;  // by conductor
    for (int k = 0; k < element.sides(); ++k) {
      const auto [a, b] = element.ends(k);
      const auto wall = mesh.walls.find(edge_key(element.vertices[a], element.vertices[b]));
      if (wall != mesh.walls.end() && wall->second != kFarWall && is_surface_[wall->second] &&
          !mesh.is_stretched(element))
        sample_surface(index, k, wall->second);
      const int owner = owners[element.vertices[k]];
      if (owner == kNoConductor) continue;
      found.conductors[owner].meets_frame |= mesh.is_in_frame(element);
      if (!conducts[element.part]) hats[owner].push_back({Role::kAxial, vertex_shape(element, k)});
    }
    for (const auto& [owner, functions] : hats)
      extend_collar(mesh, element, functions, rules[index], firsts[index], found.conductors[owner]);
  }
}

}  // namespace gw::fem
