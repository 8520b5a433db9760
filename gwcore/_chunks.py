"""Solves the points of a sweep in chunks, on threads or on an executor."""

import math
import threading
import time
from collections.abc import Callable, Generator, Sequence
from typing import Any

from gwcore._errors import ConvergenceError, InputError
from gwcore._modes import Modes
from gwcore._native import kernel
from gwcore._problem import Problem, Settings
from gwcore._sampled import without_functions
from gwcore._solve import solve_in_turn
from gwcore._source import Source

Outcome = Modes | Exception
Tick = Callable[[int], None]

_NEIGHBOURS = 4
_SLOW_SOLVE = 0.25  # seconds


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
        modes._source.threads = settings.threads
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
    points: Sequence[tuple[float, Problem]], settings: Settings, executor: Any, tick: Tick
) -> Generator[Outcome, None, None]:
    """The outcome of each point in order, while later ones are being solved. Closing it stops them.

    The chunks, and so the digits, depend on the number of points alone.
    """
    size = min(max(math.ceil(len(points) / 8), 4), 32)
    chunks = [Chunk(points[i : i + size], settings) for i in range(0, len(points), size)]
    if executor is None:
        return _run_here(chunks, settings.threads or kernel.info()["threads"], tick)
    return _run_on(executor, chunks, tick)


def _run_here(chunks: list[Chunk], threads: int, tick: Tick) -> Generator[Outcome, None, None]:
    """Quick points go to Python threads, and slow ones to the kernel's own.

    Only the calling thread can be interrupted inside a solve, so it must take the slow ones.
    """
    from concurrent.futures import ThreadPoolExecutor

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

    pool = ThreadPoolExecutor(threads, "gwcore-sweep")
    futures = {}
    try:
        if threads > 1 and len(chunks) > 1:
            # The cost mostly rises toward one end, so the two ends show whether any point is slow.
            step(chunks[0], threads, 1)
            step(chunks[-1], threads, 1)
            futures = {chunk: pool.submit(work, chunk) for chunk in chunks}
        for chunk in chunks:
            if futures:
                futures[chunk].result()
            while not chunk.done:
                step(chunk, threads)
            yield from chunk.outcomes
    finally:
        stop.set()
        pool.shutdown(wait=False, cancel_futures=True)


def _run_on(executor: Any, chunks: list[Chunk], tick: Tick) -> Generator[Outcome, None, None]:
    from concurrent.futures import BrokenExecutor, Future

    if hasattr(executor, "get_executor"):  # a Dask client
        executor = executor.get_executor(pure=False)
    futures: list[Future[list[Any]]] = []
    try:
        for chunk in chunks:
            points = [(value, without_functions(problem)) for value, problem in chunk.points]
            try:
                futures.append(executor.submit(_solve_remotely, Chunk(points, chunk.settings)))
            except BrokenExecutor as error:
                futures.append(Future())
                futures[-1].set_exception(error)
        for chunk, future in zip(chunks, futures, strict=True):
            try:
                states = future.result()
            except Exception as error:  # a lost worker costs only its own points
                states = [error] * len(chunk.points)
            tick(len(states))
            for (_, problem), state in zip(chunk.points, states, strict=True):
                if isinstance(state, Exception):
                    yield state
                else:
                    source = Source.restore(problem, state)
                    source.threads = chunk.settings.threads
                    yield Modes(source)
    finally:
        for future in futures:
            future.cancel()


def _solve_remotely(chunk: Chunk) -> list[Any]:
    """Returns plain numbers, since the caller has the problems already."""
    while not chunk.done:
        chunk.step(chunk.settings.threads or 1)
    return [
        outcome._source.solution.state() if isinstance(outcome, Modes) else outcome
        for outcome in chunk.outcomes
    ]
