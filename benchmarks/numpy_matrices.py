"""The paper's EIE and CEM matrices in plain NumPy and SciPy, with no code from gwcore.

They are the tests' naive reference and the baseline of the `logdet` benchmark. Lengths are in
units of 1 / k0. The waves are built for u = (E_z, H_z), and `Matrices.waves` then applies the
constant factors that give the kernel's rows and columns.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

Array = NDArray[np.complex128]
Reals = NDArray[np.float64]
IDENTITY = np.eye(2)
SERIES_TERMS = 40


@dataclass(frozen=True)
class Outline:
    """A curve about its centroid."""

    at: Callable[[Reals], tuple[Array, Array]]  # t -> (z, dz / dt)
    parameter: Callable[[Reals], Reals]  # polar angle -> t


def ellipse(a: float, b: float) -> Outline:
    return Outline(
        lambda t: (a * np.cos(t) + 1j * b * np.sin(t), -a * np.sin(t) + 1j * b * np.cos(t)),
        lambda phi: np.arctan2(a * np.sin(phi), b * np.cos(phi)),
    )


def rounded_triangle(a: float, h: float) -> Outline:
    def at(t: Reals) -> tuple[Array, Array]:
        square = h * h + 2 * h * np.cos(3 * t) + 1
        z = a / (h + 1) * np.sqrt(square) * np.exp(1j * t)
        return z, z * (1j - 3 * h * np.sin(3 * t) / square)

    return Outline(at, lambda phi: phi)


class Maxwell:
    """The 2 x 2 matrices of one medium at the index n: D_s u = a_s f_s and D_-s f_s = -b_s u."""

    def __init__(
        self,
        n: complex,
        eps: complex = 1,
        eps_a: complex = 0,
        eps_z: complex | None = None,
        mu: complex = 1,
        mu_a: complex = 0,
        mu_z: complex | None = None,
    ) -> None:
        eps_z, mu_z = eps if eps_z is None else eps_z, mu if mu_z is None else mu_z
        self.a = {
            s: np.array([[1j * n, s * (mu + s * mu_a)], [-s * (eps + s * eps_a), 1j * n]])
            for s in (1, -1)
        }
        over_g = np.linalg.inv(self.a[1] - self.a[-1])
        z = np.array([[0, 1j * mu_z], [-1j * eps_z, 0]])
        self.b = {s: -2j * over_g @ self.a[-s] @ z for s in (1, -1)}
        self.A = self.a[1] @ self.b[1]


# A wave's u, f_+ and f_- are each the sum over j of a radial function and a matrix, [j, 2, 2].
Constants = tuple[Array, Array, Array]


class Matrices:
    """The matrix of one method on one guide, as a function of n_eff.

    The media are the keyword arguments of `Maxwell`. With `series`, the core waves come from the
    power series of the matrix argument, which is slow but needs no eigenvalues.
    """

    def __init__(
        self,
        outline: Outline,
        core: dict[str, complex],
        cladding: dict[str, complex],
        method: str,
        order: int,
        nodes: int,
        series: bool = False,
    ) -> None:
        self.core, self.cladding, self.method, self.series = core, cladding, method, series
        steps = (np.arange(nodes) + 0.5) / nodes
        if method == "eie":
            z, self.tangent = outline.at(2 * np.pi * steps)
        else:
            z, velocity = outline.at(outline.parameter(np.pi * (1 + np.cos(np.pi * steps))))
            self.tangent = velocity / np.abs(velocity)
            self.chebyshev = 2 / nodes * np.cos(np.pi * np.outer(np.arange(2 * order + 1), steps))
            self.chebyshev[0] /= 2
        self.rho = np.abs(z)
        self.orders = np.arange(-order, order + 1)
        self.sizes = np.arange(order + 2)[:, None]
        self.wider = np.arange(-order - 1, order + 2)
        self.angular = np.exp(1j * np.outer(self.wider, np.angle(z)))
        size, half_radius = np.abs(self.orders), np.exp(np.log(self.rho).mean()) / 2
        self.core_scale = special.factorial(size) / half_radius**size
        self.cladding_scale = half_radius**size / special.factorial(np.maximum(size - 1, 0))

    def expansion(self, A: Array) -> tuple[Array, Callable[[Array], Array]]:
        """J_m(sqrt(X) rho) / sqrt(X)^m as radial[j, m, node] and X -> matrices[j, 2, 2].

        It holds for any X with the eigenvalues of A.
        """
        m, rho = self.sizes, self.rho
        if self.series:
            j = np.arange(SERIES_TERMS)[:, None, None]
            radial = (-1.0) ** j * (rho / 2) ** (2 * j + m)
            radial /= special.factorial(j) * special.factorial(j + m)
            return radial, lambda X: np.array([np.linalg.matrix_power(X, p) for p in j.flat])
        first, second = np.linalg.eigvals(A)
        chi = np.sqrt([first, second])[:, None, None]
        split = first - second
        if np.abs(A - first * IDENTITY).max() < 1e-14 * abs(first):
            return special.jv(m, chi[:1] * rho) / chi[:1] ** m, lambda X: IDENTITY[None]
        return (
            special.jv(m, chi * rho) / chi**m,
            lambda X: np.array([X - second * IDENTITY, first * IDENTITY - X]) / split,
        )

    def core_waves(self, n: complex) -> Array:
        medium = Maxwell(n, **self.core)
        a, b = medium.a, medium.b
        radial, matrices = self.expansion(medium.A)
        of_a = matrices(medium.A)
        constants = {0: (of_a, -b[1] @ of_a, -b[-1] @ of_a)}
        for s in (1, -1):
            f = {s: matrices(b[s] @ a[s]), -s: -b[-s] @ of_a @ a[s]}
            constants[s] = of_a @ a[s], f[1], f[-1]
        return self.waves(radial, constants, self.core_scale)

    def cladding_waves(self, n: complex, kappa: complex, radial: Array) -> Array:
        medium, one = Maxwell(n, **self.cladding), IDENTITY[None]
        a, b = medium.a, medium.b
        constants = {0: (kappa**2 * one, b[1] @ one, b[-1] @ one)}
        for s in (1, -1):
            f = {s: b[s] @ a[-s] @ one, -s: -one}
            constants[s] = a[-s] @ one, f[1], f[-1]
        return self.waves(radial[None], constants, self.cladding_scale)

    def waves(self, radial: Array, constants: dict[int, Constants], scale: Reals) -> Array:
        """[order, wave, E or -iH, axial or tangential, node]."""
        scalar = (radial[:, np.abs(self.wider)] * self.angular).transpose(1, 0, 2)
        matrices = np.array([constants[-1], constants[0], constants[1]])[np.sign(self.orders) + 1]
        column = scale[:, None] * np.where(self.orders[:, None], [-1j, 1], [1, 1j])
        matrices = matrices * column[:, None, None, None, :] * np.array([[1], [-1j]])
        u, plus, minus = matrices.transpose(1, 0, 4, 3, 2).reshape(3, len(scale), 4, -1)
        tangential = (
            plus @ scalar[:-2] * self.tangent + minus @ scalar[2:] * self.tangent.conj()
        ) / 2
        return np.stack([u @ scalar[1:-1], tangential], axis=2).reshape(len(scale), 2, 2, 2, -1)

    def assemble(self, n: complex) -> Array:
        n, nodes = complex(n), len(self.rho)
        square = n * n - self.cladding.get("eps", 1) * self.cladding.get("mu", 1)
        on_cut = square.imag == 0 and square.real < 0  # there, take the outgoing wave
        kappa = -1j * np.sqrt(-square) if on_cut else np.sqrt(square)
        radial = kappa**self.sizes * special.kv(self.sizes, kappa * self.rho)
        core = self.core_waves(n).reshape(-1, 2, 2, nodes)
        cladding = self.cladding_waves(n, kappa, radial).reshape(-1, 2, 2, nodes)
        if self.method == "cem":
            jumps = np.concatenate([-core, cladding]).reshape(-1, nodes) @ self.chebyshev.T
            return np.asarray(jumps.reshape(2 * len(core), -1).T)
        test = self.cladding_waves(-n, kappa, radial)[::-1].reshape(-1, 2, 2, nodes)
        test = test[:, :, ::-1] * np.array([[-1], [1]]) * (2 * np.pi / nodes)

        def pairing(waves: Array, field: int) -> Array:
            """P_E for field 0, and P_H for field 1."""
            rows, columns = test[:, 1 - field], waves[:, field]
            return rows.reshape(len(rows), -1) @ columns.reshape(len(columns), -1).T

        return np.block(
            [[pairing(core, 0), pairing(cladding, 1)], [pairing(core, 1), pairing(cladding, 0)]]
        )

    def logdet(self, n_eff: Array) -> Array:
        signs, logs = np.linalg.slogdet(np.array([self.assemble(n) for n in n_eff]))
        return np.asarray(logs + 1j * np.angle(signs))
