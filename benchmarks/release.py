"""The section that sets gwcore beside its first release, which it installs from the history."""

import math
import statistics
import subprocess
import sys
from pathlib import Path

from benchmarks import references
from benchmarks.pages import duration, figures, table
from benchmarks.references import ROOT, Case
from benchmarks.timing import Effort, Record, Report, in_fresh_process

VERSION, COMMIT = "0.1.0", "f8ceaeb"
FOLDER = ROOT / "build" / "benchmarks" / COMMIT
QUICK_CASES = ["table5_gyromagnetic", "table6_gyroelectric", "table7_gyroelectric"]
QUICK_CASES += ["multimode_V16", "ellipse_4_to_1", "rectangle"]
SLOW_CASES = ["ten_rods", "holey_five_rings", "antiresonant_fibre", "multimode_square"]
MOST_TURNS = 3  # each is a fresh process, which repeats a quick solve itself
LONG_SOLVE = 5  # seconds, after which one turn is enough for the release
LIMIT_FACTOR = 5  # the release may take this many times the limit on a process


def installed_release() -> Path:
    if not (FOLDER / "gwcore").is_dir():
        source = f"git+{ROOT.as_uri()}@{COMMIT}"
        command = ["pip", "install", "--quiet", "--no-deps", "--target", str(FOLDER), source]
        subprocess.run([sys.executable, "-m", *command], check=True)
    return FOLDER


def in_turns(case: Case, effort: Effort) -> Record:
    patient = Effort(effort.rounds, LIMIT_FACTOR * effort.limit)
    library = str(installed_release())
    old: list[Record] = []
    new: list[Record] = []
    for _ in range(min(MOST_TURNS, effort.rounds)):
        new.append(in_fresh_process("solve", patient, case=case))
        if not old or old[-1].get("seconds", math.inf) < LONG_SOLVE:
            old.append(in_fresh_process("solve", patient, case=case, library=library))
    before, now = (
        statistics.median(record.get("seconds", math.nan) for record in side) for side in (old, new)
    )
    costs = {"seconds": now, "release_seconds": before, "ratio": before / now}
    return {"case": case["name"]} | new[-1] | costs


def against_release(effort: Effort) -> Report:
    """gwcore and its first release on the same guides. That compiles for some minutes."""
    known = references.cases() | references.cases("built/guides") | references.slow_cases()
    names = [*QUICK_CASES, "unequal_coupler", *SLOW_CASES]
    records = [in_turns(known[name], effort) for name in names[: 1 if effort.quick else None]]
    rows = [
        [
            f"`{r['case']}`",
            r.get("failure") or f"{duration(r['seconds'])} ({r['method'].upper()})",
            duration(r["release_seconds"]),
            f"**{figures(r['ratio'])}**",
        ]
        for r in records
    ]
    wrong = [r["case"] for r in records if not references.is_right(known[r["case"]], r)]
    return Report(records, table(["Case", "gwcore", f"Release {VERSION}", "Ratio"], rows), wrong)
