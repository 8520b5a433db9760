"""A guide at one frequency and the solver's settings, checked and in the kernel's terms."""

import math
from typing import Any, NamedTuple

import numpy as np

from gwcore import _units as units
from gwcore._errors import InputError
from gwcore._guide import Waveguide
from gwcore._names import brief, choose
from gwcore._native import kernel

METHODS = ("auto", "svm", "eie", "cem", "bie")
_LARGEST_COUNT = 10**9  # anything more is past every limit, and would not fit a C int


class Problem:
    """A guide at the vacuum wavenumber `k0`, in the reciprocal of its unit."""

    __slots__ = ("frequency", "guide", "k0", "native")

    def __init__(self, guide: Waveguide, k0: float) -> None:
        self.guide = guide
        self.k0 = k0
        self.frequency = k0 / guide._metres * units.SPEED_OF_LIGHT / math.tau
        self.native = kernel.Guide(guide._section, guide._media(self.frequency), k0)

    @classmethod
    def at(cls, guide: object, frequency: Any, wavelength: Any, k0: Any) -> "Problem":
        if not isinstance(guide, Waveguide):
            raise InputError(f"guide must be a Waveguide, not {brief(guide)}")
        return cls(guide, units.wavenumber(guide._metres, frequency, wavelength, k0))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.guide, self.k0)


class Settings(NamedTuple):
    """The settings of `kernel.solve`, in its order. Zero leaves a count to the solver."""

    method: str
    tol: float
    window: tuple[complex, complex] | None
    real_window: bool
    leaky: bool
    num_modes: int
    order: int
    nodes: int
    threads: int

    @classmethod
    def checked(
        cls,
        method: Any = "auto",
        tol: Any = 1e-8,
        window: Any = None,
        leaky: Any = False,
        num_modes: Any = None,
        order: Any = None,
        nodes: Any = None,
        threads: Any = None,
    ) -> "Settings":
        if not isinstance(leaky, bool | np.bool_):
            raise InputError(f"leaky must be True or False, not {brief(leaky)}")
        return cls(
            choose("method", method, METHODS),
            units.positive("tol", tol),
            *_window(window),
            bool(leaky),
            count("num_modes", num_modes),
            count("order", order),
            count("nodes", nodes),
            count("threads", threads),
        )


def count(name: str, value: Any) -> int:
    """A positive whole number, or 0 for None."""
    if value is None:
        return 0
    number = units.whole(name, value)
    if number < 1:
        raise InputError(f"{name} must be at least 1, not {number}")
    return min(number, _LARGEST_COUNT)


def _window(window: Any) -> tuple[tuple[complex, complex] | None, bool]:
    """The corners, and whether only their real parts were given."""
    if window is None:
        return None, False
    ends = units.sequence("window", window, "a pair (low, high)", 2)
    low, high = (_corner(end) for end in ends)
    if not (isinstance(low, complex) or isinstance(high, complex)):
        if low >= high:
            raise InputError(f"window must run from low to high, not from {low} to {high}")
        return (low, high), True
    left, right = sorted((low.real, high.real))
    bottom, top = sorted((low.imag, high.imag))
    return (complex(left, bottom), complex(right, top)), bottom == top == 0


def _corner(end: Any) -> complex | float:
    if isinstance(end, list | tuple) or np.ndim(end) == 1:
        parts = units.sequence("window", end, "two corners, each a number or [re, im]", 2)
        return complex(*(units.real("window", part) for part in parts))
    if isinstance(end, float) and end == math.inf:
        return end
    value = units.complex_number("window", end)
    return value if value.imag or np.iscomplexobj(end) else value.real
