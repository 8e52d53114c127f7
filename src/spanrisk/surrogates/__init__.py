"""Surrogates, which are fast approximations of a structural model. Each records the region in which it was fitted."""

from spanrisk.surrogates.network import Network, fit_network
from spanrisk.surrogates.polynomial import CurvatureTest, LackOfFit, Surface, curvature_test, fit_surface
from spanrisk.surrogates.region import DesignRegion

__all__ = [
    "CurvatureTest",
    "DesignRegion",
    "LackOfFit",
    "Network",
    "Surface",
    "curvature_test",
    "fit_network",
    "fit_surface",
]
