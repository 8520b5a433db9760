"""Derivatives of an effective index in frequency, by differences at a frozen resolution."""

import warnings

import numpy as np

from gwcore._errors import AccuracyWarning, ConvergenceError, InputError
from gwcore._problem import Problem
from gwcore._source import Source

_WIDEST_STEP = 1e-3  # relative to the frequency
_NARROWEST_STEP = 1e-7
_ROUND_OFF = 1e-13


class _Branch:
    """One root, followed over relative changes of the frequency."""

    def __init__(self, source: Source, index: int) -> None:
        self.source = source
        self.index = index
        self.start = source.solution.offset(index)
        self.offsets: dict[float, complex] = {}

    def n_eff(self, change: float) -> complex:
        source = self.source
        changed = Problem(source.problem.guide, source.problem.k0 * (1 + change)).native
        if change not in self.offsets:
            # A prediction keeps a crowded spectrum from lending the wrong root.
            known = sorted(self.offsets, key=lambda x: abs(x - change))[:3]
            predictions = [self._extrapolate(known[:count], change) for count in (2, 3)]
            shift = predictions[1] - self.start
            drift = abs(predictions[1] - predictions[0]) + 1e-3 * abs(shift)
            offset = source.solution.shifted_offset(
                changed, self.index, shift, drift, source.threads
            )
            if offset is None:
                raise ConvergenceError("the mode could not be followed to a nearby frequency")
            self.offsets[change] = offset
        return changed.cladding_index + self.offsets[change]

    def _extrapolate(self, known: list[float], change: float) -> complex:
        weights = [np.prod([(change - b) / (a - b) for b in known if b != a]) for a in known]
        terms = (w * (self.offsets[a] - self.start) for w, a in zip(weights, known, strict=True))
        return complex(self.start + sum(terms))


def frequency_derivatives(source: Source, index: int) -> tuple[complex, complex]:
    """ω dn/dω and ω² d²n/dω² of a mode."""
    branch = _Branch(source, index)
    centre = branch.n_eff(0)
    branch.n_eff(_NARROWEST_STEP)
    # The stencil must stay well clear of cutoff.
    rate = abs(branch.offsets[_NARROWEST_STEP] / branch.offsets[0] - 1) / _NARROWEST_STEP
    step = min(_WIDEST_STEP, 0.03 / max(rate, 1))
    while True:
        last = step < 8 * _NARROWEST_STEP
        try:
            branch.n_eff(-step / 30)
            up, down, far_up, far_down = (branch.n_eff(k * step) - centre for k in (1, -1, 2, -2))
        except (ConvergenceError, InputError):  # a material's data may end inside the stencil
            if last:
                raise
        else:
            odd, even = (far_up - far_down) - 2 * (up - down), (far_up + far_down) - 4 * (up + down)
            first = (up - down - odd / 6) / (2 * step)
            second = (up + down - even / 12) / step**2
            noise = _ROUND_OFF * abs(centre)
            # Each correction is the error of the lower order, so its square is about ours.
            if abs(odd) < 1e-4 * step * abs(centre + first) + noise and (
                abs(even) < 1e-2 * abs(up + down) + 100 * noise
            ):
                return first, second
            if last:
                message = "the group index and the dispersion of this mode did not converge"
                warnings.warn(message, AccuracyWarning, stacklevel=5)
                return first, second
        step /= 8
