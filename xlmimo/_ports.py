"""A link and its powers, checked and turned into numbers for each transmit port."""

import numpy as np
from numpy.typing import ArrayLike

from . import _checks
from ._checks import Floats
from .link import Link

_MAX_RECEIVED = 1e100
_MAX_SHARE = 1e20


def check_link(link: Link) -> None:
    """Refuse anything but a link whose received SNR is far from overflow."""
    _checks.instance("link", link, Link, "use scenario.link() or Link(path_gain, xpd)")
    if link.snr * float(link.path_gain.max()) > _MAX_RECEIVED:
        raise ValueError(
            f"link has snr × path_gain above {_MAX_RECEIVED:g}: check that both are linear ratios"
        )


def port_gains(link: Link) -> Floats:
    """The SNR at one V and at one H receive port from each transmit port; shape (2, 2M)."""
    check_link(link)
    gains = np.empty((2, 2, link.n_antennas))
    gains[0, 0] = gains[1, 1] = link.snr * link.co_gain
    gains[0, 1] = gains[1, 0] = link.snr * link.cross_gain
    return gains.reshape(2, -1)


def port_powers(link: Link, power: ArrayLike | None, name: str = "power") -> Floats:
    """One non-negative share for each port, equal if ``power`` is ``None``."""
    ports = 2 * link.n_antennas
    if power is None:
        return np.full(ports, 1 / ports)
    if hasattr(power, "power"):
        raise TypeError(f"{name} must be an array: of an allocation, pass its .power")
    shares = _checks.finite_array(name, power)
    if shares.shape != (ports,):
        raise ValueError(
            f"{name} must have length {ports}, all V ports and then all H ports, "
            f"not shape {shares.shape}"
        )
    if shares.min() < 0:
        raise ValueError(
            f"{name} is negative at index {shares.argmin()}: give linear shares from 0 up, not dB"
        )
    if shares.max() > _MAX_SHARE:
        raise ValueError(f"{name} has values above {_MAX_SHARE:g}: give shares that add up to 1")
    return shares
