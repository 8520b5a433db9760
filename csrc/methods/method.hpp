// The one interface behind which every method sits: a guide and a window go in, and modes with
// errors, a count and fields come out. Nothing here assumes a determinant or a dense matrix.
#pragma once

#include <optional>

#include "methods/field.hpp"
#include "methods/paper_matrix.hpp"
#include "methods/solution.hpp"

namespace gw {

// What a method refuses at once. docs/methods.md states each method's.
struct Limits {
  int order;
  double size;  // the transverse wavenumber times the guide's radius
  int modes;    // in the window
  bool uses_nodes;
  double skin = limit::kGeneralSize;  // the guide's radius over the skin depth of a metal
};

// The ends of the messages that tell a user what to change.
struct Advice {
  const char *inaccurate, *incomplete, *failed;
};

// The imaginary part of a mode's offset, with its error.
struct ImaginaryPart {
  double offset, error;
};

// A mode of a slightly changed guide, whose n is the sum of these.
struct Shifted {
  Complex origin, offset;
};

class Method {
 public:
  virtual ~Method() = default;

  virtual const char* name() const = 0;
  // The method that does the work under this name. Only the table's entries have other variants.
  virtual const Method& variant(const Guide&) const { return *this; }
  // Whether it serves guides that are not plain. It then chooses the ends of its own window, which
  // a task may leave open, and resolves the losses as it solves.
  virtual bool is_general() const { return false; }
  // Whether "auto" should take it after all, and not the one that suits, which has these limits.
  virtual bool takes_over(const Guide&, const std::optional<Window>&, double /*tol*/,
                          const Limits&) const {
    return false;
  }
  // What the method needs that the guide is not, such as "a single region"; empty if it serves.
  virtual std::string unmet_need(const Guide& guide) const = 0;
  // Whether "auto" should take it, if no method before it in the table suits.
  virtual bool suits(const Guide& guide, double tol) const = 0;
  // The method on which "auto" falls back where this one gives no complete answer.
  virtual const Method* fallback() const { return nullptr; }
  virtual Limits limits() const = 0;
  virtual Advice advice() const {
    return {"raise tol", "narrow or shift the window, or raise tol",
            "simplify the outline or narrow the window"};
  }

  // Nothing where it could not count the modes. The solution may miss the tolerance. Neighbours
  // are this method's own, nearest first, and may only save time.
  virtual std::optional<Solution> solve(const Task& task,
                                        const std::vector<Neighbour>& neighbours) const = 0;
  // Whether it can count modes in far less time than it takes to find them.
  virtual bool checks_predictions() const { return false; }
  // Makes a whole solution of the indices, the errors and the window that a sweep predicts, if its
  // count agrees. The state is that of a nearby solve, and `given` is the caller's window.
  virtual std::optional<Solution> checked_prediction(const Guide&,
                                                     const std::optional<Window>& /*given*/,
                                                     Solution /*predicted*/) const {
    return {};
  }
  // Whether its errors and its count must come from a comparison with "auto".
  virtual bool needs_cross_check(const Task&, const Solution&) const { return false; }
  // Whether it can leave out the azimuthal orders that a domain does not ask for. Otherwise a
  // cross-check picks them from its modes.
  virtual bool picks_orders() const { return false; }
  // A mode's block is its azimuthal order modulo this number, or the order itself for 0.
  virtual int block_modulus(const Guide& guide, const Solution& solution) const = 0;

  // The mode's field comes last, after those of the degenerate partners that precede it in its
  // block. Empty where the method has none, and those of "auto" must serve.
  virtual Fields fields(const Guide& guide, const Solution& solution, int mode) const = 0;
  // A mode in a slightly changed guide, at the same resolution and to round-off, for derivatives.
  // Its offset is expected to change by `shift`, give or take `drift`. The changed guide may have
  // lost symmetry, but must not have gained any.
  virtual std::optional<Shifted> shifted_mode(const Guide& changed, const Solution& solution,
                                              int mode, Complex shift, double drift) const = 0;
  // How much each mode's n rises from one guide to another. The solved guide lies midway, and all
  // three differ so little that this is a derivative. Modes that coincide get their mean. Nothing
  // where the method cannot follow the change.
  virtual std::optional<std::vector<Complex>> index_changes(const Guide& guide, const Guide& before,
                                                            const Guide& after,
                                                            const Solution& solution) const;
  // Whether those come from the modes' own fields, so that they also serve best for a change of
  // the frequency.
  virtual bool perturbs() const { return false; }
  // Im n of these modes to `loss_tol` of itself, or as near to that as the method comes. The error
  // is infinite where it comes no nearer than the solve did.
  virtual std::vector<ImaginaryPart> refined_losses(const Guide& guide, const Solution& solution,
                                                    const std::vector<int>& modes,
                                                    double loss_tol) const = 0;

  virtual bool has_paper_matrix() const { return false; }
  // `nodes` may be 0, for as many as the order needs.
  virtual std::unique_ptr<PaperMatrix> paper_matrix(const Guide&, int /*order*/,
                                                    int /*nodes*/) const {
    return nullptr;
  }
};

// As Method::unmet_need, for a guide that may not be plain.
std::string need_of(const Method& method, const Guide& guide);

// Throws an InputError unless the method serves the guide, with an order and nodes within limits.
void check_method(const Method& method, const Guide& guide, int order, int nodes);

}  // namespace gw
