"""A swept branch as a scikit-rf medium."""

from typing import TYPE_CHECKING, Any

import numpy as np

from gwcore._errors import InputError
from gwcore._extras import extra
from gwcore._units import positive

if TYPE_CHECKING:
    from gwcore._branches import Sweep


def branch_medium(sweep: "Sweep", branch: int, z0: float) -> Any:
    if not sweep._is_spectral:
        raise InputError(
            f"a medium needs a sweep over frequency, wavelength or k0, not over {sweep.parameter}"
        )
    branch, z0 = sweep._branch_index(branch), positive("z0", z0)
    skrf = extra("skrf")
    modes = {i: mode for i, mode in enumerate(sweep.branch(branch)) if mode is not None}
    guided = np.array(list(modes))
    frequency, first = np.unique(sweep.frequency[guided], return_index=True)
    points = guided[first]
    beta = sweep.beta[points, branch] / modes[points[0]].guide._metres

    # A line carries power forward, which a backward wave does with -beta. The flow can reverse
    # along a branch only where Im beta changes sign, so one mode speaks for each sign.
    loss = sweep.n_eff[points, branch].imag
    signs = np.sign(loss) * (np.abs(loss) > sweep.error[points, branch])
    for sign in np.unique(signs):
        alike = signs == sign
        if modes[points[alike][alike.sum() // 2]].power < 0:
            beta[alike] *= -1

    # scikit-rf's waves vary as exp(j omega t - gamma z).
    gamma = beta.imag + 1j * beta.real
    band = skrf.Frequency.from_f(frequency, unit="Hz")
    return skrf.media.DefinedGammaZ0(band, gamma=gamma, z0=z0)
