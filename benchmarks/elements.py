"""The section on what follows a solve by the finite elements: sweeps, fields and derivatives."""

from functools import partial
from typing import Any

import numpy as np

import gwcore as gw
from benchmarks import references, workloads
from benchmarks.pages import duration, figures, table
from benchmarks.throughput import outcome, speed_up
from benchmarks.timing import Effort, Record, Report, interleaved, timed

TOL = 1e-6
COLD_SAMPLES = 5  # of a sweep's points are solved alone, and stand for all
NOMINAL = {"width": 0.5, "height": 0.22}


def strip(width: float = 0.5, height: float = 0.22) -> gw.Waveguide:
    """The guide of `soi_strip`."""
    core = gw.Region(gw.Rectangle(width, height, center=(0, height / 2)), gw.Material(n=3.476))
    return gw.Waveguide(core, layers=gw.Layer(gw.Material(n=1.444), top=0), unit="um")


def in_solves(work: str, seconds: float, solve: float, right: bool) -> Record:
    shown = f"{figures(seconds / solve)} solves ({duration(seconds)} against {duration(solve)})"
    return outcome(work, seconds / solve, shown, right)


def swept(name: str, values: np.ndarray, tol: float, has_group_index: bool) -> Record:
    """The cost of a sweep in cold solves, of which some come before it and some after."""

    def solve(wavelength: float = 1.55, width: float = 0.5) -> gw.Modes:
        return gw.solve(strip(width), wavelength=wavelength, tol=tol, threads=1)

    def sweep() -> tuple[gw.Sweep, Any]:
        settings: dict[str, Any] = {"wavelength": 1.55, "tol": tol, "threads": 1, name: values}
        result = gw.sweep(strip, progress=False, **settings)
        return result, result.n_group if has_group_index else None

    places = ((np.arange(COLD_SAMPLES) + 0.5) * len(values) / COLD_SAMPLES).astype(int)
    cold = {k: timed(partial(solve, **{name: values[k]})) for k in places[::2]}
    seconds, (result, _) = timed(sweep)
    cold |= {k: timed(partial(solve, **{name: values[k]})) for k in places[1::2]}
    right = bool(result.complete.all())
    for k, (_, alone) in cold.items():
        modes = result.modes[k]
        right &= len(modes) == len(alone) and np.allclose(modes.n_eff, alone.n_eff, 0, 2 * tol)
    work = f"{len(values)} {name}s from {values[0]} to {values[-1]} µm"
    work += ", with `n_group`" if has_group_index else ""
    return in_solves(work, seconds, float(np.mean([t for t, _ in cold.values()])), right)


def after_a_solve(tol: float, side: int) -> list[Record]:
    solve, (mode, *_) = timed(lambda: gw.solve(strip(), wavelength=1.55, tol=tol, threads=1))
    axis = np.linspace(-1, 1, side)
    fields, (share, _, _) = timed(
        lambda: (mode.te_fraction, mode.effective_area, mode.fields(axis[:, None], axis))
    )
    derivatives, slopes = timed(lambda: gw.sensitivities(mode, strip, NOMINAL))
    # A larger guide is the same as a higher frequency.
    growth = sum(value * slopes[name].real for name, value in NOMINAL.items())
    is_slope_right = abs(mode.n_eff.real + growth - mode.n_group) < 100 * tol
    work = f"`te_fraction`, `effective_area` and a {side} × {side} map of one mode"
    return [
        in_solves(work, fields, solve, share > 0.9),
        in_solves("One sensitivity", derivatives / len(NOMINAL), solve, is_slope_right),
    ]


def against_rib(name: str, effort: Effort) -> Record:
    case, rib = references.slow_cases()[name], references.cases("built/guides")["soi_rib"]
    same = {"tol": case["solve"].get("tol", 1e-8)}
    tasks = [partial(workloads.solve, case), partial(workloads.solve, rib, **same)]
    (own, other), (modes, _) = interleaved(tasks, min(effort.rounds, 2))
    work = f"`{name}`, in solves of `soi_rib` at the same `tol`"
    return in_solves(work, own, other, modes.complete and len(modes) == case["count"])


def threaded_rib(effort: Effort) -> Record:
    case = references.cases("built/guides")["soi_rib"]
    guide = gw.Waveguide.from_dict(case["guide"])
    tasks = [partial(gw.solve, guide, **case["solve"], tol=TOL, threads=n) for n in (1, 2)]
    (one, two), answers = interleaved(tasks, effort.rounds)
    return speed_up("`soi_rib`", one, two, np.array_equal(*(modes.n_eff for modes in answers)))


def element_workloads(effort: Effort) -> Report:
    """Sweeps, fields, sensitivities and threads of the finite elements."""
    if effort.quick:
        records = after_a_solve(1e-3, 10)
    else:
        records = [
            swept("wavelength", np.linspace(1.5, 1.6, 100), TOL, True),
            swept("width", np.linspace(0.45, 0.55, 100), TOL, False),
            *after_a_solve(TOL, 200),
            *(against_rib(name, effort) for name in ("finite_rib", "keyhole")),
            threaded_rib(effort),
        ]
    rows = [[r["work"], r["shown"]] for r in records]
    wrong = [record["work"] for record in records if not record["right"]]
    return Report(records, table(["Work", "Measured"], rows), wrong)
