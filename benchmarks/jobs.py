"""The child process of `timing.in_fresh_process`: one job's time and peak memory, as JSON.

A job imports what it needs and returns the task, so that neither is charged to the task.
"""

import json
import resource
import statistics
import sys
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks import references
from benchmarks.peer_loader import load_peer
from benchmarks.references import Case
from benchmarks.timing import Record, timed

BUDGET = 1.0  # seconds, after which a task is not repeated

Task = Callable[[], Record]


def solve(case: Case, library: str | None = None, **settings: Any) -> Task:
    """`library` is a folder with another gwcore than the clone's."""
    if library:
        sys.path.insert(0, library)
    from benchmarks import workloads

    def task() -> Record:
        modes = workloads.solve(case, **settings)
        return {
            "method": modes.method,
            "modes": len(modes),
            "complete": modes.complete,
            "reported": float(modes.error.max(initial=0)),
            "n_eff": modes.n_eff,
        }

    return task


def fem(case: Case, setting: Record, peer: str = "fem_peer") -> Task:
    solver = load_peer(peer)
    return lambda: {"ritz": solver.run_plan(case, setting)}


def logdet(**settings: Any) -> Task:
    from benchmarks import workloads

    return lambda: {"finite": bool(np.isfinite(workloads.logdet(**settings)).all())}


def sweep(count: int) -> Task:
    from benchmarks import workloads

    return lambda: {"complete": bool(workloads.sweep(count).complete.all())}


def field_map(case: Case, side: int, half_width: float) -> Task:
    from benchmarks import workloads

    axis = np.linspace(-half_width, half_width, side)
    x, y = np.meshgrid(axis, axis)
    mode = workloads.solve(case)[0]

    def task() -> Record:
        e, h = mode.fields(x, y)
        flux = (e[0] * h[1].conj() - e[1] * h[0].conj()).real / 2
        return {"watts": float(flux.sum() * (axis[1] - axis[0]) ** 2)}

    return task


JOBS: dict[str, Callable[..., Task]] = {
    job.__name__: job for job in (solve, fem, logdet, sweep, field_map)
}


def megabytes() -> tuple[float, float]:
    """The resident memory now, and its peak."""
    status = Path("/proc/self/status")
    if not status.exists():
        unit = 1 if sys.platform == "darwin" else 1024
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6
        return peak, peak
    # On Linux, getrusage would include the parent's peak.
    fields = dict(line.split(":", 1) for line in status.read_text().splitlines())
    now, peak = (int(fields[key].split()[0]) * 1024 / 1e6 for key in ("VmRSS", "VmHWM"))
    return now, peak


def measure(job: str, rounds: int, arguments: Record) -> Record:
    task = JOBS[job](**arguments)
    before, _ = megabytes()
    first, record = timed(task)
    _, peak = megabytes()
    times = [first]
    while len(times) < rounds and sum(times) < BUDGET:
        times.append(timed(task)[0])
    case = arguments.get("case", {})
    if "ritz" in record:
        errors = references.distances(references.known_modes(case), record.pop("ritz"))
        record["error"] = float(errors.max())
    elif (found := record.pop("n_eff", None)) is not None and "expect" in case:
        record["error"] = references.true_error(case, found)
    costs = {"seconds": statistics.median(times), "first_seconds": first}
    return record | costs | {"extra_mb": peak - before, "peak_mb": peak}


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # the record holds the errors themselves
    print(json.dumps(measure(sys.argv[1], int(sys.argv[2]), json.load(sys.stdin))))
