"""Sections that set gwcore beside the finite-element peer and the paper."""

import json
import math
from functools import partial
from importlib import import_module
from pathlib import Path

from benchmarks import printed, references, workloads
from benchmarks.pages import COLOURS, MARKERS, cost, duration, figures, small, table
from benchmarks.peer_loader import has_peer, load_peer
from benchmarks.timing import Effort, Record, Report, in_fresh_process, interleaved

TUNED, BUILT_TUNED = (
    json.loads(Path(__file__).with_name(name).read_text("utf-8"))
    for name in ("tuned.json", "built_tuned.json")
)
PAPER_CASES = ["table5_gyromagnetic", "table6_gyroelectric", "table7_gyroelectric"]
CURVE_CASES = ["table5_gyromagnetic", "table6_gyroelectric"]
FEMWELL_SIZES = [0.03, 0.01]  # µm
FIGURE = "error_against_time.png"


def side_by_side(setting: Record, effort: Effort, peer: str = "fem_peer") -> Record:
    case = (references.cases() | references.cases("built/guides"))[setting["case"]]
    tol, run_plan = setting["tol"], load_peer(peer).run_plan
    tasks = [partial(workloads.solve, case, tol=tol), partial(run_plan, case, setting)]
    # A peer is tuned for the modes that it was asked for, which a case may outnumber.
    tuned_for = references.known_modes(case)[: setting.get("modes")]
    (ours, theirs), (modes, ritz) = interleaved(tasks, effort.rounds)
    once = Effort(1, effort.limit)
    return {
        "case": case["name"],
        "tol": tol,
        "method": modes.method,
        "complete": modes.complete,
        "seconds": ours,
        "error": references.true_error(case, modes.n_eff),
        "extra_mb": in_fresh_process("solve", once, case=case, tol=tol).get("extra_mb", math.nan),
        "fem_seconds": theirs,
        "fem_error": float(references.distances(tuned_for, ritz).max()),
        "fem_extra_mb": in_fresh_process("fem", once, case=case, setting=setting, peer=peer).get(
            "extra_mb", math.nan
        ),
        "ratio": theirs / ours,
    }


def against_fem(effort: Effort) -> Report:
    """gwcore and the tuned finite elements on the same guides."""
    names = [*PAPER_CASES, "ellipse_4_to_1", "rectangle"]
    settings = sorted(TUNED, key=lambda setting: (setting["tol"], names.index(setting["case"])))
    return peer_report(
        [side_by_side(s, effort) for s in (settings[-3:-2] if effort.quick else settings)]
    )


def against_built_peer(effort: Effort) -> Report:
    """The same on guides with layers, walls and full tensors."""
    settings = BUILT_TUNED[1:2] if effort.quick else BUILT_TUNED
    return peer_report([side_by_side(setting, effort, "built_peer") for setting in settings])


def against_femwell(effort: Effort) -> Report:
    """gwcore and femwell on the silicon strip, at the accuracies that femwell reaches."""
    solve_strip = import_module("benchmarks.femwell_peer").solve_strip
    case, records, rows = references.cases("built/guides")["soi_strip"], [], []
    for size in FEMWELL_SIZES[: 1 if effort.quick else None]:
        error = references.true_error(case, solve_strip(size))
        tasks = [partial(workloads.solve, case, tol=error), partial(solve_strip, size)]
        (ours, theirs), (modes, _) = interleaved(tasks, min(effort.rounds, 2))
        own_error = references.true_error(case, modes.n_eff)
        records.append({"size": size, "seconds": ours, "error": own_error})
        records[-1] |= {"femwell_seconds": theirs, "femwell_error": error}
        times = duration(theirs), duration(ours), f"**{figures(theirs / ours)}**"
        rows.append([f"{1e3 * size:g} nm", *times, f"{small(error)} / {small(own_error)}"])
    header = ["femwell's triangles", "femwell", "gwcore", "Ratio", "Error, femwell / gwcore"]
    wrong = [f"soi_strip at {r['size']}" for r in records if not r["error"] <= r["femwell_error"]]
    return Report(records, table(header, rows), wrong)


def peer_report(records: list[Record]) -> Report:
    rows = [
        [
            f"`{r['case']}`",
            small(r["tol"]),
            f"{duration(r['seconds'])} ({r['method'].upper()})",
            duration(r["fem_seconds"]),
            f"**{figures(r['ratio'])}**",
            f"{small(r['error'])} / {small(r['fem_error'])}",
            f"{r['extra_mb']:.1f} / {r['fem_extra_mb']:.0f}",
        ]
        for r in records
    ]
    header = [
        "Case",
        "`tol`",
        "gwcore",
        "FEM",
        "Ratio",
        "Error, gwcore / FEM",
        "MB, gwcore / FEM",
    ]
    wrong = [
        f"{r['case']} at {small(r['tol'])}"
        for r in records
        if not (r["complete"] and max(r["error"], r["fem_error"]) <= r["tol"])
    ]
    return Report(records, table(header, rows), wrong)


