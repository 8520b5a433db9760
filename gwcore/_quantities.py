"""The numbers of a mode that tables, datasets and plots can show, with their names and units."""

from collections.abc import Sequence

from gwcore._names import choose
from gwcore._units import sequence

# The attribute of Mode, its name in words, and its unit, where {} is the guide's unit of length.
QUANTITIES = {
    "n_eff": ("effective index", ""),
    "error": ("error bound", ""),
    "beta": ("propagation constant", "1/{}"),
    "decay": ("decay constant", "1/{}"),
    "loss_db": ("loss", "dB/{}"),
    "m": ("azimuthal order", ""),
    "n_group": ("group index", ""),
    "dispersion": ("dispersion", "ps/(nm km)"),
    "effective_area": ("effective area", "{}^2"),
    "te_fraction": ("TE fraction", ""),
    "circular_polarisation": ("circular polarisation", ""),
    "power": ("power", "W"),
}
COMPLEX = ("n_eff", "beta", "decay")
_SPECTRAL_UNITS = {"frequency": "Hz", "wavelength": "{}", "k0": "1/{}"}


def chosen(always: Sequence[str], quantities: Sequence[str]) -> list[str]:
    """The standard names of `always` and of the user's `quantities`, each once."""
    listed = [quantities] if isinstance(quantities, str) else quantities
    names = sequence("quantities", listed, "a list of names")
    return list(dict.fromkeys([*always, *(choose("quantity", name, QUANTITIES) for name in names)]))


def unit_of(name: str, length: str) -> str:
    """The unit of a quantity, or of frequency, wavelength or k0; empty for a plain number."""
    return (QUANTITIES[name][1] if name in QUANTITIES else _SPECTRAL_UNITS[name]).format(length)


def with_unit(name: str, unit: str) -> str:
    return f"{name} [{unit}]" if unit else name
