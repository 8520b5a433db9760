// What the vectors of a root tell of it: how it moves when the pencil changes, and how fast it
// loses power.
#pragma once

#include "sparse/pencil.hpp"

namespace gw {

Quadratic sum_of(const std::vector<Quadratic>& forms);
Complex nearest_root(const Quadratic& form, Complex n);

// The coefficients of y^H Q(n) x, as a polynomial in n.
Quadratic quadratic_form(const Pencil& pencil, const Vector& y, const Vector& x);

// Where a root of one pencil moves to in a similar one, to first order. It needs its vector, and
// one of the two pencils must be nearly Hermitian.
Complex moved_root(const Pencil& changed, Complex n, const Vector& vector);

struct Damping {
  double imaginary, uncertainty;
};

// Im n as the power that is lost over the power that is carried. Only the elements that are not
// Hermitian lose any, so this keeps its digits however small it is. The forms are the elements' of
// the root's vector, whose error is relative.
Damping damping(const Pencil& pencil, Complex n, const Vector& vector,
                const std::vector<Quadratic>& forms, double vector_error);

// Its roots are the conjugates of the pencil's, and their vectors are the pencil's left ones.
Pencil adjoint(const Pencil& pencil);

// The mean move of some roots that coincide, from one pencil to another that is close to it. The
// right and the left vectors may be those of either, or of one in between.
Complex mean_move(const Pencil& before, const Pencil& after, Complex n,
                  const std::vector<const Vector*>& right, const std::vector<const Vector*>& left);

// The share of each vector of one set that lies in the span of another as large, in the product
// that A2 of a pencil gives. Of the two vectors at each place, the lesser share counts.
std::vector<double> mutual_shares(const Pencil& metric, const std::vector<const Vector*>& first,
                                  const std::vector<const Vector*>& second);

// Factors that give every unknown about the same energy, at an index of this size.
std::vector<double> energy_weights(const Pencil& pencil, double index);

}  // namespace gw
