"""Sections on how time and memory grow with the size and the difficulty of the work."""

import math
from collections.abc import Callable

from benchmarks import references, workloads
from benchmarks.pages import cost, duration, figures, small, table
from benchmarks.references import Case
from benchmarks.timing import Effort, Record, Report, in_fresh_process


def determinants(order: int, nodes: int) -> Record:
    return {"count": 8, "order": order, "nodes": nodes}


def tenfold(effort: Effort) -> Report:
    """Ten times the order, the nodes, the points of a sweep, the rods, corners and modes."""
    order, points = (2, 2) if effort.quick else (12, 200)
    studies: list[tuple[str, str, int, Callable[[int], Record]]] = [
        ("Order M of 8 `logdet`s, K = 256", "logdet", order, lambda n: determinants(n, 256)),
        ("Nodes K of 8 `logdet`s, M = 12", "logdet", 128, lambda n: determinants(12, n)),
        ("Points of the ferrite ellipse's sweep", "sweep", points, lambda n: {"count": n}),
    ]
    if not effort.quick:
        studies += [
            (
                "Rods with no symmetry",
                "solve",
                4,
                lambda n: {"case": workloads.many_cores(n, False)},
            ),
            ("Corners, at `tol=1e-6`", "solve", 4, lambda n: {"case": workloads.many_corners(n)}),
            ("Modes of a square core", "solve", 20, lambda n: {"case": workloads.many_modes(n)}),
        ]
    records, rows, wrong = [], [], []
    for work, job, size, arguments in studies:
        pair = [
            {"work": work, "size": n} | in_fresh_process(job, effort, **arguments(n))
            for n in (size, 10 * size)
        ]
        records += pair
        (short, little), (long, much) = map(cost, pair)
        factor = pair[1].get("seconds", math.nan) / pair[0].get("seconds", math.nan)
        rows.append(
            [
                work,
                f"{size} to {10 * size:,}",
                f"{short} to {long}",
                figures(factor),
                f"{little} to {much}",
            ]
        )
        if not all(record.get("finite") or record.get("complete") for record in pair):
            wrong.append(work)
    return Report(records, table(["What grows", "Size", "Time", "Factor", "MB"], rows), wrong)


def solved(cases: list[Case], effort: Effort) -> tuple[list[Record], list[str]]:
    """The record of each case at default settings, and the names of those that went wrong."""
    records = [{"case": c["name"]} | in_fresh_process("solve", effort, case=c) for c in cases]
    wrong = [
        c["name"] for c, r in zip(cases, records, strict=True) if not references.is_right(c, r)
    ]
    return records, wrong


def multimode(effort: Effort) -> Report:
    """A step-index fibre at V = 16 and at V = 196."""
    sizes = [16] if effort.quick else [16, 196]
    cases = [references.cases()[f"multimode_V{size}"] for size in sizes]
    records, wrong = solved(cases, effort)
    rows = [
        [
            size,
            f"{r.get('modes', 0):,}",
            *cost(r),
            duration(r.get("seconds", math.nan) / case["count"]),
        ]
        for size, case, r in zip(sizes, cases, records, strict=True)
    ]
    return Report(records, table(["V", "Modes", "Time", "MB", "Time per mode"], rows), wrong)


def general(effort: Effort) -> Report:
    """The elongated, cornered, layered and leaky reference guides."""
    cases = references.cases("general")
    records, wrong = solved(
        [cases["three_layer_fibre"]] if effort.quick else [*cases.values()], effort
    )
    rows = [
        [
            f"`{r['case']}`",
            r.get("method", "").upper(),
            r.get("modes", ""),
            *cost(r),
            small(r.get("error", math.nan)),
        ]
        for r in records
    ]
    return Report(records, table(["Case", "Method", "Modes", "Time", "MB", "Error"], rows), wrong)


def cores(effort: Effort) -> Report:
    """From 2 to 20 cores, in a ring and with no symmetry."""
    counts = [2] if effort.quick else [2, 5, 10, 20]
    records, rows, wrong = [], [], []
    for layout in ["ring"] if effort.quick else ["ring", "no symmetry"]:
        record: Record = {}
        for count in counts:
            if "failure" in record:
                record = {"failure": "not tried"}
            else:
                record = in_fresh_process(
                    "solve", effort, case=workloads.many_cores(count, layout == "ring")
                )
            records.append({"layout": layout, "cores": count} | record)
            rows.append([layout, count, record.get("modes", ""), *cost(record)])
            if "failure" not in record and not (record["complete"] and record["reported"] <= 1e-8):
                wrong.append(f"{count} cores, {layout}")
    return Report(records, table(["Layout", "Cores", "Modes", "Time", "MB"], rows), wrong)
