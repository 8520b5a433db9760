"""The section that checks the choice of `method="auto"` against every other method."""

import signal
import warnings
from functools import partial
from typing import NoReturn

import gwcore as gw
from benchmarks import references, workloads
from benchmarks.pages import duration, figures, table
from benchmarks.references import Case
from benchmarks.timing import Effort, Record, Report, interleaved, timed

RIVALS = ("svm", "eie", "bie", "fem")  # the CEM calls "auto" to check itself
LISTED_RATIO = 1.2  # the noise of a timing


class _TooSlow(Exception):
    pass


def _give_up(*_: object) -> NoReturn:
    raise _TooSlow


def is_rival(case: Case, method: str, seconds: float) -> bool:
    """Whether the method gives the case's modes with no warning, in about that time at most."""
    previous = signal.signal(signal.SIGALRM, _give_up)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", gw.AccuracyWarning)
            signal.setitimer(signal.ITIMER_REAL, seconds)
            modes = workloads.solve(case, method=method)
            signal.setitimer(signal.ITIMER_REAL, 0)
    except (_TooSlow, gw.InputError, gw.ConvergenceError, gw.AccuracyWarning):
        return False
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
    error = references.true_error(case, modes.n_eff)
    return references.is_right(case, {"complete": modes.complete, "error": error})


def against_rivals(case: Case, effort: Effort) -> Record:
    seconds, modes = timed(partial(workloads.solve, case))
    record = {"case": case["name"], "method": modes.method, "best": modes.method, "ratio": 1.0}
    for method in RIVALS:
        if method == modes.method or not is_rival(case, method, seconds):
            continue
        tasks = [partial(workloads.solve, case, method=name) for name in ("auto", method)]
        (own, other), _ = interleaved(tasks, min(effort.rounds, 1 if seconds > 1 else 3))
        if own / other > record["ratio"]:
            record |= {"best": method, "ratio": own / other, "seconds": own, "best_seconds": other}
    return record


def automatic_choice(effort: Effort) -> Report:
    """The time of "auto" over that of the fastest method, on every reference that has a choice."""
    built = references.cases("built/guides")
    cases = references.cases() | references.slow_cases() | {"coupler": built["unequal_coupler"]}
    chosen = [cases["ellipse_4_to_1"]] if effort.quick else cases.values()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        records = [against_rivals(case, effort) for case in chosen]
    rows = [
        [
            f"`{r['case']}`",
            f"{duration(r['seconds'])} ({r['method'].upper()})",
            f"{duration(r['best_seconds'])} ({r['best'].upper()})",
            figures(r["ratio"]),
        ]
        for r in records
        if r["ratio"] > LISTED_RATIO
    ]
    rest = f"The other {len(records) - len(rows)}" if rows else f"All {len(records)}"
    rows.append([rest, "", "", f"at most {LISTED_RATIO}"])
    text = table(["Case", '`"auto"`', "Fastest", "Ratio"], rows)
    return Report(records, text)
