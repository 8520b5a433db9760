"""A 45° Faraday rotator at 9.4 GHz: a G-610 garnet rod in air, biased well below resonance.

A linear polarisation is the sum of the modes m = +1 and m = -1, and turns because they differ in
speed. The script finds the length of the rod, and how well it serves across the band.
Reflection and mismatch at the ends of the rod are left out.
"""

import argparse
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import gwcore as gw

CENTRE = 9.4e9
ROD = gw.Waveguide(gw.Region(gw.Circle(4), gw.Ferrite.named("G-610", bias="200 Oe")), unit="mm")


def main(folder):
    modes = gw.solve(ROD, frequency=CENTRE)
    print(modes)
    plus, minus = (next(mode for mode in modes if mode.m == m) for m in (1, -1))
    length = np.radians(45) / abs(plus.faraday_rotation(minus))
    print(f"length for 45 degrees: {length:.4f} mm")

    band = gw.sweep(ROD, frequency=np.linspace(8.9e9, 9.9e9, 41))
    orders = band.quantity("m")[0].tolist()
    beta_plus, beta_minus = (band.beta[:, orders.index(m)] for m in (1, -1))
    angle = np.degrees((beta_minus - beta_plus).real / 2 * length)
    # Each mode takes half of the power.
    power = (np.exp(-2 * beta_plus.imag * length) + np.exp(-2 * beta_minus.imag * length)) / 2
    loss = -10 * np.log10(power)
    print(f"absorption in the rod: {np.interp(CENTRE, band.frequency, loss):.4f} dB")
    print(f"rotation across the band: {angle[0]:.1f} to {angle[-1]:.1f} degrees")

    table = np.column_stack([band.frequency, angle, loss])
    header = "frequency [Hz],rotation [deg],absorption [dB]"
    np.savetxt(folder / "rotator.csv", table, "%.10g", ",", header=header, comments="")

    figure, (top, bottom) = plt.subplots(2, sharex=True, layout="constrained")
    top.plot(band.frequency / 1e9, angle)
    top.set(title=f"G-610 rod, {length:.2f} mm long", ylabel="rotation from x to y [deg]")
    bottom.plot(band.frequency / 1e9, loss)
    bottom.set(xlabel="frequency [GHz]", ylabel="absorption [dB]")
    top.grid(alpha=0.3)
    bottom.grid(alpha=0.3)
    figure.savefig(folder / "rotator.png", dpi=120)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where to write the table and the picture")
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    main(folder)
