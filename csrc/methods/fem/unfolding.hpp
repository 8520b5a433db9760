// The whole cross-section, from the part of it that lies in front of the mirrors.
#pragma once

#include "geometry/mirror.hpp"
#include "methods/fem/space.hpp"

namespace gw::fem {

// Turns a mesh into its image. A vector's field on it is the image of its field before.
void reflect(ElementMesh& mesh, const Mirror& mirror);

// A space that holds the fields of every parity on the whole cross-section. Its elements share no
// unknowns, so it serves for fields alone.
class Unfolding {
 public:
  // The spaces are by parity, and those that are not needed may be null.
  Unfolding(std::vector<std::shared_ptr<const Space>> spaces, const std::vector<Mirror>& mirrors);

  const std::shared_ptr<const Space>& whole() const { return whole_; }
  Vector unfolded(int parity, const Vector& vector) const;

 private:
  std::vector<std::shared_ptr<const Space>> spaces_;
  // For each parity, the whole space's unknown of each function, element after element.
  std::vector<std::vector<int>> targets_;
  int front_size_ = 0;  // the unknowns in front of all mirrors
  std::shared_ptr<const Space> whole_;
};

}  // namespace gw::fem
