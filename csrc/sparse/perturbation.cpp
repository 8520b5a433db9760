#include "sparse/perturbation.hpp"

#include "sparse/eigensystem.hpp"

namespace gw {
namespace {

// The moduli of the diagonal terms that make up the imaginary part of an element's form. Potentials
// may be large where the field is not, and then these cancel.
double lossy_terms(const ElementMatrix& element, const std::vector<int>& unknowns, Complex n,
                   const Vector& vector) {
  double total = 0;
  for (const MatrixBlock& block : element.blocks) {
    if (block.rows.first != block.columns.first) continue;
    const double size =
        std::abs((block.factor[0] + block.mirrored_factor[0]).imag()) +
        std::norm(n) * std::abs((block.factor[2] + block.mirrored_factor[2]).imag());
    for (int i = 0; i < block.rows.count; ++i)
      total +=
          size * std::abs(block.values(i, i)) * std::norm(vector[unknowns[block.rows.first + i]]);
  }
  return total;
}

}  // namespace

Quadratic sum_of(const std::vector<Quadratic>& forms) {
  Quadratic sum{};
  for (const Quadratic& form : forms) {
    for (int power = 0; power < 3; ++power) sum[power] += form[power];
  }
  return sum;
}

Complex nearest_root(const Quadratic& form, Complex n) {
  const Complex value = value_at(form, n), slope = slope_at(form, n);
  const Complex root = std::sqrt(slope * slope - 4. * form[2] * value);
  return n - 2. * value / (slope + (dot(slope, root) < 0 ? -root : root));
}

Quadratic quadratic_form(const Pencil& pencil, const Vector& y, const Vector& x) {
  return sum_of(sparse_arithmetic().element_forms(pencil, y, x));
}

Complex moved_root(const Pencil& changed, Complex n, const Vector& vector) {
  return nearest_root(quadratic_form(changed, vector, vector), n);
}

// With Q = H + i A, the imaginary part of x^H Q(n) x = 0 reads Im n h'(Re n) + Re a(n) = 0.
Damping damping(const Pencil& pencil, Complex n, const Vector& vector,
                const std::vector<Quadratic>& forms, double vector_error) {
  // Tuned: the round-off in an element's form, over the size of its terms.
  constexpr double kFormRoundOff = 20 * kEpsilon;
  // Tuned: and over those that cancel in it, which are many, and so round off in both directions.
  constexpr double kCancellation = 0.2 * kEpsilon;
  double lost = 0, carried = 0, lossy_size = 0, cancelling = 0;
  for (std::size_t element = 0; element < forms.size(); ++element) {
    const auto [constant, linear, square] = forms[element];
    carried += linear.real() + 2 * n.real() * square.real();
    if (pencil.elements[element]->is_hermitian) continue;
    lost -= value_at({constant.imag(), linear.imag(), square.imag()}, n).real();
    lossy_size += taxicab(constant) + taxicab(n * linear) + taxicab(n * n * square);
    cancelling += lossy_terms(*pencil.elements[element], (*pencil.unknowns)[element], n, vector);
  }
  const double size = lossy_size / std::abs(carried);
  return {lost / carried, kFormRoundOff * size + kCancellation * cancelling / std::abs(carried) +
                              vector_error * (2 * std::sqrt(size) + vector_error)};
}

Pencil adjoint(const Pencil& pencil) {
  Pencil image = pencil;
  for (auto& shared : image.elements) {
    ElementMatrix element = *shared;
    for (MatrixBlock& block : element.blocks) {
      std::swap(block.factor, block.mirrored_factor);
      for (Quadratic* factor : {&block.factor, &block.mirrored_factor}) {
        for (Complex& coefficient : *factor) coefficient = std::conj(coefficient);
      }
    }
    shared = std::make_shared<ElementMatrix>(std::move(element));
  }
  return image;
}

// The moves are the eigenvalues of -slopes^-1 changes, whose sum is its trace.
Complex mean_move(const Pencil& before, const Pencil& after, Complex n,
                  const std::vector<const Vector*>& right, const std::vector<const Vector*>& left) {
  const int count = static_cast<int>(right.size());
  Matrix slopes(count, count), changes(count, count);
  for (int k = 0; k < count * count; ++k) {
    const Vector &y = *left[k % count], &x = *right[k / count];
    const auto first = sparse_arithmetic().element_forms(before, y, x),
               second = sparse_arithmetic().element_forms(after, y, x);
    // An element that has not changed then adds no round-off.
    for (std::size_t element = 0; element < first.size(); ++element) {
      slopes.data[k] += (slope_at(first[element], n) + slope_at(second[element], n)) / 2.;
      changes.data[k] += value_at(second[element], n) - value_at(first[element], n);
    }
  }
  const Matrix moves = left_quotient(slopes, changes);
  Complex sum = 0;
  for (int k = 0; k < count; ++k) sum -= moves(k, k);
  return sum / static_cast<double>(count);
}

std::vector<double> mutual_shares(const Pencil& metric, const std::vector<const Vector*>& first,
                                  const std::vector<const Vector*>& second) {
  const int count = static_cast<int>(first.size());
  const std::vector<const Vector*>* sets[] = {&first, &second};
  Matrix products[2][2];  // of the vectors of each set with those of each
  for (int k = 0; k < 4; ++k) products[k / 2][k % 2].reset(count, count);
  for (int k = 0; k < 2 * count; ++k) {
    const Vector& x = *(*sets[k / count])[k % count];
    const Vector image = sparse_arithmetic().multiply(metric, Vector(x.size()), x);
    for (int l = 0; l < 2 * count; ++l) {
      const Vector& y = *(*sets[l / count])[l % count];
      Complex& sum = products[l / count][k / count](l % count, k % count);
      for (std::size_t i = 0; i < y.size(); ++i) sum += std::conj(y[i]) * image[i];
    }
  }
  std::vector<double> shares(count, kInfinity);
  for (int span : {0, 1}) {
    const Matrix& overlaps = products[span][1 - span];
    const Matrix parts = left_quotient(products[span][span], overlaps);
    for (int j = 0; j < count; ++j) {
      Complex inside = 0;
      for (int i = 0; i < count; ++i) inside += std::conj(overlaps(i, j)) * parts(i, j);
      shares[j] = std::min(modulus(inside / products[1 - span][1 - span](j, j)), shares[j]);
    }
  }
  return shares;
}

std::vector<double> energy_weights(const Pencil& pencil, double index) {
  std::vector<double> weights(pencil.size());
  std::vector<std::array<Complex, 2>> diagonal;  // of A0 and A2
  for (std::size_t element = 0; element < pencil.elements.size(); ++element) {
    const std::vector<int>& unknowns = (*pencil.unknowns)[element];
    diagonal.assign(unknowns.size(), {});
    for (const MatrixBlock& block : pencil.elements[element]->blocks) {
      for (int i = 0; i < block.rows.count && block.rows.first == block.columns.first; ++i) {
        for (int power : {0, 2}) {
          diagonal[block.rows.first + i][power / 2] +=
              (block.factor[power] + block.mirrored_factor[power]) * block.values(i, i);
        }
      }
    }
    for (std::size_t i = 0; i < unknowns.size(); ++i)
      weights[unknowns[i]] += taxicab(diagonal[i][0]) + index * index * taxicab(diagonal[i][1]);
  }
  for (double& weight : weights) weight = weight > 0 ? std::sqrt(weight) : 1;
  return weights;
}

}  // namespace gw
