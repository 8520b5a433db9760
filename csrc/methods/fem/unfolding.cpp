#include "methods/fem/unfolding.hpp"

#include <numeric>

namespace gw::fem {
namespace {

// Adds the image to a mesh, and joins the two along the mirror.
void add_image(ElementMesh& mesh, const Mirror& mirror) {
  std::vector<int> numbers(mesh.vertex_count);
  std::iota(numbers.begin(), numbers.end(), mesh.vertex_count);
  for (auto wall = mesh.walls.begin(); wall != mesh.walls.end();) {
    const auto [a, b] = wall->first;
    const bool is_on_mirror = wall->second == mirror_wall(mirror.axis);
    if (is_on_mirror) numbers[a] = a, numbers[b] = b;
    wall = is_on_mirror ? mesh.walls.erase(wall) : std::next(wall);
  }
  ElementMesh image = mesh;
  reflect(image, mirror);
  for (Element element : image.elements) {
    element.patch += static_cast<int>(image.patches.size());
    for (int k = 0; k < element.sides(); ++k) element.vertices[k] = numbers[element.vertices[k]];
    mesh.elements.push_back(element);
  }
  for (const auto& [ends, part] : image.walls)
    mesh.walls[edge_key(numbers[ends.first], numbers[ends.second])] = part;
  mesh.patches.insert(mesh.patches.end(), image.patches.begin(), image.patches.end());
  mesh.vertex_count *= 2;
}

// The place of a function in a list, to which it is added if it is new. The search starts from the
// last place, since the parities list their functions in nearly the same order.
int place_in(std::vector<ShapeFunction>& list, const ShapeFunction& function, int last_place) {
  const int size = static_cast<int>(list.size());
  for (int step = 1; step <= size; ++step) {
    const int place = (last_place + step) % size;
    if (list[place].role == function.role && list[place].shape == function.shape) return place;
  }
  list.push_back({function.role, function.shape});
  return size;
}

}  // namespace

void reflect(ElementMesh& mesh, const Mirror& mirror) {
  const auto turn = [&mirror](Complex& point) { point = reflected(point, mirror.axis); };
  for (auto& [straight, curved, is_rectangle] : mesh.patches) {
    turn(straight.position), turn(straight.along_x), turn(straight.along_y);
    for (Patch::CurvedSide& side : curved)
      std::for_each(side.bulge.begin(), side.bulge.end(), turn);
  }
  for (Element& element : mesh.elements) element.part = mirror.image[element.part];
  for (auto& [ends, part] : mesh.walls) part = part < 0 ? part : mirror.image[part];
}

Unfolding::Unfolding(std::vector<std::shared_ptr<const Space>> spaces,
                     const std::vector<Mirror>& mirrors)
    : spaces_(std::move(spaces)), targets_(spaces_.size()), whole_(spaces_.front()) {
  if (mirrors.empty()) return;
  Space whole = **std::find_if(spaces_.begin(), spaces_.end(), [](auto& own) { return own; });
  std::vector<std::vector<int>> unknowns;
  for (std::size_t element = 0; element < whole.functions.size(); ++element) {
    std::vector<ShapeFunction>& list = whole.functions[element];
    for (std::size_t parity = 0; parity < spaces_.size(); ++parity) {
      if (!spaces_[parity]) continue;
      int place = -1;
      for (const ShapeFunction& function : spaces_[parity]->functions[element])
        targets_[parity].push_back(front_size_ + (place = place_in(list, function, place)));
    }
    std::vector<int>& own = unknowns.emplace_back(list.size());
    std::iota(own.begin(), own.end(), front_size_);
    front_size_ += static_cast<int>(list.size());
  }
  int size = front_size_;
  for (const Mirror& mirror : mirrors) {
    add_image(whole.mesh, mirror);
    for (std::size_t element = 0, count = unknowns.size(); element < count; ++element) {
      whole.functions.push_back(whole.functions[element]);
      unknowns.push_back(unknowns[element]);
      for (int& unknown : unknowns.back()) unknown += size;
    }
    size *= 2;
  }
  whole.unknowns = std::make_shared<const std::vector<std::vector<int>>>(std::move(unknowns));
  whole.elimination = nullptr;
  whole_ = std::make_shared<const Space>(std::move(whole));
}

// The field is its own image in a magnetic wall, and the negative of that in an electric one.
Vector Unfolding::unfolded(int parity, const Vector& vector) const {
  if (spaces_.size() == 1) return vector;
  Vector whole(front_size_);
  auto target = targets_[parity].begin();
  for (const std::vector<int>& unknowns : *spaces_[parity]->unknowns) {
    for (int unknown : unknowns) whole[*target++] += vector[unknown];
  }
  for (std::size_t bit = 1; bit < spaces_.size(); bit *= 2) {
    for (std::size_t k = 0, size = whole.size(); k < size; ++k)
      whole.push_back(parity & bit ? -whole[k] : whole[k]);
  }
  return whole;
}

}  // namespace gw::fem
