"""The numbers of a mode that tables, datasets and plots can show, with their names and units."""

# The attribute of Mode, its name in words, and its unit, where {} is the guide's unit of length.
QUANTITIES = {
    "n_eff": ("effective index", ""),
    "error": ("error bound of the effective index", ""),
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
_SPECTRAL_UNITS = {"frequency": "Hz", "wavelength": "{}", "k0": "1/{}"}


def unit_of(name: str, length: str) -> str:
    """The unit of a quantity, or of frequency, wavelength or k0; empty for a plain number."""
    return (QUANTITIES[name][1] if name in QUANTITIES else _SPECTRAL_UNITS[name]).format(length)


def with_unit(name: str, unit: str) -> str:
    return f"{name} [{unit}]" if unit else name
