"""Following the modes of a guide as one number varies."""

import time
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gwcore._base import units
from gwcore._base.errors import AccuracyWarning, ConvergenceError, InputError
from gwcore._base.names import brief
from gwcore._base.progress import Progress
from gwcore._guide.waveguide import Waveguide
from gwcore._problem.problem import Problem
from gwcore._problem.settings import Settings
from gwcore._results.modes import Modes
from gwcore._results.sweep import Sweep
from gwcore._solver import interpolation, slips
from gwcore._solver.chunks import Outcome, solve_near, solve_points
from gwcore._solver.family import Family
from gwcore._solver.tracking import Point, Tracker

_WORTH_SHARING = 0.02  # seconds; a hidden point that takes longer gets several threads


def sweep(
    guide_or_factory: Waveguide | Callable[..., Waveguide],
    *,
    executor: Any = None,
    progress: bool | None = None,
    max_hidden: int = 200,
    **arguments: Any,
) -> Sweep:
    """Finds every mode at each value of one parameter, and joins the modes into branches.

    Args:
        guide_or_factory: a guide, or a function of keyword arguments that returns one. It is
            called only in this thread, and also between the given values.
        executor: a `concurrent.futures.Executor` or a Dask client that solves the points. By
            default they are shared among `threads` threads.
        progress: whether to show a progress bar. By default, long work shows one on a terminal
            or in a notebook.
        max_hidden: the most points that may be solved between two values to tell branches apart.
        **arguments: those of `solve`, and any others for the factory. One is an array of values
            in any order: `frequency`, `wavelength`, `k0` or a parameter of the factory.

    Raises:
        InputError: for a bad argument, or if the input is bad at every point.

    Warns:
        AccuracyWarning: once, if points failed or gave warnings, or if branches are in doubt.
        InputWarning: as `solve` does.
    """
    _check_executor(executor)
    max_hidden = units.whole("max_hidden", max_hidden)
    units.non_negative("max_hidden", max_hidden)
    family = Family(guide_or_factory, arguments)
    outcomes: dict[float, Outcome] = {}
    numbers: dict[float, list[int]] = {}
    with Progress("sweep", progress, len(set(family.values))) as bar:
        problems = {value: _problem(family, value) for value in sorted(set(family.values))}
        slips.warn_of(*_slips(family, problems))
        solver = _PointSolver(family, problems, executor, bar)
        tracker = Tracker(solver.hidden, family.settings.tol, max_hidden)
        with closing(solver.all()) as solved:
            for value, outcome in solved:
                outcomes[value] = outcome
                if isinstance(outcome, Modes):
                    numbers[value] = tracker.advance(value, outcome)
    ordered = [outcomes[value] for value in family.values]
    result = Sweep(
        family.parameter,
        family.values,
        [outcome if isinstance(outcome, Modes) else None for outcome in ordered],
        _ranks([numbers.get(value, []) for value in family.values]),
        {i: _reason(error) for i, error in enumerate(ordered) if isinstance(error, Exception)},
        tracker.doubtful,
    )
    if result.warnings:
        warnings.warn("; ".join(result.warnings), AccuracyWarning, stacklevel=2)
    return result


def _check_executor(executor: object) -> None:
    if executor is not None and (isinstance(executor, type) or not hasattr(executor, "submit")):
        raise InputError(f"executor must be an Executor or a Dask client, not {brief(executor)}")


def _problem(family: Family, value: float) -> Problem | Exception:
    try:
        return family.problem(value)
    except Exception as error:  # the factory and the media are the user's code
        return error


def _slips(family: Family, problems: dict[float, Problem | Exception]) -> list[str | None]:
    """The first slip of each kind at any point."""
    valid = {value: item for value, item in problems.items() if isinstance(item, Problem)}
    wrong_units = (slips.wrong_unit(item.guide, family.spectral(x)) for x, item in valid.items())
    gains = () if family.has_gain else map(slips.gain_in, valid.values())
    return [next(filter(None, found), None) for found in (wrong_units, gains)]


class _PointSolver:
    """Gives the modes at the user's values, and at hidden ones between them."""

    def __init__(
        self,
        family: Family,
        problems: dict[float, Problem | Exception],
        executor: Any,
        bar: Progress,
    ) -> None:
        self._family, self._problems, self._executor, self._bar = family, problems, executor, bar
        self._points = [(x, item) for x, item in problems.items() if isinstance(item, Problem)]
        self._hidden_threads = 1
        self._interpolator = None
        if interpolation.suits(self._points, family.settings):
            self._interpolator = interpolation.Interpolator(
                self._points, family.settings, self._solve, bar.advance
            )

    def all(self) -> Generator[tuple[float, Outcome], None, None]:
        """Each distinct value with its outcome, by rising value."""
        problems, refusals = self._problems, []
        self._bar.advance(len(problems) - len(self._points))
        with closing(self._outcomes()) as solved:
            for value, problem in problems.items():
                outcome = next(solved) if isinstance(problem, Problem) else problem
                if isinstance(outcome, Exception) and not isinstance(outcome, ConvergenceError):
                    refusals.append(outcome)
                yield value, outcome
        if len(refusals) == len(problems):
            value, first = next(iter(problems.items()))
            guide = first.guide if isinstance(first, Problem) else None
            with slips.naming_wrong_units(guide, self._family.spectral(value)):
                raise refusals[0]

    def hidden(self, value: float, known: Sequence[Point]) -> Modes | None:
        problem, settings = _problem(self._family, value), self._family.settings
        if isinstance(problem, Exception):
            return None
        start = time.thread_time()
        outcome: Outcome | None = None
        if self._interpolator:
            outcome = self._interpolator.at(value, problem)
        if outcome is None:
            outcome = solve_near(value, problem, settings, known, self._hidden_threads)
        # The other cores are busy with later points, so only long solves are worth sharing.
        is_long = time.thread_time() - start > _WORTH_SHARING
        self._hidden_threads = settings.threads if is_long else 1
        self._bar.advance(1, extra=True)
        return outcome if isinstance(outcome, Modes) else None

    def _outcomes(self) -> Generator[Outcome, None, None]:
        if self._interpolator:
            yield from self._interpolator.outcomes()
        else:
            yield from self._solve(self._points, self._family.settings)

    def _solve(
        self, points: interpolation.Points, settings: Settings, are_apart: bool = False
    ) -> Iterator[Outcome]:
        return solve_points(points, settings, self._executor, self._bar.advance, are_apart)


def _ranks(numbers: list[list[int]]) -> NDArray[np.intp]:
    """The place of each branch among each point's modes, or -1. Branches come as they appear."""
    columns: dict[int, int] = {}
    places = [[columns.setdefault(number, len(columns)) for number in row] for row in numbers]
    ranks = np.full((len(numbers), len(columns)), -1, np.intp)
    rows = [point for point, row in enumerate(places) for _ in row]
    ranks[rows, [column for row in places for column in row]] = [
        rank for row in places for rank in range(len(row))
    ]
    return ranks


def _reason(error: Exception) -> str:
    ours = isinstance(error, InputError | ConvergenceError)
    return str(error) if ours else f"{type(error).__name__}: {error}"
