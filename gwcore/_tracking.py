"""Joins the modes at successive values of a parameter into branches.

Each step extrapolates the branches and matches them to the modes of their symmetry class. It
stands only if the gap between every two modes of a class came out as predicted. Otherwise a hidden
point shortens it. Two modes of one class may pass each other only once a hidden point has shown
their gap closing below `tol`: on a coarse grid, an avoided crossing looks like a true one.
"""

import math
from collections.abc import Callable, Sequence
from itertools import combinations
from typing import NamedTuple

from gwcore._modes import Modes

Point = tuple[float, Modes]

_HALF = 0.5
_SHORT_OF_CROSSING = 0.97  # a point on the crossing itself could not tell the two modes apart
_SHORTEST_STEP = 2.0**-22  # of the distance between two of the user's values
_LONGEST_STEP = {1: 1 / 16, 2: 1 / 4, 3: 1.0}  # likewise, by the number of points extrapolated
_CLOSEST_SUPPORT = 0.05  # of the step; closer points would extrapolate their noise
_MISS = 0.25  # the share of a gap by which its prediction may be off
_ROUND_OFF = 1e-13


class _Branch:
    """The effective indices of one mode since the point `start`."""

    __slots__ = ("block", "error", "n_eff", "number", "start")

    def __init__(self, number: int, start: int) -> None:
        self.number = number
        self.start = start
        self.n_eff: list[complex] = []
        self.block = 0
        self.error = 0.0


class _Forecast(NamedTuple):
    branch: _Branch
    last: complex
    n_eff: complex
    curvature: complex  # the last term of the extrapolation, which measures its error
    support: int  # the number of points extrapolated


class _Found(NamedTuple):
    rank: int
    n_eff: complex
    error: float
    block: int


_Match = tuple[_Forecast, _Found]


