// The products of a pencil, and the entry to one build of the sparse arithmetic.
#include <Eigen/Core>
#include <cstring>

#include "sparse/multifrontal.hpp"
#include "sparse/tiles.hpp"

namespace gw::GW_ISA {
namespace {

Pack pack_at(const double* values) {
  Pack::Raw raw;
  std::memcpy(&raw, values, sizeof raw);
  return Pack(raw);
}

// Adds to `image` some columns of a block times x, and to `transposed_image` their products with z.
template <int kColumns, bool kIsMirrored>
void add_columns(const RealMatrix& values, int first, const double* x, const double* z,
                 double* image, double* transposed_image) {
  const double* columns = values.column(first);
  const int rows = values.rows;
  Pack shares[kColumns], totals[kColumns];
  for (int j = 0; j < kColumns; ++j) shares[j] = splat(x[first + j]);
  for (int i = 0; i < rows; i += kLanes) {
    Pack own = pack_at(image + i);
    const Pack given = pack_at(z + i);
    for (int j = 0; j < kColumns; ++j) {
      const Pack entries = loaded(pack_at(columns + i + j * rows));
      add_product(own, entries, shares[j]);
      if (kIsMirrored) add_product(totals[j], entries, given);
    }
    std::memcpy(image + i, &own.raw, sizeof own.raw);
  }
  for (int j = 0; j < kColumns && kIsMirrored; ++j) transposed_image[first + j] += sum(totals[j]);
}

// A vector on one element, as its real and its imaginary part. A block's spare rows may pass its
// end.
struct LocalVector {
  std::vector<double> parts[2];

  void clear(std::size_t size) {
    for (std::vector<double>& part : parts) part.assign(size + kLanes, 0.);
  }
  void gather(const Vector& values, const std::vector<int>& unknowns) {
    clear(unknowns.size());
    for (std::size_t i = 0; i < unknowns.size(); ++i)
      parts[0][i] = values[unknowns[i]].real(), parts[1][i] = values[unknowns[i]].imag();
  }
  Complex operator[](int i) const { return {parts[0][i], parts[1][i]}; }
};

// Adds the block times x to the image, and its transpose times z if it has a mirror image.
void add_images(const MatrixBlock& block, const LocalVector& x, const LocalVector& z, bool is_real,
                LocalVector& image, LocalVector& transposed_image) {
  const bool is_mirrored = block.mirrored_factor != Quadratic{};
  const auto add_many = is_mirrored ? add_columns<kLanes, true> : add_columns<kLanes, false>;
  const auto add_one = is_mirrored ? add_columns<1, true> : add_columns<1, false>;
  const int row = block.rows.first, column = block.columns.first;
  for (int j = 0, step; j < block.columns.count; j += step) {
    step = j + kLanes <= block.columns.count ? kLanes : 1;
    for (int part = 0; part < (is_real ? 1 : 2); ++part) {
      (step > 1 ? add_many : add_one)(block.values, j, &x.parts[part][column], &z.parts[part][row],
                                      &image.parts[part][row],
                                      &transposed_image.parts[part][column]);
    }
  }
}

std::vector<Quadratic> element_forms(const Pencil& pencil, const Vector& left,
                                     const Vector& right) {
  const bool has_real_vector = is_real(right);
  std::vector<Quadratic> forms(pencil.elements.size());
  LocalVector x, y, images[2];
  // Also leaves zeros for the next block.
  const auto product_with = [&y](LocalVector& image, PlaceRange places) {
    Complex total = 0;
    for (int i = places.first; i < places.first + places.count; ++i) {
      total += std::conj(y[i]) * image[i];
      image.parts[0][i] = image.parts[1][i] = 0;
    }
    return total;
  };
  for (std::size_t element = 0; element < forms.size(); ++element) {
    const std::vector<int>& unknowns = (*pencil.unknowns)[element];
    x.gather(right, unknowns), y.gather(left, unknowns);
    for (LocalVector& image : images) image.clear(unknowns.size());
    for (const MatrixBlock& block : pencil.elements[element]->blocks) {
      add_images(block, x, x, has_real_vector, images[0], images[1]);
      const Complex direct = product_with(images[0], block.rows),
                    mirrored = product_with(images[1], block.columns);
      for (int power = 0; power < 3; ++power)
        forms[element][power] +=
            block.factor[power] * direct + block.mirrored_factor[power] * mirrored;
    }
  }
  return forms;
}

Vector multiply_pencil(const Pencil& pencil, const Vector& first, const Vector& second) {
  const bool has_real_vectors = is_real(first) && is_real(second);
  LocalVector u, v, x, z, image;
  const auto combine = [&u, &v](const Quadratic& factor, PlaceRange places, LocalVector& into) {
    const Complex a = factor[1], b = factor[2];
    for (int i = places.first; i < places.first + places.count; ++i) {
      const Complex value = a * u[i] + b * v[i];
      into.parts[0][i] = value.real(), into.parts[1][i] = value.imag();
    }
  };
  Vector total(pencil.size());
  for (std::size_t element = 0; element < pencil.elements.size(); ++element) {
    const std::vector<int>& unknowns = (*pencil.unknowns)[element];
    u.gather(first, unknowns), v.gather(second, unknowns);
    for (LocalVector* vector : {&x, &z, &image}) vector->clear(unknowns.size());
    for (const MatrixBlock& block : pencil.elements[element]->blocks) {
      const Quadratic &a = block.factor, &b = block.mirrored_factor;
      if (a[1] == 0. && a[2] == 0. && b[1] == 0. && b[2] == 0.) continue;
      const bool has_real_factors =
          a[1].imag() == 0 && a[2].imag() == 0 && b[1].imag() == 0 && b[2].imag() == 0;
      combine(a, block.columns, x);
      if (b != Quadratic{}) combine(b, block.rows, z);
      add_images(block, x, z, has_real_vectors && has_real_factors, image, image);
    }
    for (std::size_t i = 0; i < unknowns.size(); ++i) total[unknowns[i]] += image[i];
  }
  return total;
}

RealMatrix inner_products(const RealMatrix& a, const RealMatrix& b) {
  using Given = Eigen::Map<const Eigen::MatrixXd>;
  RealMatrix products(a.columns, b.columns);
  Eigen::Map<Eigen::MatrixXd>(products.data.data(), a.columns, b.columns).noalias() =
      Given(a.data.data(), a.rows, a.columns).transpose() * Given(b.data.data(), b.rows, b.columns);
  return products;
}

Vector orthogonalise_last(std::vector<Vector>& basis) {
  // Derived: a second sweep is needed only where the first cancelled much of the vector.
  constexpr double kMuchCancelled = 0.1;
  const auto view = [](Vector& v) { return Eigen::Map<Eigen::VectorXcd>(v.data(), v.size()); };
  auto last = view(basis.back());
  Vector parts(basis.size());
  double length = last.norm();
  for (int sweep = 0; sweep < 2; ++sweep) {
    for (std::size_t i = 0; i + 1 < basis.size(); ++i) {
      const Complex part = view(basis[i]).dot(last);
      last -= part * view(basis[i]);
      parts[i] += part;
    }
    const double before = std::exchange(length, last.norm());
    if (length > kMuchCancelled * before) break;
  }
  parts.back() = length;
  if (length > 0) last /= length;
  return parts;
}

}  // namespace

const SparseArithmetic& sparse_build() {
  static constexpr SparseArithmetic kBuild{factorise, multiply_pencil, element_forms,
                                           inner_products, orthogonalise_last};
  return kBuild;
}

}  // namespace gw::GW_ISA
