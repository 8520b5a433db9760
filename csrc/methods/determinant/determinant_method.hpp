// The base of the methods whose modes are the zeros of an Operator's determinant.
#pragma once

#include "methods/determinant/state.hpp"
#include "methods/method.hpp"
#include "roots/follow.hpp"

namespace gw {

class DeterminantMethod : public Method {
 public:
  // Null where the resolution is past the limits.
  virtual std::unique_ptr<Operator> make_operator(const Guide& guide,
                                                  const Resolution& resolution) const = 0;
  // Why that was, for a user.
  virtual std::string size_refusal() const { return "the guide is too large for the method"; }

  // Whether its roots have no truncation error.
  virtual bool is_exact() const { return false; }
  // The factor by which the changes between its levels may understate their error on this guide.
  virtual double truncation_safety(const Guide&) const { return 1; }
  // The next level's resolution; none past the limits.
  virtual std::optional<Resolution> finer(const Guide&, const Resolution&) const { return {}; }

  std::vector<ImaginaryPart> refined_losses(const Guide& guide, const Solution& solution,
                                            const std::vector<int>& modes,
                                            double loss_tol) const override;
  std::optional<Shifted> shifted_mode(const Guide& changed, const Solution& solution, int mode,
                                      Complex shift, double drift) const override;

  // The solution that a stored state stands for. `modes` are indices of its roots. Throws an
  // InputError unless it is safe to use with the guide.
  Solution restored(const Guide& guide, DeterminantState state,
                    const std::vector<int>& modes) const;

 protected:
  // Whether this method could have left such a resolution, cells and blocks.
  virtual bool could_have_left(const Guide& guide, const DeterminantState& state) const = 0;
  // The part of that for blocks of the guide's symmetry, and this many kernel choices in a cell.
  static bool has_symmetry_blocks(const Guide& guide, const DeterminantState& state, int choices);
};

// The roots that share a mode's determinant, as seeds of which only the mode is wanted.
struct Siblings {
  // With a `period`, the roots of all blocks that are the same modulo it.
  Siblings(const Solution& solution, int mode, int period = 0);

  // Roots nearer than `indistinct` to the mode share one null space with it.
  Fields fields(const Determinant& determinant, double indistinct) const;

  const Cell& cell;
  std::vector<Seed> seeds;
  std::size_t own = 0;
};

}  // namespace gw
