"""The random guides of the campaign."""

import dataclasses

import numpy as np

import gwcore as gw

ENTRIES = ("eps", "eps_a", "eps_z", "mu", "mu_a", "mu_z")
DIELECTRICS = ("isotropic", "gyroelectric", "gyromagnetic", "both")
KINDS = (*DIELECTRICS, "indefinite", "metal", "hyperbolic")
# What surrounds the core and what is sought, with the share of the guides that each takes.
SETTINGS = {"open": 0.58, "thin": 0.1, "walled": 0.12, "absorbing": 0.08, "leaky": 0.12}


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


def random_metal(rng):
    """From silver in the visible to aluminium in the infrared."""
    eps = -(10 ** rng.uniform(1, 2.3))
    return dict(eps=eps * (1 - 1j * rng.choice([0, 10 ** rng.uniform(-3, 0.3)])), mu=1)


def random_conductor(rng):
    """A good conductor, from terahertz down to microwaves."""
    return dict(eps=10 ** rng.uniform(3, 9) * np.exp(1j * rng.uniform(0.5, 1) * np.pi), mu=1)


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
        self.window, self.leaky = None, False
        cutoff = np.sqrt(self.outside["eps"] * self.outside["mu"]).real
        self.setting = rng.choice(list(SETTINGS), p=list(SETTINGS.values()))
        if self.kind in ("indefinite", "hyperbolic"):  # their spectra may never end
            self.setting, self.window = "open", (cutoff, cutoff + rng.uniform(0.5, 1.5))
        elif self.kind == "metal":
            self.setting = "open"
        elif self.setting == "thin":
            self.size *= rng.uniform(0.15, 0.4)
        elif self.setting == "walled":
            self.outside = random_metal(rng)
            self.size *= 0.7
        elif self.setting == "absorbing":
            self.outside["eps"] = rng.uniform(1, 8) + 1j * 10 ** rng.uniform(-1.5, 1)
        elif self.setting == "leaky":
            self.leaky = True
            self.window = (
                cutoff * rng.uniform(0.6, 0.9),
                cutoff + 0.5 + rng.uniform(0.02, 0.2) * 1j,
            )

    def with_conductor(self):
        """Makes the core or the cladding a good conductor, which only circles can be."""
        self.window, self.leaky, self.kind = None, False, "conductor"
        conductor = random_conductor(self.rng)
        if self.rng.random() < 0.5:
            self.core, self.outside = (
                random_tensors(self.rng, self.rng.choice(DIELECTRICS)),
                conductor,
            )
        else:
            self.core, self.outside = conductor, dict(eps=self.rng.uniform(1, 2.2), mu=1)
            self.size *= 10 ** self.rng.uniform(-2, 1)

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
        if family == "tipped":
            rounding = size * 10 ** (-0.7 - a)
            return gw.Rectangle(size, size, corner_radius=rounding, **placement)
        if family == "rectangle":
            return gw.Rectangle(2 * size, size * (0.7 + 1.3 * a), **placement)
        angles = 2 * np.pi * (np.arange(4) + 0.4 * np.array([a, b, c, d])) / 4
        corners = size * (0.8 + 0.4 * np.array(rest)) * np.exp(1j * angles)
        return gw.Polygon([(z.real, z.imag) for z in corners], **placement)

    def any_family(self):
        families = ["circle", "ellipse", "triangle", "square", "blob", "thin"]
        weights = [4, 4, 3, 2, 3, 2]
        if self.kind == "metal":
            families, weights = [*families, "tipped"], [*weights, 1]
        elif self.kind in DIELECTRICS and self.setting in ("open", "thin"):
            families, weights = [*families, "rectangle", "polygon"], [*weights, 0.7, 0.2]
        return self.rng.choice(families, p=np.array(weights) / sum(weights))

    def round_family(self):
        return self.rng.choice(["ellipse", "triangle", "square", "blob"])

    def guide(self, regions, outside=None, unit="m"):
        regions = [gw.Region(shape, gw.Material(**entries)) for shape, entries in regions]
        return gw.Waveguide(regions, gw.Material(**(outside or self.outside)), unit)

    def settings(self, **changes):
        # Unequal tolerances make the finer solve a test of the coarser one's error.
        tol = 10.0 ** -self.rng.integers(4, 9)
        return (
            dict(k0=1.0, tol=tol, window=self.window, leaky=self.leaky, threads=1, gain=True)
            | changes
        )

    def solve(self, regions, outside=None, unit="m", **settings):
        return gw.solve(self.guide(regions, outside, unit), **self.settings(**settings))

    def single(self, family, **settings):
        return self.solve([(self.shape(family), self.core)], **settings)


class WeakDraw(Draw):
    """A large core of low contrast, whose modes come in close pairs."""

    def __post_init__(self):
        rng = self.rng
        self.kind, self.setting = rng.choice(DIELECTRICS[:2]), "weakly guiding"
        self.numbers, self.window, self.leaky = rng.random(8), None, False
        self.outside = dict(eps=rng.choice([1, 2.1]), mu=1)
        contrast = self.outside["eps"] * 10 ** rng.uniform(-3, -0.7)
        loss = 10 ** rng.uniform(-4, -0.8) if rng.random() < 0.7 else 0
        gyration = rng.uniform(-0.2, 0.2) if self.kind == "gyroelectric" else 0
        eps = self.outside["eps"] + contrast * (1 + 1j * loss)
        self.core = dict(eps=eps, eps_a=contrast * gyration, eps_z=eps, mu=1, mu_a=0, mu_z=1)
        self.size = rng.uniform(1.5, 6) / np.sqrt(contrast)