def error_curves(name: str, effort: Effort) -> list[Record]:
    case, records = references.cases()[name], []
    for method in ("eie", "cem", "bie"):
        for tol in [1e-4] if effort.quick else [1e-2, 1e-4, 1e-6, 1e-8, 1e-10]:
            record = in_fresh_process("solve", effort, case=case, method=method, tol=tol)
            records.append({"case": name, "method": method, "tol": tol} | record)
            if "failure" in record:
                break
    if has_peer() and not effort.quick:
        coarse, fine = sorted((s for s in TUNED if s["case"] == name), key=lambda s: -s["tol"])
        shifts = (coarse, -2), (coarse, -1), (coarse, 0), (fine, -1), (fine, 0), (fine, 2)
        for tuned, shift in shifts:
            order = tuned["grid"]["order"] + shift
            plan = [[steps + 2 * max(shift, 0), centre] for steps, centre in tuned["plan"]]
            setting = {"grid": tuned["grid"] | {"order": order}, "plan": plan}
            record = in_fresh_process("fem", effort, case=case, setting=setting)
            records.append({"case": name, "method": "fem", "order": order} | record)
    return records


def error_against_time(effort: Effort) -> Report:
    """The error of each method as it is given more time."""
    names = CURVE_CASES[-1:] if effort.quick else CURVE_CASES
    records = [record for name in names for record in error_curves(name, effort)]
    text = f"![Error against time for the EIE, CEM, BIE and finite elements](images/{FIGURE})"
    wrong = []
    for r in records:
        label = f"{r['case']} by {r['method'].upper()}"
        if "failure" in r:
            text += f"\n\nThe curve of {label} lacks points: {r['failure']}."
        elif "reported" in r and not r["error"] <= r["reported"] + 1e-10:
            wrong.append(f"{label} at {small(r['tol'])}")
    return Report(records, text, wrong)


def draw_error_against_time(records: list[Record], folder: Path) -> None:
    from matplotlib.figure import Figure  # noqa: PLC0415  (optional)

    names = list(dict.fromkeys(record["case"] for record in records))
    figure = Figure(figsize=(9, 4), layout="constrained")
    axes = figure.subplots(1, len(names), sharex=True, sharey=True, squeeze=False)[0]
    for ax, name in zip(axes, names, strict=True):
        for method, colour in COLOURS.items():
            points = [
                (r["seconds"], max(r["error"], 1e-13))
                for r in records
                if (r["case"], r["method"]) == (name, method) and "error" in r
            ]
            if points:
                times, errors = zip(*sorted(points), strict=True)
                ax.loglog(
                    times, errors, color=colour, marker=MARKERS[method], ms=4, label=method.upper()
                )
        accuracy = references.cases()[name]["accuracy"]
        ax.axhspan(3e-14, accuracy, color="0.92", zorder=0, label="within the reference's error")
        ax.set(title=name, xlabel="seconds for all modes, one thread", ylim=(3e-14, 1e-2))
        ax.grid(alpha=0.3)
    axes[0].set_ylabel("largest error in $n_\\mathrm{eff}$")
    figure.legend(
        *axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=5, frameon=False
    )
    folder.mkdir(parents=True, exist_ok=True)
    figure.savefig(folder / FIGURE, dpi=100)


def paper_table_8(effort: Effort) -> Report:
    """The counterpart of the paper's Table 8."""
    records, rows, wrong = [], [], []
    for name, costs in list(printed.COSTS.items())[: 1 if effort.quick else None]:
        for method in ("eie", "cem"):
            case = references.cases()[name]
            r = in_fresh_process("solve", effort, case=case, method=method, tol=1e-5)
            records.append({"case": name, "method": method} | r)
            ours = (
                [r["failure"], "", "", ""]
                if "failure" in r
                else [cost(r)[0], r["modes"], small(r["error"]), f"{r['peak_mb'] / 1e3:.3f}"]
            )
            quoted = ["{} s, {} GB".format(*costs[key]) for key in (method, "comsol")]
            rows.append([f"`{name}`", method.upper(), *ours, *quoted])
            if "failure" in r or not r["error"] <= max(1e-5, r["reported"]):
                wrong.append(f"{name} by {method}")
    header = [
        "Case",
        "Method",
        "Time",
        "Modes",
        "Error",
        "Peak GB",
        "Paper, one mode",
        "Paper, COMSOL",
    ]
    return Report(records, table(header, rows), wrong)
