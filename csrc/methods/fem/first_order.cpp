#include "methods/fem/first_order.hpp"

#include "methods/fem/unfolding.hpp"
#include "sparse/perturbation.hpp"

namespace gw::fem {
namespace {

// Arbitrary: a centre has not moved if it is within some hundreds of round-offs of the radius.
constexpr double kSameCentre = 1e-13;

bool keeps_mirror(const Guide& solved, const Guide& changed, const Mirror& mirror) {
  const Complex centre = solved.from_user(changed.to_user(0));
  if (modulus(centre - reflected(centre, mirror.axis)) > kSameCentre * solved.radius())
    return false;
  const std::vector<Mirror> own = mirrors_of(changed);
  return std::any_of(own.begin(), own.end(), [&](const Mirror& other) {
    return other.axis == mirror.axis && other.image == mirror.image;
  });
}

// The pencil of each parity that has a space, on one image of the mesh in a changed guide.
std::vector<Pencil> pencils_of(const Layout& layout, int order, const Eigenvectors& vectors,
                               const Guide& changed, const std::vector<Mirror>& reflections) {
  const double scale = changed.k0() / layout.setting().guide.k0();
  std::optional<ElementMesh> moved;
  if (scale == 1) moved = layout.moved_mesh(order, changed, reflections);
  std::vector<Pencil> pencils(vectors.spaces.size());
  SharedElements shared;
  for (std::size_t parity = 0; parity < pencils.size(); ++parity) {
    if (!vectors.spaces[parity]) continue;
    Space space = *vectors.spaces[parity];
    for (const Mirror& mirror : reflections) reflect(space.mesh, mirror);
    if (moved) {
      space.mesh.patches = moved->patches, space.mesh.coordinates = moved->coordinates;
    } else {
      space.mesh.scale(scale);
    }
    pencils[parity] = assemble(space, changed.fillings(), shared.known_to(space));
    shared = {vectors.spaces[parity].get(), pencils[parity].elements};
  }
  return pencils;
}

// Two parities do not mix on average, so each adds its own share of the mean.
Complex mean_move_of(const MultipleRoot& root, const Eigenvectors& vectors,
                     const std::vector<Pencil>& before, const std::vector<Pencil>& after) {
  Complex sum = 0;
  for (int parity = 0; parity < static_cast<int>(before.size()); ++parity) {
    std::vector<const Vector*> right, left;
    for (int k = root.first; k < root.last; ++k) {
      if (vectors.parities[k] != parity) continue;
      right.push_back(&vectors.right[k]);
      left.push_back(&(vectors.left.empty() ? vectors.right : vectors.left)[k]);
    }
    if (right.empty()) continue;
    sum += 1. * right.size() * mean_move(before[parity], after[parity], root.n, right, left);
  }
  return sum / (1. * (root.last - root.first));
}

}  // namespace

// A change that breaks a mirror acts by its mean over the two images of the mesh.
std::vector<Complex> first_order_moves(const Layout& layout, int order, const Eigenvectors& vectors,
                                       const std::vector<MultipleRoot>& roots, const Guide& before,
                                       const Guide& after) {
  const Guide& solved = layout.setting().guide;
  std::vector<std::vector<Mirror>> images(1);
  for (const Mirror& mirror : layout.mirrors()) {
    if (keeps_mirror(solved, before, mirror) && keeps_mirror(solved, after, mirror)) continue;
    for (std::size_t k = 0, count = images.size(); k < count; ++k) {
      images.push_back(images[k]);
      images.back().push_back(mirror);
    }
  }
  std::vector<Complex> moves(roots.size());
  for (const std::vector<Mirror>& reflections : images) {
    const auto earlier = pencils_of(layout, order, vectors, before, reflections),
               later = pencils_of(layout, order, vectors, after, reflections);
    for (std::size_t k = 0; k < roots.size(); ++k)
      moves[k] += mean_move_of(roots[k], vectors, earlier, later) / (1. * images.size());
  }
  return moves;
}

}  // namespace gw::fem
