"""Dual-polarized XL-MIMO: XPD along the array, near-far boundaries and power allocation."""

from .arrays import AntennaArray, spherical, ula, upa
from .boundaries import Boundary, xpd_aperture, xpd_distance
from .classical import (
    bjornson_distance,
    directional_rayleigh_distance,
    effective_rayleigh_distance,
    rayleigh_distance,
    uniform_power_distance,
)
from .link import Link
from .polarization import angle_ratio, cluster_contrast, distance_factor, leakage
from .profiles import read_profile
from .scenario import Scenario
from .units import from_db, to_db

__all__ = [
    "AntennaArray",
    "Boundary",
    "Link",
    "Scenario",
    "angle_ratio",
    "bjornson_distance",
    "cluster_contrast",
    "directional_rayleigh_distance",
    "distance_factor",
    "effective_rayleigh_distance",
    "from_db",
    "leakage",
    "rayleigh_distance",
    "read_profile",
    "spherical",
    "to_db",
    "ula",
    "uniform_power_distance",
    "upa",
    "xpd_aperture",
    "xpd_distance",
]