class Tracker:
    """Takes solved points by rising value, and numbers the branch of each mode.

    `solve_between(value, known)` gives the modes at a hidden point, or None.
    """

    def __init__(
        self,
        solve_between: Callable[[float, Sequence[Point]], Modes | None],
        tol: float,
        max_hidden: int,
    ) -> None:
        self._solve_between = solve_between
        self._tol = tol
        self._max_hidden = max_hidden
        self._path: list[Point] = []
        self._live: list[_Branch] = []
        self._count = 0
        self._modulus = 0

    def advance(self, value: float, modes: Modes) -> tuple[list[int], bool]:
        """The branch of each mode, and whether the way from the last point was beyond doubt."""
        if not self._path:
            self._accept((value, modes), [])
            return [branch.number for branch in self._live], True
        interval = value - self._path[-1][0]
        shortest = max(_SHORTEST_STEP * interval, 16 * math.ulp(value))
        pending, allowance, certain = [(value, modes)], self._max_hidden, True
        while pending:
            start, end = self._path[-1][0], pending[-1][0]
            matches, share, support = self._match(pending[-1])
            longest = _LONGEST_STEP[support] * interval
            if end - start > 1.01 * longest:
                share = min(share, longest / (end - start))
            if share < 1 and end - start <= shortest:
                # Modes merge here, so either way on is continuous, unless the guide itself jumps.
                jump = max((abs(f.n_eff - old.last) for old, f in matches), default=0.0)
                certain &= jump <= 0.01 * _extent(pending[-1][1])
            elif share < 1:
                step = max(share * (end - start), 8 * math.ulp(value))
                # Where a mode may be missing, no hidden point would make the two sides agree.
                if allowance > 0 and self._path[-1][1].complete and pending[-1][1].complete:
                    allowance -= 1
                    if hidden := self._hidden_point(start, step, pending[-1]):
                        pending.append(hidden)
                        continue
                certain &= self._match(pending[-1])[1] == 1
            self._accept(pending.pop(), matches)
        return [branch.number for branch in self._live], certain

    def _hidden_point(self, start: float, step: float, end: Point) -> Point | None:
        for value in (start + step, start + 0.7 * step):
            modes = self._solve_between(value, [*self._path[-3:], end])
            if modes is not None and modes.complete:
                return value, modes
        return None

    def _accept(self, point: Point, matches: list[_Match]) -> None:
        continued = {found.rank: forecast.branch for forecast, found in matches}
        self._live = []
        for rank, n_eff, error, block in _columns(point[1]):
            branch = continued.get(rank)
            if branch is None:
                branch = _Branch(self._count, len(self._path))
                self._count += 1
            branch.n_eff.append(n_eff)
            branch.error, branch.block = error, block
            self._live.append(branch)
        self._path.append(point)
        self._modulus = _modulus(point[1])

    def _match(self, point: Point) -> tuple[list[_Match], float, int]:
        """The likeliest matches, the share of the step to trust, and their best support."""
        value, modes = point
        forecasts, gain = self._forecasts(value)
        modulus = math.gcd(self._modulus, _modulus(modes))
        classes: dict[int, tuple[list[_Forecast], list[_Found]]] = {}
        for forecast in forecasts:
            block = forecast.branch.block
            classes.setdefault(block % modulus if modulus else block, ([], []))[0].append(forecast)
        for found in map(_Found._make, _columns(modes)):
            block = found.block
            classes.setdefault(block % modulus if modulus else block, ([], []))[1].append(found)
        matches: list[_Match] = []
        share, extent = 1.0, _extent(modes)
        for old, new in classes.values():
            if not (old and new):
                continue
            pairs = _assign(old, new)
            matches += pairs
            # One mode leaving the window as another enters would shift all by one place.
            if sum(abs(b.n_eff - a.n_eff) for a, b in pairs) > _MISS * extent or (
                len(old) != len(new) and not self._ends_are_clear(old, new, pairs, modes)
            ):
                share = min(share, _HALF)
            for one, other in combinations(pairs, 2):
                share = min(share, self._trusted_share(one, other, gain))
        return matches, share, max((forecast.support for forecast, _ in matches), default=3)

    def _forecasts(self, value: float) -> tuple[list[_Forecast], float]:
        """Each live branch at `value`, and the factor by which that magnifies their errors."""
        path = self._path
        support = [len(path) - 1]
        step = value - path[-1][0]
        for index in range(len(path) - 2, -1, -1):
            if path[support[-1]][0] - path[index][0] >= _CLOSEST_SUPPORT * step:
                support.append(index)
                if len(support) == 3:
                    break
        _, second, third = (*support, -1, -1)[:3]
        near = far = bend = 0.0
        if second >= 0:
            near = step / (path[-1][0] - path[second][0])
        if third >= 0:
            far = step / (path[second][0] - path[third][0])
            bend = (value - path[second][0]) / (path[-1][0] - path[third][0])
        forecasts = []
        for branch in self._live:
            history, start = branch.n_eff, branch.start
            last = history[-1]
            if second < start:
                forecasts.append(_Forecast(branch, last, last, 0j, 1))
                continue
            slope = near * (last - history[second - start])
            if third < start:
                forecasts.append(_Forecast(branch, last, last + slope, 0j, 2))
                continue
            curvature = bend * (slope - far * (history[second - start] - history[third - start]))
            forecasts.append(_Forecast(branch, last, last + slope + curvature, curvature, 3))
        return forecasts, 1 + 2 * near + 2 * bend * (near + far)

    def _trusted_share(self, one: _Match, other: _Match, gain: float) -> float:
        """1 if the step keeps these two apart beyond doubt; otherwise where to look next."""
        (a, new_a), (b, new_b) = one, other
        before, expected, after = a.last - b.last, a.n_eff - b.n_eff, new_a.n_eff - new_b.n_eff
        noise = max(a.branch.error + b.branch.error, new_a.error + new_b.error) + _ROUND_OFF
        turn = (before * after.conjugate()).real
        if turn < -0.5 * abs(before * after) and min(abs(before), abs(after)) > self._tol + noise:
            closest = (abs(before) ** 2 - turn) / abs(before - after) ** 2
            return _SHORT_OF_CROSSING * closest
        noise *= gain
        if abs(before) <= noise and abs(expected) <= noise:
            return 1.0  # degenerate so far, so neither has a claim
        miss = max(abs(after - expected), abs(a.curvature - b.curvature) / 2)
        return 1.0 if miss <= _MISS * abs(after) + noise else _HALF

    def _ends_are_clear(
        self, old: list[_Forecast], new: list[_Found], pairs: list[_Match], modes: Modes
    ) -> bool:
        """Whether the modes that came or went are the outermost, and not mistaken for others."""
        if len(new) > len(old):
            window, taken = modes.window, {found.rank for _, found in pairs}
            spare = [(f.n_eff, f.n_eff, f.error) for f in new if f.rank not in taken]
            kept = [found.n_eff for _, found in pairs]
        else:
            window, taken = self._path[-1][1].window, {old.branch.number for old, _ in pairs}
            spare = [(f.last, f.n_eff, f.branch.error) for f in old if f.branch.number not in taken]
            kept = [forecast.last for forecast, _ in pairs]
        for place, rival, error in spare:
            depth, edge = _nearest_edge(place, window)
            for other, (forecast, found) in zip(kept, pairs, strict=True):
                if abs(other - place) <= error + found.error + _ROUND_OFF:
                    continue
                other_depth, other_edge = _nearest_edge(other, window)
                if other_edge == edge and other_depth < depth:
                    return False
                if abs(found.n_eff - forecast.n_eff) > _HALF * abs(found.n_eff - rival):
                    return False
        return True


