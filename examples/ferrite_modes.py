"""The modes of an elliptical G-610 garnet rod, and their dispersion.

With the folder docs/images, it makes the pictures of the README and the manual.
"""

import argparse
from pathlib import Path

import numpy as np

import gwcore as gw

ROD = gw.Waveguide(
    gw.Region(gw.Ellipse(a=10, b=8), gw.Ferrite.named("G-610", bias="1 T")), unit="mm"
)


def main(folder):
    modes = gw.solve(ROD, frequency="4 GHz")
    print(modes)
    figure = modes.plot(resolution=260)[0].figure
    figure.suptitle("|E| and polarisation of every mode of a G-610 ferrite rod at 4 GHz")
    figure.savefig(folder / "ferrite_modes.png", dpi=110)

    curves = gw.sweep(ROD, frequency=np.linspace(2.5e9, 5e9, 126))
    figure = curves.plot(["n_eff", "loss_db"])[0].figure
    figure.savefig(folder / "ferrite_dispersion.png", dpi=90)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where to write the pictures")
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    main(folder)
