#include "methods/fem/assembly.hpp"

#include <tuple>

#include "core/parallel.hpp"
#include "methods/fem/integrals.hpp"
#include "methods/fem/walls.hpp"

namespace gw::fem {
namespace {

// Derived: weights that are in proportion differ from it by the round-off of a few products.
constexpr double kInProportion = 4 * kEpsilon;
// Arbitrary: any point inside both reference elements.
constexpr Complex kInnerPoint{0.3, 0.3};

// B^H tensor B
Matrix3 congruent(const Matrix3& tensor, const Matrix3& change) {
  Matrix3 result{};
  for (int k = 0; k < 9; ++k) {
    for (int l = 0; l < 9; ++l) {
      result[k / 3][k % 3] +=
          std::conj(change[l / 3][k / 3]) * tensor[l / 3][l % 3] * change[l % 3][k % 3];
    }
  }
  return result;
}

// The tensors that act on g and on f.
struct Coefficients {
  Matrix3 nu, eps;

  bool is_symmetric() const {
    for (int a = 0, b = 1; a < 3; ++a, b = (a + 1) % 3) {
      if (nu[a][b] != nu[b][a] || eps[a][b] != eps[b][a]) return false;
    }
    return true;
  }
};

// curl E = (i z x (n e - grad phi), curl e) and E = (e, i phi). The factors of i make the pencil
// real for a lossless bias along x or y. A shear is the change from z to z + x Re s + y Im s.
Coefficients coefficients_of(const Filling& filling, Complex s) {
  const Matrix3 curl_from_g{{{0, -kI, 0}, {kI, 0, 0}, {-kI * s.imag(), kI * s.real(), 1}}};
  const Matrix3 field_from_f{{{1, 0, kI * s.real()}, {0, 1, kI * s.imag()}, {0, 0, kI}}};
  const Coefficients tensors{congruent(inverse(filling.mu), curl_from_g),
                             congruent(filling.eps, field_from_f)};
  if (!filling.is_lossless()) return tensors;
  return {hermitian_part(tensors.nu), hermitian_part(tensors.eps)};
}

// What a point adds to an element's constant tensors.
struct Variation {
  Scales scales;
  Complex permittivity;  // of a graded medium, and otherwise 1

