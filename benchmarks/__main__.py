"""Times gwcore, checks each answer, and prints tables. It exits with 1 if an answer is wrong."""

import os

# NumPy's and the peer's BLAS read these on import. gwcore is always given `threads`.
os.environ.update(OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1", OMP_NUM_THREADS="1")

import argparse
import json
import math
import sys
import time
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from benchmarks import (
    choice,
    comparison,
    elements,
    growth,
    hardware,
    pages,
    references,
    release,
    throughput,
)
from benchmarks.peer_loader import MISSING
from benchmarks.timing import Effort, Report

SECTIONS = {
    "hardware": hardware.describe,
    "fem": comparison.against_fem,
    "built": comparison.against_built_peer,
    "femwell": comparison.against_femwell,
    "release": release.against_release,
    "auto": choice.automatic_choice,
    "accuracy": comparison.error_against_time,
    "table8": comparison.paper_table_8,
    "logdet": throughput.determinants,
    "workloads": throughput.other_workloads,
    "elements": elements.element_workloads,
    "tenfold": growth.tenfold,
    "multimode": growth.multimode,
    "general": growth.general,
    "cores": growth.cores,
}
PEERS = [
    ({"fem", "built"}, "ngsolve", MISSING),
    ({"femwell"}, "femwell", "femwell is missing: install it with pip install femwell"),
]
PAGE = references.ROOT / "docs" / "performance.md"


def parse() -> argparse.Namespace:
    listing = "\n".join(f"  {name:<10} {section.__doc__}" for name, section in SECTIONS.items())
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        description=__doc__,
        epilog=f"sections:\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("sections", nargs="*", metavar="SECTION", help="all by default")
    add(
        "--output",
        type=Path,
        default=Path("build/benchmarks"),
        help="folder for the JSON and the figure",
    )
    add("--write", action="store_true", help="rewrite the tables of docs/performance.md")
    add("--rounds", type=int, default=Effort.rounds, help="turns that each side takes")
    add("--limit", type=float, default=Effort.limit, help="seconds that one process may take")
    add("--quick", action="store_true", help="try each section on a little work")
    options = parser.parse_args()
    if unknown := set(options.sections) - set(SECTIONS):
        parser.error(f"unknown section {', '.join(sorted(unknown))}")
    if options.rounds < 1 or not options.limit > 0:
        parser.error("--rounds and --limit must be positive")
    if options.write and options.quick:
        parser.error("--quick gives no figures that are fit for --write")
    chosen = options.sections or list(SECTIONS)
    if "accuracy" in chosen and find_spec("matplotlib") is None:
        parser.error("Matplotlib is missing: install the extra with pip install '.[benchmark]'")
    for needing, module, remedy in PEERS:
        if not needing & set(chosen) or find_spec(module):
            continue
        if options.sections or options.write:
            parser.error(remedy)
        print(f"{remedy}; going on without it", file=sys.stderr)
        chosen = [name for name in chosen if name not in needing]
    options.sections = chosen
    return options


def strict(value: Any) -> Any:
    """JSON has no infinity, which here marks a wrong count or a failure."""
    if isinstance(value, dict):
        return {key: strict(item) for key, item in value.items()}
    if isinstance(value, list):
        return [strict(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def publish(name: str, report: Report, options: argparse.Namespace) -> None:
    write = options.write and not report.wrong
    if name == "accuracy":
        for folder in [options.output, *([PAGE.parent / "images"] if write else [])]:
            comparison.draw_error_against_time(report.records, folder)
    if write:
        pages.rewrite(PAGE, {name: report.text})


def main() -> int:
    options = parse()
    effort = Effort(1 if options.quick else options.rounds, options.limit, options.quick)
    options.output.mkdir(parents=True, exist_ok=True)
    results = {}
    for name in options.sections:
        start = time.perf_counter()
        report = SECTIONS[name](effort)
        print(f"## {name} ({time.perf_counter() - start:.0f} s)\n\n{report.text}\n", flush=True)
        for work in report.wrong:
            print(f"wrong or missing answer: {work}\n", file=sys.stderr)
        publish(name, report, options)
        results[name] = {"records": strict(report.records), "wrong": report.wrong}
        (options.output / "results.json").write_text(json.dumps(results, indent=1) + "\n", "utf-8")
    print(f"The measurements are in {options.output}")
    return int(any(result["wrong"] for result in results.values()))


if __name__ == "__main__":
    sys.exit(main())
