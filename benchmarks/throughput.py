"""Sections on the determinant kernel, threads, sweeps, fields, memory and the import."""

import math
import multiprocessing
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import numpy as np

import gwcore as gw
from benchmarks import hardware, numpy_matrices, references, workloads
from benchmarks.pages import duration, figures, table
from benchmarks.timing import Effort, Record, Report, in_fresh_process, interleaved

ORDER, NODES = 12, 128
THREAD_ROUNDS = 3  # times the usual number, as two busy cores vary more than one


def flop_count(method: str, order: int, nodes: int) -> float:
    """Real operations in the sums over nodes and in the LU; the Bessel functions are left out.

    A gyrotropic core has two wavenumbers and the cladding one. For each of the three, each pair of
    orders and each node, the EIE needs four complex products and the CEM three real-complex ones.
    On an ellipse the EIE skips half the pairs and half the nodes, by symmetry.
    """
    orders = 2 * order + 1
    per_node = 4 * 8 // 4 if method == "eie" else 3 * 4
    return 3 * per_node * orders**2 * nodes + 8 / 3 * (4 * orders) ** 3


def numpy_logdet(count: int, method: str) -> np.ndarray:
    outline = numpy_matrices.ellipse(*workloads.SEMI_AXES)
    matrices = numpy_matrices.Matrices(
        outline, workloads.CORE, workloads.CLADDING, method, ORDER, NODES
    )
    return matrices.logdet(workloads.trial_indices(count))


def determinants(effort: Effort) -> Report:
    """`logdet` against NumPy and SciPy, and against the processor's peak rate."""
    count, side = (2, 64) if effort.quick else (32, 768)
    square = np.random.default_rng(0).standard_normal((side, side))
    peak = hardware.peak_rate()
    records, rows, wrong = [], [], []
    for method in ("eie", "cem"):
        tasks = [
            partial(workloads.logdet, count, method=method, order=ORDER, nodes=NODES),
            partial(numpy_logdet, count, method),
            lambda: square @ square,
        ]
        (ours, theirs, product), (first, second, _) = interleaved(tasks, effort.rounds)
        if not np.abs(np.expm1(first - second)).max() < 1e-8:
            wrong.append(f"logdet by {method}")
        flops, blas = flop_count(method, ORDER, NODES), 2 * side**3 / product
        rate, ratio = flops * count / ours, theirs / ours
        times = {"seconds": ours / count, "numpy_seconds": theirs / count, "ratio": ratio}
        rates = {"flops": flops, "rate": rate, "peak_rate": peak, "blas_rate": blas}
        records.append({"method": method} | times | rates)
        rows.append(
            [
                method.upper(),
                duration(ours / count),
                duration(theirs / count),
                f"**{figures(ratio)}**",
                figures(flops / 1e6),
                figures(rate / 1e9),
                f"{rate / peak:.0%} of {figures(peak / 1e9)}" if peak else "unknown",
                f"{rate / blas:.0%} of {figures(blas / 1e9)}",
            ]
        )
    header = [
        "Method",
        "gwcore",
        "NumPy",
        "Ratio",
        "Mflop",
        "Gflop/s",
        "Of peak",
        "Of `dgemm`",
    ]
    return Report(records, table(header, rows), wrong)


def outcome(work: str, value: float, shown: str, right: bool) -> Record:
    """A row of the table: the figure as a number and as text, and whether the answer was right."""
    return {"work": work, "value": value, "shown": shown, "right": right}


def speed_up(work: str, one: float, two: float, right: bool) -> Record:
    shown = f"{one / two:.2f} times ({duration(one)} to {duration(two)})"
    return outcome(f"{work}, two threads against one", one / two, shown, right)


def threaded_logdet(effort: Effort) -> Record:
    count = 4 if effort.quick else 256
    tasks = [
        partial(workloads.logdet, count, threads, order=ORDER, nodes=NODES) for threads in (1, 2)
    ]
    (one, two), answers = interleaved(tasks, THREAD_ROUNDS * effort.rounds)
    return speed_up(f"{count} values of `logdet`", one, two, np.array_equal(*answers))


