"""Compares the effective indices that a program printed with a case of the paper.

The input is the JSON of `gwcore solve`, or has lines that start with `n_eff = RE IM`.
"""

import argparse
import json
import re
import sys
from pathlib import Path

TOLERANCE = 1e-8
REFERENCE = Path(__file__).parents[1] / "tests" / "reference" / "paper.json"


def printed_indices(text: str) -> list[complex]:
    if text.startswith("{"):
        return [complex(*mode["n_eff"]) for mode in json.loads(text)["modes"]]
    pairs = re.findall(r"^n_eff = *(\S+) +(\S+)", text, re.MULTILINE)
    return [complex(float(real), float(imag)) for real, imag in pairs]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case")
    parser.add_argument("--highest", type=int, help="expect only this many of the modes")
    arguments = parser.parse_args()
    cases = {case["name"]: case for case in json.loads(REFERENCE.read_text(encoding="utf-8"))}
    values = cases[arguments.case]["n_eff"][: arguments.highest]
    expected = [complex(*value) if isinstance(value, list) else value for value in values]
    text = sys.stdin.read()
    found = printed_indices(text)
    if len(found) != len(expected) or not all(
        abs(a - b) <= TOLERANCE for a, b in zip(found, expected, strict=True)
    ):
        sys.exit(f"{arguments.case}: expected {expected}, but the output was:\n{text}")
    print(f"{arguments.case}: {len(found)} of {len(expected)} modes within {TOLERANCE}")


if __name__ == "__main__":
    main()
