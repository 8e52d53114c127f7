"""Damage states, fragility curves, their confidence, and the risk that follows from a hazard curve."""

from spanrisk.fragility.bands import Band, confidence_band
from spanrisk.fragility.cloud import Cloud
from spanrisk.fragility.counts import read_counts
from spanrisk.fragility.demands import DemandFit, LimitFit, fit_demands
from spanrisk.fragility.export import Export, openquake_xml, pelicun_csv
from spanrisk.fragility.fitting import (
    FitMethod,
    Fragility,
    Goodness,
    UnidentifiableFit,
    crossing_warnings,
    fit_lognormal,
)
from spanrisk.fragility.ida import Capacities, ida_capacities
from spanrisk.fragility.losses import Consequences, Losses, annual_losses
from spanrisk.fragility.risk import Risk, annual_rates, assess_risk
from spanrisk.fragility.run_tables import read_runs
from spanrisk.fragility.runs import Runs
from spanrisk.fragility.states import DAMAGE_STATES, damage_state
from spanrisk.hazard.curves import HazardCurve, Hazards
from spanrisk.hazard.files import read_hazard, read_hazards
from spanrisk.hazard.measures import Measure

__all__ = [
    "DAMAGE_STATES",
    "Band",
    "Capacities",
    "Cloud",
    "Consequences",
    "DemandFit",
    "Export",
    "FitMethod",
    "Fragility",
    "Goodness",
    "HazardCurve",
    "Hazards",
    "LimitFit",
    "Losses",
    "Measure",
    "Risk",
    "Runs",
    "UnidentifiableFit",
    "annual_losses",
    "annual_rates",
    "assess_risk",
    "confidence_band",
    "crossing_warnings",
    "damage_state",
    "fit_demands",
    "fit_lognormal",
    "ida_capacities",
    "openquake_xml",
    "pelicun_csv",
    "read_counts",
    "read_hazard",
    "read_hazards",
    "read_runs",
]
