"""Solves the points of a sweep in chunks, on threads or on an executor."""

import math
import threading
import time
from collections.abc import Callable, Generator, Sequence
from typing import Any

from gwcore._base.deferred import futures
from gwcore._base.errors import ConvergenceError, InputError
from gwcore._base.native import kernel
from gwcore._problem.problem import Problem, without_functions
from gwcore._problem.settings import Settings
from gwcore._problem.solved import SolvedProblem
from gwcore._results.modes import Modes
from gwcore._solver.solve import solve_in_turn

Outcome = Modes | Exception
Tick = Callable[[int], None]

_NEIGHBOURS = 4  # the solved points from which the modes of the next are predicted
_SLOW_SOLVE = 0.25  # seconds; a longer solve must run where Ctrl-C can stop it
# Many chunks share the work evenly, but the first point of each has no neighbour to start from.
_WANTED_CHUNKS = 8
_SHORTEST_CHUNK = 4
_LONGEST_CHUNK = 32


def _solve_some(
    points: Sequence[tuple[float, Problem]],
    settings: Settings,
    known: Sequence[tuple[float, Modes]],
    threads: int,
) -> Sequence[Outcome]:
    """The modes at one or more of the first points, or the reason why the first has none."""
    try:
        solved = solve_in_turn(points, settings._replace(threads=threads), known)
    except (InputError, ConvergenceError, MemoryError) as error:
        return [error]
    for modes in solved:
        modes._solved.settings = settings
    return solved


def solve_near(
    value: float,
    problem: Problem,
    settings: Settings,
    known: Sequence[tuple[float, Modes]],
    threads: int,
) -> Outcome:
    """The modes at `value`, found with the help of the `known` points, or the reason for none."""
    nearest_last = sorted(known, key=lambda point: -abs(point[0] - value))
    return _solve_some([(value, problem)], settings, nearest_last, threads)[0]


class Chunk:
    """A run of neighbouring points, of which each is solved from those before it."""

    def __init__(self, points: Sequence[tuple[float, Problem]], settings: Settings) -> None:
        self.points = points
        self.settings = settings
        self.outcomes: list[Outcome] = []
        self._known: list[tuple[float, Modes]] = []

    @property
    def done(self) -> bool:
        return len(self.outcomes) == len(self.points)

    def step(self, threads: int, most: int | None = None) -> int:
        """Solves the next points, at least one, and returns their number."""
        points = self.points[len(self.outcomes) :][:most]
        outcomes = _solve_some(points, self.settings, self._known[-_NEIGHBOURS:], threads)
        for (value, _), outcome in zip(points, outcomes, strict=False):
            if isinstance(outcome, Modes):
                self._known.append((value, outcome))
        self.outcomes += outcomes
        return len(outcomes)


def solve_points(
    points: Sequence[tuple[float, Problem]],
    settings: Settings,
    executor: Any,
    tick: Tick,
    are_apart: bool = False,
) -> Generator[Outcome, None, None]:
    """The outcome of each point in order, while later ones are being solved. Closing it stops them.

    The division into chunks depends only on the number of points. So the result has the same
    digits with any number of threads, and on any executor. Points that `are_apart` are each solved
    alone, and so keep what their fields and derivatives need.
    """
    size = min(max(math.ceil(len(points) / _WANTED_CHUNKS), _SHORTEST_CHUNK), _LONGEST_CHUNK)
    size = 1 if are_apart else size
    chunks = [Chunk(points[i : i + size], settings) for i in range(0, len(points), size)]
    if executor is None:
        return _run_here(chunks, settings.threads or kernel.info()["threads"], tick)
    return _run_on(executor, chunks, tick)


def _run_here(chunks: list[Chunk], threads: int, tick: Tick) -> Generator[Outcome, None, None]:
    """Quick points go to Python threads, and slow ones to the kernel's own.

    Only the calling thread can be interrupted inside a solve, so it must take the slow ones.
    """
    stop = threading.Event()

    def step(chunk: Chunk, threads: int, most: int | None = None) -> None:
        start = time.thread_time()
        solved = chunk.step(threads, most)
        if time.thread_time() - start > _SLOW_SOLVE:
            stop.set()
        tick(solved)

    def work(chunk: Chunk) -> None:
        while not (chunk.done or stop.is_set()):
            step(chunk, 1)

    pool = futures.ThreadPoolExecutor(threads, "gwcore-sweep")
    tasks = {}
    try:
        if threads > 1 and len(chunks) > 1:
            # The cost mostly rises toward one end, so the two ends show whether any point is slow.
            step(chunks[0], threads, 1)
            step(chunks[-1], threads, 1)
            tasks = {chunk: pool.submit(work, chunk) for chunk in chunks}
        for chunk in chunks:
            if tasks:
                tasks[chunk].result()
            while not chunk.done:
                step(chunk, threads)
            yield from chunk.outcomes
    finally:
        stop.set()
        pool.shutdown(wait=False, cancel_futures=True)


def _run_on(executor: Any, chunks: list[Chunk], tick: Tick) -> Generator[Outcome, None, None]:
    if hasattr(executor, "get_executor"):  # a Dask client
        executor = executor.get_executor(pure=False)
    tasks: list[futures.Future[list[Any]]] = []
    try:
        for chunk in chunks:
            points = [(value, without_functions(problem)) for value, problem in chunk.points]
            try:
                tasks.append(executor.submit(_solve_remotely, Chunk(points, chunk.settings)))
            except futures.BrokenExecutor as error:
                tasks.append(futures.Future())
                tasks[-1].set_exception(error)
        for chunk, task in zip(chunks, tasks, strict=True):
            try:
                states = task.result()
            except Exception as error:  # a lost worker costs only its own points
                states = [error] * len(chunk.points)
            tick(len(states))
            for (_, problem), state in zip(chunk.points, states, strict=True):
                if isinstance(state, Exception):
                    yield state
                else:
                    yield Modes(SolvedProblem.restore(problem, state, chunk.settings))
    finally:
        for task in tasks:
            task.cancel()


def _solve_remotely(chunk: Chunk) -> list[Any]:
    """Returns plain numbers, since the caller has the problems already."""
    while not chunk.done:
        chunk.step(chunk.settings.threads or 1)
    return [
        outcome._solved.solution.state() if isinstance(outcome, Modes) else outcome
        for outcome in chunk.outcomes
    ]