  // With S the diagonal matrix of the scales, eps becomes det S S^-1 eps S^-1, and so does mu. The
  // first two parts of g belong to the y and the x of the curl.
  Complex on_eps(int a, int b) const { return permittivity * volume() / (scales[a] * scales[b]); }
  Complex on_nu(int a, int b) const {
    return scales[a < 2 ? 1 - a : a] * scales[b < 2 ? 1 - b : b] / volume();
  }
  Complex volume() const { return scales[0] * scales[1] * scales[2]; }
};

// What each atom of a function adds to g, to n times g, and to f. The roles are in the order in
// which an element lists its functions.
struct RoleShares {
  Role role;
  Atoms g[2], f;
};
constexpr RoleShares kRoleShares[] = {{Role::kCirculating, {{0, 0, 1}, {1, 1, 0}}, {1, 1, 0}},
                                      {Role::kGradient, {{0, 0, 0}, {1, 1, 0}}, {1, 1, 0}},
                                      {Role::kAxial, {{-1, -1, 0}, {0, 0, 0}}, {0, 0, 1}}};

// A block of the pencil before it is integrated.
struct Integrand {
  Role row_role, column_role;
  AtomWeights weights;
  Quadratic factor{}, mirrored_factor{};
};

// The multiple that some weights are of a pattern, or else 0.
double multiple_of(const AtomWeights& weights, const AtomWeights& pattern) {
  const auto first = std::find_if(pattern.begin(), pattern.end(), [](double w) { return w != 0; });
  const double multiple = weights[first - pattern.begin()] / *first;
  const auto agrees = [multiple](double weight, double other) {
    return std::abs(weight - multiple * other) <= kInProportion * std::abs(weight);
  };
  return std::equal(weights.begin(), weights.end(), pattern.begin(), agrees) ? multiple : 0;
}

// Adds the part of the pencil with one power of n that joins two roles, or its mirror image. Parts
// that are in proportion share one integrand.
void add_integrand(const std::vector<Coefficients>& tensors, const RoleShares& rows,
                   const RoleShares& columns, int power, bool is_mirrored,
                   std::vector<Integrand>& integrands) {
  AtomWeights parts[2];  // real and imaginary
  for (int a = 0; a < 3; ++a) {
    for (int b = 0; b < 3; ++b) {
      const double on_eps = power == 0 ? -rows.f[a] * columns.f[b] : 0;
      double on_nu = 0;
      for (int k = std::max(0, power - 1); k <= std::min(1, power); ++k)
        on_nu += rows.g[k][a] * columns.g[power - k][b];
      const int i = is_mirrored ? b : a, j = is_mirrored ? a : b;
      for (std::size_t node = 0; node < tensors.size() && (on_eps != 0 || on_nu != 0); ++node) {
        const Complex value = on_nu * tensors[node].nu[i][j] + on_eps * tensors[node].eps[i][j];
        for (int part : {0, 1}) {
          const double weight = part == 0 ? value.real() : value.imag();
          if (weight == 0) continue;
          parts[part].resize(kAtomPairs * tensors.size());
          parts[part][kAtomPairs * node + 3 * a + b] = weight;
        }
      }
    }
  }
  for (int part : {0, 1}) {
    if (parts[part].empty()) continue;
    double multiple = 0;
    auto own = std::find_if(integrands.begin(), integrands.end(), [&](const Integrand& known) {
      return known.row_role == rows.role && known.column_role == columns.role &&
             (multiple = multiple_of(parts[part], known.weights)) != 0;
    });
    if (own == integrands.end())
      multiple = 1, own = integrands.insert(own, {rows.role, columns.role, std::move(parts[part])});
    (is_mirrored ? own->mirrored_factor : own->factor)[power] +=
        part == 0 ? multiple : kI * multiple;
  }
}

std::vector<Integrand> integrands_of(const Coefficients& constant,
                                     const std::vector<Variation>& variations) {
  std::vector<Coefficients> tensors(variations.size(), constant);
  for (int k = 0; k < kAtomPairs; ++k) {
    const int a = k / 3, b = k % 3;
    for (std::size_t node = 0; node < tensors.size(); ++node) {
      if (constant.nu[a][b] != 0.) tensors[node].nu[a][b] *= variations[node].on_nu(a, b);
      if (constant.eps[a][b] != 0.) tensors[node].eps[a][b] *= variations[node].on_eps(a, b);
    }
  }
  std::vector<Integrand> integrands;
  for (int row = 0; row < 3; ++row) {
    for (int column = row; column < 3; ++column) {
      for (int k = 0; k < (row == column ? 3 : 6); ++k)
        add_integrand(tensors, kRoleShares[row], kRoleShares[column], k % 3, k >= 3, integrands);
    }
  }
  return integrands;
}

// For each element, one variation if it is uniform, and otherwise one at each node of its rule. A
// profile is asked for all its points at once.
std::vector<std::vector<Variation>> variations_of(const ElementMesh& mesh,
                                                  const std::vector<Filling>& fillings,
                                                  const Coordinates& coordinates) {
  std::vector<std::vector<Variation>> all(mesh.elements.size());
  std::map<int, std::pair<std::vector<Complex>, std::vector<Variation*>>> graded;  // by part
  for (std::size_t index = 0; index < all.size(); ++index) {
    const Element& element = mesh.elements[index];
    const bool is_graded = fillings[element.part].profile != nullptr;
    const std::vector<ReferenceNode> rule = is_graded || coordinates.curvature != 0
                                                ? reference_rule(element, kCurvedExtraPoints)
                                                : std::vector<ReferenceNode>{{kInnerPoint, 1}};
    all[index].reserve(rule.size());
    for (const ReferenceNode& node : rule) {
      const Complex point = mesh.at(element, node.point).position;
      all[index].push_back({coordinates.scales(point), 1});
      if (!is_graded) continue;
      graded[element.part].first.push_back(point);
      graded[element.part].second.push_back(&all[index].back());
    }
  }
  for (const auto& [part, nodes] : graded) {
    const std::vector<Complex> values = fillings[part].profile->permittivity(nodes.first);
    const bool is_lossless = fillings[part].is_lossless();
    for (std::size_t k = 0; k < values.size(); ++k)
      nodes.second[k]->permittivity = is_lossless ? values[k].real() : values[k];
  }
  return all;
}

}  // namespace

ElementMatrices SharedElements::known_to(const Space& other) const {
  ElementMatrices known(other.functions.size());
  for (std::size_t k = 0; k < matrices.size(); ++k) {
    if (space->functions[k] == other.functions[k]) known[k] = matrices[k];
  }
  return known;
}

Pencil assemble(const Space& space, const std::vector<Filling>& fillings, ElementMatrices known) {
  return assemble_in(space.mesh.coordinates, space, fillings, std::move(known));
}

Pencil assemble_in(const Coordinates& coordinates, const Space& space,
                   const std::vector<Filling>& fillings, ElementMatrices known) {
  const ElementMesh& mesh = space.mesh;
  const Filling vacuum = Medium{{1, 0, 1}, {1, 0, 1}};
  std::vector<Coefficients> tensors;
  for (const Filling& filling : fillings) {
    tensors.push_back(filling.is_wall()
                          ? Coefficients{}
                          : coefficients_of(filling.profile ? vacuum : filling, coordinates.shear));
  }
  const auto variations = variations_of(mesh, fillings, coordinates);
  // Uniform elements of one part and one stretch have the same integrands.
  std::map<std::tuple<int, double, double>, std::vector<Integrand>> uniform;
  const auto kind_of = [&](std::size_t index) {
    const Scales& scales = variations[index][0].scales;
    return std::tuple(mesh.elements[index].part, scales[0].imag(), scales[1].imag());
  };
  for (std::size_t index = 0; index < variations.size(); ++index) {
    if (variations[index].size() > 1 || uniform.count(kind_of(index))) continue;
    uniform[kind_of(index)] = integrands_of(tensors[mesh.elements[index].part], variations[index]);
  }
  known.resize(mesh.elements.size());
  Pencil pencil{space.unknowns, space.elimination, std::move(known)};
  parallel_for(static_cast<int>(mesh.elements.size()), [&](int index) {
    if (pencil.elements[index]) return;
    const Element& element = mesh.elements[index];
    const std::vector<ShapeFunction>& functions = space.functions[index];
    const bool varies = variations[index].size() > 1;
    std::vector<Integrand> own;
    if (varies) own = integrands_of(tensors[element.part], variations[index]);
    ElementIntegrals integrals(mesh, element, functions, varies);
    ElementMatrix matrix;
    const std::vector<Integrand>& integrands = varies ? own : uniform.at(kind_of(index));
    matrix.blocks.reserve(integrands.size());
    for (const Integrand& integrand : integrands) {
      MatrixBlock block =
          integrals.block(integrand.row_role, integrand.column_role, integrand.weights);
      block.factor = integrand.factor, block.mirrored_factor = integrand.mirrored_factor;
      if (!block.values.data.empty()) matrix.blocks.push_back(std::move(block));
    }
    matrix.is_symmetric = tensors[element.part].is_symmetric();
    matrix.is_hermitian = fillings[element.part].is_lossless() && !mesh.is_stretched(element);
    for (int side = 0; side < element.sides(); ++side) {
      if (element.bars_flux[side])
        add_flux_barrier(element, mesh.at(element, 0), side, functions, matrix);
      const auto [a, b] = element.ends(side);
      const auto wall = mesh.walls.find(edge_key(element.vertices[a], element.vertices[b]));
      if (wall == mesh.walls.end() || wall->second < 0 || fillings[wall->second].is_wall())
        continue;
      add_admittance(mesh, coordinates, element, side, fillings[wall->second], functions, matrix);
    }
    pencil.elements[index] = std::make_shared<ElementMatrix>(std::move(matrix));
  });
  return pencil;
}

}  // namespace gw::fem
