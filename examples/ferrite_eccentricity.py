"""How the two core modes of a G-610 garnet rod change as the rod is flattened.

This is the application in Delimaris, Kolezas, Rockstuhl and Zouros, "Modal Analysis of Gyrotropic
Waveguides": complex beta against the eccentricity h, and eight field patterns.
"""

import argparse
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import gwcore as gw


def rod(h):
    ellipse = gw.Ellipse(a=10, b=10 * np.sqrt(1 - h**2))
    return gw.Waveguide(gw.Region(ellipse, gw.Ferrite.named("G-610", bias="1 T")), unit="mm")


def main(folder):
    curves = gw.sweep(rod, h=np.arange(31) / 50, frequency="4 GHz", num_modes=2)
    print(curves)
    curves.to_csv(folder / "eccentricity.csv")

    real, imaginary = curves.plot(["n_eff", "n_eff_im"])
    real.set_ylabel("Re β / k0")
    imaginary.set(xlabel="eccentricity h", ylabel="Im β / k0")
    real.legend(["mode 1 (m = +1 at h = 0)", "mode 2 (m = −1 at h = 0)"])
    real.figure.savefig(folder / "eccentricity.png", dpi=120)

    figure, axes = plt.subplots(
        2, 4, figsize=(11.5, 6.2), sharex=True, sharey=True, layout="constrained"
    )
    for branch, row in enumerate(axes):
        for point, ax in zip((0, 10, 20, 30), row, strict=True):
            curves.mode(point, branch).plot(ax=ax, extent=(-15, 15, -15, 15), colorbar=False)
            ax.set_title(f"mode {branch + 1}, h = {curves.values[point]:g}")
            ax.label_outer()
    figure.suptitle("|E| and its polarisation")
    figure.savefig(folder / "eccentricity_patterns.png", dpi=120)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where to write the table and the pictures")
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    main(folder)
