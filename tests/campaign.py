"""Seeded random guides, each solved in two ways that must agree.

    python tests/campaign.py --guides 2000

Two answers disagree when their counts differ, or when a pair of modes is farther apart than the
sum of its reported errors. A disagreement is silent when neither solve warned.
"""

import argparse
import collections
import dataclasses
import sys
import time
import warnings

import numpy as np
from scipy.optimize import linear_sum_assignment

import gwcore as gw

ENTRIES = ("eps", "eps_a", "eps_z", "mu", "mu_a", "mu_z")
KINDS = ("isotropic", "gyroelectric", "gyromagnetic", "both", "indefinite", "metal", "hyperbolic")


def random_tensors(rng, kind):
    eps = rng.uniform(2.5, 7)
    entries = dict(eps=eps, eps_a=0, eps_z=eps, mu=1, mu_a=0, mu_z=1)
    if kind in ("gyroelectric", "both"):
        entries.update(eps_a=eps * rng.uniform(-0.6, 0.6), eps_z=eps * rng.uniform(0.6, 1.4))
    if kind in ("gyromagnetic", "both"):
        mu = rng.uniform(0.7, 1.6)
        entries.update(mu=mu, mu_a=mu * rng.uniform(-0.6, 0.6), mu_z=rng.uniform(0.7, 1.4))
    if kind == "indefinite":
        name = rng.choice(["eps", "mu"])
        entries[f"{name}_a"] = entries[name] * rng.choice([-1, 1]) * rng.uniform(1.05, 2.2)
    if kind == "metal":
        entries.update(dict.fromkeys(("eps", "eps_z"), -rng.uniform(3, 30)))
    if kind == "hyperbolic":
        entries["eps_z"] = -rng.uniform(0.5, 3)
    if rng.random() < 0.45:
        tangent = 10 ** rng.uniform(-4, -0.7) * (1 if rng.random() < 0.85 else -1)
        for name in ("eps", "eps_z"):
            entries[name] += 1j * tangent * abs(entries[name])
    return entries


@dataclasses.dataclass
class Draw:
    """One random guide, with its variations."""

    rng: np.random.Generator

    def __post_init__(self):
        rng = self.rng
        self.kind = rng.choice(KINDS, p=[0.15, 0.2, 0.15, 0.2, 0.15, 0.08, 0.07])
        self.core = random_tensors(rng, self.kind)
        loss = 10 ** rng.uniform(-4, -2) if rng.random() < 0.15 else 0
        self.outside = dict(eps=rng.uniform(1, 2.2) + 1j * loss, mu=rng.choice([1, 1, 1, 1.2]))
        self.size = rng.uniform(0.5, 1.9)
        self.numbers = rng.random(8)
        self.window = None
        if self.kind in ("indefinite", "hyperbolic"):  # their spectra may never end
            cutoff = np.sqrt(self.outside["eps"] * self.outside["mu"]).real
            self.window = (cutoff, cutoff + rng.uniform(0.5, 1.5))

    def shape(self, family, scale=1.0, **placement):
        size, (a, b, c, d, *rest) = self.size * scale, self.numbers
        if family == "circle":
            return gw.Circle(size, **placement)
        if family == "ellipse":
            return gw.Ellipse(size, size * (0.5 + 0.5 * a), **placement)
        if family == "triangle":
            return gw.RoundedTriangle(size, 0.02 + 0.11 * a, **placement)
        if family == "square":
            return gw.RoundedSquare(size, 2, **placement)
        if family == "blob":  # with no symmetry at all
            terms = [(1, size, 0), (-1, 0.15 * a * size, 0.1 * b * size), (2, 0.1 * c * size, 0)]
            return gw.Fourier([*terms, (-2, 0, 0.06 * d * size)], **placement)
        if family == "thin":
            return gw.Ellipse(1.8 * size, size * (0.2 + 0.3 * a), **placement)
        if family == "rectangle":
            return gw.Rectangle(2 * size, size * (0.7 + 1.3 * a), **placement)
        angles = 2 * np.pi * (np.arange(4) + 0.4 * np.array([a, b, c, d])) / 4
        corners = size * (0.8 + 0.4 * np.array(rest)) * np.exp(1j * angles)
        return gw.Polygon([(z.real, z.imag) for z in corners], **placement)

    def any_family(self):
        families = ["circle", "ellipse", "triangle", "square", "blob", "thin"]
        weights = [4, 4, 3, 2, 3, 2]
        if self.window is None and self.kind != "metal":  # corners would be critical
            families, weights = [*families, "rectangle", "polygon"], [*weights, 1, 0.4]
        return self.rng.choice(families, p=np.array(weights) / sum(weights))

    def round_family(self):
        return self.rng.choice(["ellipse", "triangle", "square", "blob"])

    def solve(self, regions, outside=None, unit="m", k0=1.0, **settings):
        regions = [gw.Region(shape, gw.Material(**entries)) for shape, entries in regions]
        guide = gw.Waveguide(regions, gw.Material(**(outside or self.outside)), unit)
        # Unequal tolerances make the finer solve a test of the coarser one's error.
        tol = 10.0 ** -self.rng.integers(4, 9)
        return gw.solve(guide, k0=k0, tol=tol, window=self.window, threads=1, **settings)

    def single(self, family, **settings):
        return self.solve([(self.shape(family), self.core)], **settings)


