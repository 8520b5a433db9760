"""Seeded random guides, each solved in two ways that must agree.

    python tests/campaign.py --guides 2000
    python tests/campaign.py --guides 2000 --weak
    python tests/campaign.py --guides 2000 --built
    python tests/campaign.py --guides 200 --radiating

Answers that came with a warning are compared too. A disagreement is silent unless a warning
accounts for it: one of missing modes does, but one of a missed tolerance does not.
"""

import argparse
import collections
import sys
import time
import warnings

import built_checks
import campaign_checks
import numpy as np
import radiating_checks
from built_guides import BuiltDraw
from campaign_guides import Draw, WeakDraw

import gwcore as gw

FAMILIES = {
    "plain": (campaign_checks.CHECKS, Draw),
    "weak": (campaign_checks.WEAK_CHECKS, WeakDraw),
    "built": (built_checks.CHECKS, BuiltDraw),
    "radiating": (radiating_checks.CHECKS, BuiltDraw),
}


def run_one(seed, family="plain", check=None):
    """The outcome ("agreed", "warned", "refused" or "silent") and its description.

    A test that repeats one draw names its check, which then stays the same when others are added.
    """
    checks, kind = FAMILIES[family]
    check, draw = check or checks[seed % len(checks)], kind(np.random.default_rng(seed))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            outcome, detail = "silent", check(draw)
        except (gw.InputError, gw.ConvergenceError) as error:
            outcome, detail = "refused", error
    # The campaign solves no hidden points, so it expects sweeps to doubt their branches.
    messages = [str(w.message) for w in caught if not str(w.message).startswith("branches may")]
    if detail is None:
        outcome, detail = ("warned", messages[0]) if messages else ("agreed", "")
    return outcome, f"seed {seed}, {check.__name__}, {draw.kind}, {draw.setting}: {detail}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--guides", type=int, default=2000)
    parser.add_argument("--first-seed", type=int, default=0)
    for family in ("weak", "built", "radiating"):
        parser.add_argument(f"--{family}", dest="family", action="store_const", const=family)
    parser.set_defaults(family="plain")
    arguments = parser.parse_args()
    outcomes = collections.Counter(dict.fromkeys(("agreed", "warned", "refused", "silent"), 0))
    for seed in range(arguments.first_seed, arguments.first_seed + arguments.guides):
        start = time.process_time()
        outcome, description = run_one(seed, arguments.family)
        outcomes[outcome] += 1
        if (seconds := time.process_time() - start) > 5 or outcome != "agreed":
            print(f"{outcome} in {seconds:.1f} s: {description}", flush=True)
    print(", ".join(f"{count} {outcome}" for outcome, count in outcomes.items()))
    return outcomes["silent"] > 0


if __name__ == "__main__":
    sys.exit(main())
