"""Derivatives of an effective index in frequency, by finite differences.

The discretisation is kept as it was solved, so that its error cancels in the differences.
"""

import math
import warnings

import numpy as np

from gwcore._base.errors import AccuracyWarning, ConvergenceError, InputError
from gwcore._base.native import kernel
from gwcore._problem.problem import Problem
from gwcore._problem.solved import SolvedProblem

_WIDEST_STEP = 1e-3  # relative to the frequency
_NARROWEST_STEP = 1e-7
_STEP_DIVISOR = 8  # shortens a step that was too wide
_CUTOFF_SHARE = 0.03  # of the distance to cutoff, where n_eff is singular, that a step may span
_LEAD_IN = 30  # a point this many times nearer than the step helps to predict the stencil's roots
_ROUND_OFF = 1e-13  # relative, in n_eff
# The corrections that the outer points may make to the first and the second difference. Each is
# the relative error of the three-point formula, and that of the five-point one is about its square.
_FIRST_CORRECTION = 1e-4
_SECOND_CORRECTION = 1e-2
# Tuned: the step for a first-order perturbation. A material's resonance at a relative distance d
# costs it (step / d)², and the round-off of the matrices is still below that.
_PERTURBING_STEP = 1e-5
# Derived: modes that are this close may be given only their mean slope.
_MULTIPLE_ROOT = 2 * kernel.MULTIPLE_ROOT
# Tuned: an interpolated slope may be off by this many times `tol`, as a solved one is.
_SLOPE_OVER_TOL = 10


class _Branch:
    """One root, followed over relative changes of the frequency."""

    def __init__(self, solved: SolvedProblem, index: int) -> None:
        self.solved = solved
        self.index = index
        self.start = solved.solution.offset(index)
        self.offsets: dict[float, complex] = {}
        self.indices: dict[float, complex] = {}
        # Media may be equal at this frequency alone. The differences cancel the error of the
        # discretisation only if every point has the same one, so all use the symmetry they share.
        self.symmetry = math.gcd(
            solved.problem.native.symmetry, _changed_guide(solved, _NARROWEST_STEP).symmetry
        )

    def n_eff(self, change: float) -> complex:
        solved = self.solved
        if change not in self.offsets:
            # In a crowded spectrum the nearest root may be another mode's. So the search starts
            # from an extrapolation, and `drift` says how far off that may be.
            known = sorted(self.offsets, key=lambda x: abs(x - change))[:3]
            predictions = [self._extrapolate(known[:count], change) for count in (2, 3)]
            shift = predictions[1] - self.start
            drift = abs(predictions[1] - predictions[0]) + 1e-3 * abs(shift)
            changed = _changed_guide(solved, change).sharing_symmetry(self.symmetry)
            found = solved.solution.shifted_mode(changed, self.index, shift, drift, solved.threads)
            if found is None:
                raise ConvergenceError("the mode could not be followed to a nearby frequency")
            origin, self.offsets[change] = found
            self.indices[change] = origin + self.offsets[change]
        return self.indices[change]

    def _extrapolate(self, known: list[float], change: float) -> complex:
        weights = [np.prod([(change - b) / (a - b) for b in known if b != a]) for a in known]
        terms = (w * (self.offsets[a] - self.start) for w, a in zip(weights, known, strict=True))
        return complex(self.start + sum(terms))


def frequency_slope(solved: SolvedProblem, index: int) -> complex | None:
    """ω dn/dω of a mode, where a way cheaper than `frequency_derivatives` gives it."""
    gaps = abs(np.delete(solved.n_eff, index) - solved.n_eff[index])
    if not solved.solution.perturbs or gaps.min(initial=math.inf) < _MULTIPLE_ROOT:
        return None
    if (slope := _interpolated_slope(solved, index)) is not None:
        return slope
    if solved.frequency_slopes is None:
        try:
            low, high = (_changed_guide(solved, sign * _PERTURBING_STEP) for sign in (-1, 1))
        except InputError:  # a material's data end here
            return None
        changes = solved.solution.index_changes(solved.problem.native, low, high, solved.threads)
        if changes is None:
            return None
        solved.frequency_slopes = [change / (2 * _PERTURBING_STEP) for change in changes]
    return solved.frequency_slopes[index]


def _interpolated_slope(solved: SolvedProblem, index: int) -> complex | None:
    slopes = [frequency_slope(anchor.solved, index) for anchor in solved.anchors]
    if not slopes or None in slopes:
        return None
    slope, *terms = np.array(slopes) @ [(a.weight, *a.terms) for a in solved.anchors]
    is_accurate = sum(map(abs, terms)) < _SLOPE_OVER_TOL * solved.settings.tol
    return complex(slope) if is_accurate else None


def _changed_guide(solved: SolvedProblem, change: float) -> "kernel.Guide":
    problem = solved.problem
    return Problem(problem.guide, problem.k0 * (1 + change), problem.direction).native


def frequency_derivatives(solved: SolvedProblem, index: int) -> tuple[complex, complex]:
    """ω dn/dω and ω² d²n/dω² of a mode."""
    branch = _Branch(solved, index)
    centre = branch.n_eff(0)
    branch.n_eff(_NARROWEST_STEP)
    # The offset from the cladding's index vanishes at cutoff, about 1 / rate away in frequency.
    rate = abs(branch.offsets[_NARROWEST_STEP] / branch.offsets[0] - 1) / _NARROWEST_STEP
    step = min(_WIDEST_STEP, _CUTOFF_SHARE / max(rate, 1))
    while True:
        last = step < _STEP_DIVISOR * _NARROWEST_STEP
        try:
            branch.n_eff(-step / _LEAD_IN)
            up, down, far_up, far_down = (branch.n_eff(k * step) - centre for k in (1, -1, 2, -2))
        except (ConvergenceError, InputError):  # a material's data may end inside the stencil
            if last:
                raise
        else:
            odd, even = (far_up - far_down) - 2 * (up - down), (far_up + far_down) - 4 * (up + down)
            first = (up - down - odd / 6) / (2 * step)
            second = (up + down - even / 12) / step**2
            noise = _ROUND_OFF * abs(centre)
            if abs(odd) < _FIRST_CORRECTION * step * abs(centre + first) + noise and (
                abs(even) < _SECOND_CORRECTION * abs(up + down) + 100 * noise
            ):
                return first, second
            if last:
                message = "the group index and the dispersion of this mode did not converge"
                warnings.warn(message, AccuracyWarning, stacklevel=5)
                return first, second
        step /= _STEP_DIVISOR
