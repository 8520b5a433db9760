"""Median times of tasks that take turns, and jobs in fresh processes."""

import json
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from benchmarks.references import ROOT

TURN = 0.05  # seconds: a quicker task is repeated within its turn

Record = dict[str, Any]


@dataclass(frozen=True)
class Effort:
    """How much to measure. `quick` shrinks the work too, and its figures mean little."""

    rounds: int = 7
    limit: float = 150  # seconds for one job; forty rods take over half of that
    quick: bool = False


@dataclass
class Report:
    """The outcome of a section: its measurements, their Markdown and any wrong answers."""

    records: list[Record]
    text: str
    wrong: list[str] = field(default_factory=list)


def timed(task: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    answer = task()
    return time.perf_counter() - start, answer


def interleaved(tasks: Sequence[Callable[[], Any]], rounds: int) -> tuple[list[float], list[Any]]:
    """The median wall time and the answer of each task, after one untimed call.

    The tasks take turns, so that a change in the machine's load or clock meets them all.
    """
    answers = [task() for task in tasks]
    samples: list[list[float]] = [[] for _ in tasks]
    for _ in range(rounds):
        for i, task in enumerate(tasks):
            end = time.perf_counter() + TURN
            while True:
                start = time.perf_counter()
                answers[i] = task()
                stop = time.perf_counter()
                samples[i].append(stop - start)
                if stop >= end:
                    break
    return [statistics.median(times) for times in samples], answers


def in_fresh_process(job: str, effort: Effort, **arguments: Any) -> Record:
    """The record of a job of `benchmarks.jobs`, or one with the key "failure"."""
    command = [sys.executable, "-m", "benchmarks.jobs", job, str(effort.rounds)]
    try:
        done = subprocess.run(
            command,
            input=json.dumps(arguments),
            capture_output=True,
            text=True,
            cwd=ROOT,
            timeout=effort.limit,
        )
    except subprocess.TimeoutExpired:
        return {"failure": f"over {effort.limit:g} s"}
    if done.returncode:
        last = done.stderr.strip().rpartition("\n")[2]
        return {"failure": last or f"exit code {done.returncode}"}
    return dict(json.loads(done.stdout.splitlines()[-1]))
