"""Dual-polarized XL-MIMO: XPD along the array, near-far boundaries and power allocation."""

from .arrays import AntennaArray, spherical, ula, upa
from .link import Link
from .polarization import angle_ratio, cluster_contrast, distance_factor, leakage
from .scenario import Scenario
from .units import from_db, to_db

__all__ = [
    "AntennaArray",
    "Link",
    "Scenario",
    "angle_ratio",
    "cluster_contrast",
    "distance_factor",
    "from_db",
    "leakage",
    "spherical",
    "to_db",
    "ula",
    "upa",
]