def svm_against_eie(draw):
    return draw.single("circle", method="svm"), draw.single("circle", method="eie")


def off_centre_circle(draw):
    shift = 0.45 * draw.size * draw.numbers[0]

    def radius(phi):
        return shift * np.cos(phi) + np.sqrt(draw.size**2 - (shift * np.sin(phi)) ** 2)

    return draw.single("circle"), draw.solve([(gw.Polar(radius, center=(3, -1)), draw.core)])


def rotation(draw):
    family = draw.any_family()
    turned = draw.shape(family, angle=draw.rng.uniform(0, 360), center=draw.rng.normal(size=2))
    return draw.single(family), draw.solve([(turned, draw.core)])


def scaling(draw):
    family, scale = draw.any_family(), 10 ** draw.rng.uniform(-7, 4)
    scaled = draw.solve([(draw.shape(family, scale), draw.core)], unit="um", k0=1 / scale)
    return draw.single(family), scaled


def duality(draw):
    family = draw.any_family()
    core = dict(zip(ENTRIES[3:] + ENTRIES[:3], map(draw.core.get, ENTRIES), strict=True))
    outside = dict(eps=draw.outside["mu"], mu=draw.outside["eps"])
    return draw.single(family), draw.solve([(draw.shape(family), core)], outside)


def bias_reversal(draw):
    family = draw.any_family()
    core = {**draw.core, "eps_a": -draw.core["eps_a"], "mu_a": -draw.core["mu_a"]}
    return draw.single(family), draw.solve([(draw.shape(family), core)])


def bie_against_eie(draw):
    family = draw.round_family()
    return draw.single(family, method="eie"), draw.single(family, method="bie")


def host_filled_region(draw):
    family = draw.round_family()
    if draw.rng.random() < 0.5:
        extra = gw.Ellipse(0.25 * draw.size, 0.15 * draw.size, center=(0.1 * draw.size, 0))
        filling = draw.core
    else:
        extra, filling = gw.Circle(0.4 * draw.size, center=(2 * draw.size, 0)), draw.outside
    return draw.single(family), draw.solve([(draw.shape(family), draw.core), (extra, filling)])


def bie_against_layers(draw):
    coat = random_tensors(draw.rng, draw.rng.choice(KINDS[:4]))
    inner = gw.Circle(draw.size * (0.3 + 0.55 * draw.numbers[0]))
    regions = [(inner, draw.core), (gw.Circle(draw.size), coat)]
    return draw.solve(regions, method="svm"), draw.solve(regions, method="bie")


CHECKS = (
    svm_against_eie,
    off_centre_circle,
    rotation,
    scaling,
    duality,
    bias_reversal,
    bie_against_eie,
    host_filled_region,
    bie_against_layers,
)


def promised(modes):
    """The search ends at a decay that depends on the radius, which an added region changes."""
    return [mode for mode in modes if abs(mode.decay) / modes.k0 > 1e-8]


def disagreement(first, second, order_sign):
    """What is wrong between two lists of modes, or None."""
    first, second = promised(first), promised(second)
    n_eff, error = (
        [np.array([getattr(mode, name) for mode in modes]) for modes in (first, second)]
        for name in ("n_eff", "error")
    )
    distance = np.abs(n_eff[0][:, None] - n_eff[1])
    allowed = error[0][:, None] + error[1] + 1e-14  # the two guides differ by round-off
    if order_sign and len(first) and len(second) and None not in (first[0].m, second[0].m):
        orders = [np.array([mode.m for mode in modes]) for modes in (first, second)]
        distance = np.where(orders[0][:, None] == order_sign * orders[1], distance, 1)
    if len(first) != len(second):
        return f"{len(first)} modes against {len(second)}"
    excess = (distance / allowed)[linear_sum_assignment(distance / allowed)].max(initial=0)
    return f"a pair is {excess:.3g} times its errors apart" if excess > 1 else None


def run_one(seed):
    """The outcome ("agreed", "warned", "refused" or "silent") and its description."""
    check, draw = CHECKS[seed % len(CHECKS)], Draw(np.random.default_rng(seed))
    name = f"seed {seed}, {check.__name__}, {draw.kind}"
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            first, second = check(draw)
        except (gw.InputError, gw.ConvergenceError) as error:
            return "refused", f"{name}: {error}"
    if caught:
        return "warned", f"{name}: {caught[0].message}"
    fault = disagreement(first, second, {bias_reversal: -1, duality: 0}.get(check, 1))
    return ("silent", f"{name}: {fault}") if fault else ("agreed", name)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--guides", type=int, default=2000)
    parser.add_argument("--first-seed", type=int, default=0)
    arguments = parser.parse_args()
    outcomes = collections.Counter(dict.fromkeys(("agreed", "warned", "refused", "silent"), 0))
    for seed in range(arguments.first_seed, arguments.first_seed + arguments.guides):
        start = time.process_time()
        outcome, description = run_one(seed)
        outcomes[outcome] += 1
        if (seconds := time.process_time() - start) > 5 or outcome != "agreed":
            print(f"{outcome} in {seconds:.1f} s: {description}", flush=True)
    print(", ".join(f"{count} {outcome}" for outcome, count in outcomes.items()))
    return outcomes["silent"] > 0


if __name__ == "__main__":
    sys.exit(main())
