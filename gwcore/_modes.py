"""The modes of one guide at one frequency."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from gwcore._guide import Waveguide
from gwcore._mode import Mode
from gwcore._source import Source
from gwcore._tables import modes_html, modes_text


class Modes(Sequence[Mode]):
    """What `solve` returns: the modes by falling Re n_eff, a degenerate pair appearing twice.

    Attributes:
        n_eff: the complex effective indices.
        error: a bound on the absolute error of each.
    """

    n_eff: NDArray[np.complex128]
    error: NDArray[np.float64]

    def __init__(self, source: Source) -> None:
        self._source = source
        self.n_eff = source.n_eff
        self.error = source.error

    @property
    def guide(self) -> Waveguide:
        """The guide that was solved."""
        return self._source.problem.guide

    @property
    def k0(self) -> float:
        """The vacuum wavenumber, in the reciprocal of the guide's unit."""
        return self._source.problem.k0

    @property
    def frequency(self) -> float:
        """The frequency in Hz."""
        return self._source.problem.frequency

    @property
    def wavelength(self) -> float:
        """The vacuum wavelength, in the guide's unit."""
        return 2 * np.pi / self.k0

    @property
    def window(self) -> tuple[complex, complex]:
        """The lower left and the upper right corner of the n_eff that were searched."""
        return self._source.solution.window

    @property
    def complete(self) -> bool:
        """Whether an argument-principle count of the window agrees with these modes."""
        return self._source.solution.complete

    @property
    def method(self) -> str:
        """The method that found the modes."""
        return self._source.solution.method

    @property
    def warnings(self) -> tuple[str, ...]:
        """The text of each `AccuracyWarning` that the solve gave."""
        return tuple(self._source.solution.warnings)

    def __len__(self) -> int:
        return len(self.n_eff)

    @overload
    def __getitem__(self, index: int) -> Mode: ...
    @overload
    def __getitem__(self, index: slice) -> list[Mode]: ...
    def __getitem__(self, index: int | slice) -> Mode | list[Mode]:
        try:
            return self._members[index]
        except IndexError:
            raise IndexError(f"there is no mode {index}: the guide has {len(self)}") from None

    @cached_property
    def _members(self) -> list[Mode]:
        return [Mode(self._source, index) for index in range(len(self))]

    def __repr__(self) -> str:
        return modes_text(self)

    def _repr_html_(self) -> str:
        return modes_html(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._source,)
