"""Solves some points of a sweep, the anchors, and interpolates the others between them.

The kernel accepts an interpolated point only if its error is within `tol` and a count confirms its
modes. Wherever it refuses, one more point becomes an anchor, so at worst all are solved.
"""

import bisect
import math
from collections.abc import Callable, Iterable, Sequence

from gwcore._base.errors import ConvergenceError, InputError
from gwcore._base.native import kernel
from gwcore._problem.problem import Problem
from gwcore._problem.settings import Settings
from gwcore._problem.solved import Anchor, SolvedProblem
from gwcore._results.modes import Modes
from gwcore._solver.chunks import Outcome, Tick

Points = Sequence[tuple[float, Problem]]
Solver = Callable[[Points, Settings, bool], Iterable[Outcome]]

# Tuned: the anchors of one polynomial. More would magnify their errors on an uneven grid, and with
# fewer the last terms say little of its error.
_MOST_ANCHORS = 9
_FEWEST_ANCHORS = 5
# Arbitrary: a shorter sweep would have few points left to interpolate.
_FEWEST_POINTS = 16
# Derived: between Chebyshev's points, a polynomial magnifies their errors up to 2.3 times.
_ANCHOR_SHARE_OF_TOL = 0.35
# Arbitrary: once this share of the points are anchors, a tighter tolerance is unlikely to pay.
_MOST_TIGHT_SHARE = 1 / 3


def suits(points: Points, settings: Settings) -> bool:
    """Whether a sweep over these points gains by interpolation."""
    try:
        return len(points) >= _FEWEST_POINTS and all(
            kernel.may_interpolate(problem.native, settings) for _, problem in points
        )
    except InputError:  # the solves will say why
        return False


class Interpolator:
    """Finds the outcome at each of the points, which come by rising value."""

    def __init__(self, points: Points, settings: Settings, solve: Solver, tick: Tick) -> None:
        self._points = points
        self._settings = settings
        self._anchor_settings = settings._replace(tol=_ANCHOR_SHARE_OF_TOL * settings.tol)
        self._solve = solve
        self._tick = tick
        self._outcomes: dict[int, Outcome] = {}
        self._anchors: list[int] = []

    def outcomes(self) -> list[Outcome]:
        last = len(self._points) - 1
        inner = (math.pi * k / (_MOST_ANCHORS - 1) for k in range(1, _MOST_ANCHORS - 1))
        wanted = {0, last, *(self._nearest(angle, range(1, last)) for angle in inner)}
        while wanted:
            self._add_anchors(sorted(wanted))
            gaps = map(range, self._anchors, self._anchors[1:])
            wanted = {self._middle(gap) for gap in gaps if not self._fill(gap)}
        return [self._outcomes[index] for index in range(len(self._points))]

    def at(self, value: float, problem: Problem) -> Modes | None:
        """The modes at a value between two anchors, or None where the point must be solved."""
        anchors = _weighted(value, self._stencil(value))
        given = [(a.solved.problem.native, a.solved.solution, a.weight, *a.terms) for a in anchors]
        try:
            solution = kernel.interpolate(problem.native, self._settings, given) if given else None
        except (InputError, ConvergenceError):
            return None
        if solution is None:
            return None
        return Modes(SolvedProblem(problem, solution, self._settings, anchors))

    def _angle(self, index: int) -> float:
        """Even steps of it crowd toward the ends of the sweep, as Chebyshev's points do."""
        first, value, last = (self._points[k][0] for k in (0, index, -1))
        return math.acos(1 - 2 * ((value - first) / (last - first)))

    def _nearest(self, angle: float, indices: Iterable[int]) -> int:
        return min(indices, key=lambda index: abs(self._angle(index) - angle))

    def _middle(self, gap: range) -> int:
        angle = (self._angle(gap.start) + self._angle(gap.stop)) / 2
        return self._nearest(angle, (index for index in gap if index not in self._outcomes))

    def _add_anchors(self, indices: list[int]) -> None:
        for index, outcome in self._solved(indices, self._anchor_settings):
            self._outcomes[index] = outcome
        # A warning or a failure may be that of the tighter tolerance alone.
        doubtful = [index for index in indices if _sound(self._outcomes[index]) is None]
        if doubtful and self._anchor_settings != self._settings:
            self._anchor_settings = self._settings
            self._tick(-len(doubtful))
            self._outcomes.update(self._solved(doubtful, self._settings))
        self._anchors = sorted(self._anchors + indices)
        if len(self._anchors) > _MOST_TIGHT_SHARE * len(self._points):
            self._anchor_settings = self._settings

    def _solved(self, indices: list[int], settings: Settings) -> list[tuple[int, Outcome]]:
        are_apart = len(self._anchors) + len(indices) <= 2 * _MOST_ANCHORS
        outcomes = list(self._solve([self._points[k] for k in indices], settings, are_apart))
        for outcome in outcomes:
            if isinstance(outcome, Modes):
                outcome._solved.settings = self._settings
        return list(zip(indices, outcomes, strict=True))

    def _fill(self, gap: range) -> bool:
        """Interpolates from the middle outward, and says whether no point is left."""
        for index in sorted(gap, key=lambda index: abs(2 * index - gap.start - gap.stop)):
            if index in self._outcomes:
                continue
            if (modes := self.at(*self._points[index])) is None:
                return False
            self._outcomes[index] = modes
            self._tick(1)
        return True

    def _stencil(self, value: float) -> list[tuple[float, SolvedProblem]]:
        """The anchors about a value that have as many modes as each other, the nearest first."""
        place = bisect.bisect(self._anchors, value, key=lambda index: self._points[index][0])
        sides: list[list[tuple[int, float, SolvedProblem]]] = [[], []]
        count = None
        outward = self._anchors[:place][::-1], self._anchors[place:]
        for side, indices in zip(sides, outward, strict=True):
            for steps, index in enumerate(indices[:_MOST_ANCHORS]):
                modes = _sound(self._outcomes[index])
                if modes is None or count not in (None, len(modes)):
                    break
                count = len(modes)
                side.append((steps, self._points[index][0], modes._solved))
        found = sorted(sides[0] + sides[1], key=lambda entry: entry[:2])[:_MOST_ANCHORS]
        is_enough = all(sides) and len(found) >= _FEWEST_ANCHORS
        return [entry[1:] for entry in found] if is_enough else []


def _sound(outcome: Outcome) -> Modes | None:
    return outcome if isinstance(outcome, Modes) and not outcome.warnings else None


def _weighted(value: float, stencil: list[tuple[float, SolvedProblem]]) -> list[Anchor]:
    nodes = [node for node, _ in stencil]

    def weight(node: float, used: list[float]) -> float:
        factors = ((value - other) / (node - other) for other in used if other != node)
        return math.prod(factors) if node in used else 0.0

    anchors = []
    for node, solved in stencil:
        full, lower, lowest = (weight(node, nodes[: len(nodes) - spare]) for spare in range(3))
        anchors.append(Anchor(solved, full, (full - lower, lower - lowest)))
    return anchors