def sweeps_whole(count: int) -> bool:
    """A sweep for another process, which sends no result back."""
    return bool(workloads.sweep(count, 1).complete.all())


def sweeps(effort: Effort) -> list[Record]:
    count = 6 if effort.quick else 200

    def cold_solves() -> list[gw.Modes]:
        return [
            gw.solve(workloads.ferrite_ellipse(), frequency=frequency, threads=1)
            for frequency in workloads.frequencies(count)
        ]

    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        tasks: list[Callable[[], Any]] = [
            partial(workloads.sweep, count, 1),
            partial(workloads.sweep, count, 2),
            lambda: all(pool.map(sweeps_whole, (count, count))),
            cold_solves,
        ]
        times, answers = interleaved(tasks, THREAD_ROUNDS * effort.rounds)
    (one, two, apart, cold), (serial, threaded, both_whole, solved) = times, answers
    gain = 2 * one / apart

    def is_right(result: gw.Sweep) -> bool:
        return bool(result.complete.all()) and all(
            len(swept) == len(alone) and np.allclose(swept.n_eff, alone.n_eff, rtol=0, atol=2e-8)
            for swept, alone in zip(result.modes, solved, strict=True)
        )

    work = f"{count}-point sweep of the ferrite ellipse"
    shown = f"{one / cold:.2f} ({duration(one / count)} against {duration(cold / count)})"
    return [
        speed_up(work, one, two, is_right(threaded)),
        outcome("Two of them in two processes, against one", gain, f"{gain:.2f} times", both_whole),
        outcome("One of its points against a cold solve", one / cold, shown, is_right(serial)),
    ]


def solve_memory(effort: Effort) -> Record:
    cases = [
        c for n, c in references.cases().items() if n.startswith(("table5", "table6", "table7"))
    ]
    once = Effort(1, effort.limit)
    records = [
        in_fresh_process("solve", once, case=c) for c in cases[: 1 if effort.quick else None]
    ]
    most = max(record.get("extra_mb", math.inf) for record in records)
    right = all(record.get("error", math.inf) <= 1e-8 for record in records)
    work = "Memory of a Table 5 to 7 solve above the import, at most"
    return outcome(work, most, f"{most:.1f} MB", right)


def import_time(effort: Effort) -> Record:
    with tempfile.TemporaryDirectory() as cache:
        # The untimed first call leaves bytecode there, as an installation would have it.
        environment = os.environ | {"PYTHONPYCACHEPREFIX": cache, "PYTHONDONTWRITEBYTECODE": ""}
        run = partial(subprocess.run, env=environment, cwd=references.ROOT, check=True)
        tasks = [
            partial(run, [sys.executable, "-c", f"import {name}"]) for name in ("numpy", "gwcore")
        ]
        (plain, ours), _ = interleaved(tasks, 2 * effort.rounds - 1)
    shown = f"{ours / plain:.2f} times ({duration(ours)} against {duration(plain)})"
    return outcome("Starting Python with gwcore, against NumPy alone", ours / plain, shown, True)


def field_map(effort: Effort) -> Record:
    side = 60 if effort.quick else 300
    case = references.cases()["table6_gyroelectric"]
    record = in_fresh_process(
        "field_map", Effort(1, effort.limit), case=case, side=side, half_width=5
    )
    seconds = record.get("first_seconds", math.inf)
    work = f"{side} × {side} field map of a Table 6 mode, first call"
    right = abs(record.get("watts", 0) - 1) < 0.01
    return outcome(work, seconds, record.get("failure") or duration(seconds), right)


def other_workloads(effort: Effort) -> Report:
    """Threads, sweeps, memory, the import and a field map."""
    records = [
        threaded_logdet(effort),
        *sweeps(effort),
        solve_memory(effort),
        import_time(effort),
        field_map(effort),
    ]
    rows = [[r["work"], r["shown"]] for r in records]
    wrong = [record["work"] for record in records if not record["right"]]
    return Report(records, table(["Work", "Measured"], rows), wrong)