def _columns(modes: Modes) -> "zip[tuple[int, complex, float, int]]":
    source = modes._source
    columns = source.n_eff.tolist(), source.error.tolist(), source.block.tolist()
    return zip(range(len(modes)), *columns, strict=True)


def _modulus(modes: Modes) -> int:
    """The blocks are azimuthal orders modulo this number; 0 if they are the orders themselves."""
    return {"svm": 0, "cem": 1}.get(modes.method, modes._source.problem.native.symmetry)


def _extent(modes: Modes) -> float:
    low, high = modes.window
    return high.real - low.real


def _nearest_edge(n_eff: complex, window: tuple[complex, complex]) -> tuple[float, int]:
    """The distance to the nearest edge as a share of the window, and which edge that is."""
    low, high = window
    size, inside = high - low, n_eff - low
    x = inside.real / size.real if size.real > 0 else 0.5
    y = inside.imag / size.imag if size.imag > 0 else 0.5
    return min((x, 0), (1 - x, 1), (y, 2), (1 - y, 3))


def _assign(old: list[_Forecast], new: list[_Found]) -> list[_Match]:
    """As many pairs as there can be, such that no exchange lowers their squared distances."""
    if len(old) == len(new) == 1:
        return [(old[0], new[0])]
    old = sorted(old, key=lambda forecast: -forecast.n_eff.real)
    expected, found = [item.n_eff for item in old], [item.n_eff for item in new]
    if len(old) <= len(new):
        return [(old[i], new[j]) for i, j in enumerate(_partners(expected, found))]
    return [(old[i], new[j]) for j, i in enumerate(_partners(found, expected))]


def _partners(few: list[complex], many: list[complex]) -> list[int]:
    """The index in `many` for each of `few`. Both fall in their real parts."""
    count = len(few)
    order = list(range(len(many)))
    if count < len(many):
        shift = min(
            range(len(many) - count + 1),
            key=lambda k: sum(abs(a - b) ** 2 for a, b in zip(few, many[k:], strict=False)),
        )
        order = order[shift:] + order[:shift]
    for _ in many:
        settled = True
        for i in range(count):
            for j in range(i + 1, len(many)):
                own, other = many[order[i]], many[order[j]]
                if j < count:
                    better = ((few[i] - few[j]) * (own - other).conjugate()).real < 0
                else:
                    better = abs(few[i] - other) < abs(few[i] - own)
                if better:
                    order[i], order[j], settled = order[j], order[i], False
        if settled:
            break
    return order[:count]
