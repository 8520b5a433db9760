"""Group index, dispersion and mode area of a step-index telecom fibre.

The core is 8.2 µm across, and its index is 0.36% above that of the fused silica round it.
"""

import argparse
from pathlib import Path

import numpy as np

import gwcore as gw

SILICA = gw.Sellmeier.named("fused silica")
CORE = gw.Dispersive(lambda frequency: gw.Material(eps=1.0036**2 * SILICA.at(frequency).eps))
FIBRE = gw.Waveguide(gw.Region(gw.Circle(4.1), CORE), cladding=SILICA, unit="um")


def main(folder):
    curves = gw.sweep(FIBRE, wavelength=np.linspace(1.2, 1.7, 51))
    quantities = ["n_group", "dispersion", "effective_area"]
    curves.to_csv(folder / "fibre.csv", quantities=quantities)

    multimode = [len(modes) > 2 for modes in curves.modes]  # HE11 has two polarisations
    print(f"single-mode from: {curves.wavelength[multimode.index(False)]:.2f} um")
    dispersion = curves.quantity("dispersion", branch=0)
    print(f"zero dispersion at: {np.interp(0, dispersion, curves.wavelength):.4f} um")

    mode = gw.solve(FIBRE, wavelength=1.55)[0]
    print(f"group index at 1.55 um: {mode.n_group:.6f}")
    print(f"dispersion at 1.55 um: {mode.dispersion:.3f} ps/(nm km)")
    print(f"effective area at 1.55 um: {mode.effective_area:.2f} um^2")

    axes = curves.plot(quantities, branches=[0])
    axes[0].figure.savefig(folder / "fibre.png", dpi=120)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where to write the table and the picture")
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    main(folder)
