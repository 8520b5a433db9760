"""Following the modes of a guide as one number varies."""

import warnings
from collections.abc import Callable, Sequence
from contextlib import closing
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gwcore import _units as units
from gwcore._branches import Sweep
from gwcore._chunks import Outcome, solve_near, solve_points
from gwcore._errors import AccuracyWarning, ConvergenceError, InputError
from gwcore._family import Family
from gwcore._guide import Waveguide
from gwcore._modes import Modes
from gwcore._names import brief
from gwcore._problem import Problem
from gwcore._progress import Progress
from gwcore._tracking import Point, Tracker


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
    """
    _check_options(executor, progress)
    max_hidden = units.whole("max_hidden", max_hidden)
    units.non_negative("max_hidden", max_hidden)
    family = Family(guide_or_factory, arguments)
    with closing(Progress(len(set(family.values)), progress)) as bar:
        outcomes = _solve_all(family, executor, bar)
        numbers, doubtful = _track(family, outcomes, max_hidden, bar)
    ordered = [outcomes[value] for value in family.values]
    result = Sweep(
        family.parameter,
        family.values,
        [outcome if isinstance(outcome, Modes) else None for outcome in ordered],
        _ranks([numbers.get(value, []) for value in family.values]),
        {i: _reason(error) for i, error in enumerate(ordered) if isinstance(error, Exception)},
        doubtful,
    )
    if result.warnings:
        warnings.warn("; ".join(result.warnings), AccuracyWarning, stacklevel=2)
    return result


def _check_options(executor: object, progress: object) -> None:
    if executor is not None and (isinstance(executor, type) or not hasattr(executor, "submit")):
        raise InputError(f"executor must be an Executor or a Dask client, not {brief(executor)}")
    if not isinstance(progress, bool | np.bool_ | None):
        raise InputError(f"progress must be True, False or None, not {brief(progress)}")


def _problem(family: Family, value: float) -> Problem | Exception:
    try:
        return family.problem(value)
    except Exception as error:  # the factory and the media are the user's code
        return error


def _solve_all(family: Family, executor: Any, bar: Progress) -> dict[float, Outcome]:
    """The outcome at each distinct value, by rising value."""
    problems = {value: _problem(family, value) for value in sorted(set(family.values))}
    outcomes: dict[float, Outcome] = {
        value: error for value, error in problems.items() if isinstance(error, Exception)
    }
    points = [(value, item) for value, item in problems.items() if isinstance(item, Problem)]
    bar.advance(len(outcomes))
    solved = solve_points(points, family.settings, executor, bar.advance)
    outcomes.update(zip((value for value, _ in points), solved, strict=True))
    if not any(isinstance(outcome, Modes | ConvergenceError) for outcome in solved):
        error = solved[0] if solved else outcomes[family.values[0]]
        assert isinstance(error, Exception)
        raise error
    return {value: outcomes[value] for value in problems}


def _track(
    family: Family, outcomes: dict[float, Outcome], max_hidden: int, bar: Progress
) -> tuple[dict[float, list[int]], list[tuple[float, float]]]:
    """The branch of each mode at each value, and the intervals that leave a doubt."""
    settings = family.settings

    def solve_between(value: float, known: Sequence[Point]) -> Modes | None:
        problem = _problem(family, value)
        if isinstance(problem, Exception):
            return None
        outcome = solve_near(value, problem, settings, known, settings.threads)
        bar.advance(1)
        return outcome if isinstance(outcome, Modes) else None

    tracker = Tracker(solve_between, settings.tol, max_hidden)
    numbers: dict[float, list[int]] = {}
    doubtful, previous = [], 0.0
    for value, outcome in outcomes.items():
        if isinstance(outcome, Modes):
            numbers[value], certain = tracker.advance(value, outcome)
            if not certain:
                doubtful.append((float(previous), float(value)))
            previous = value
    return numbers, doubtful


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
