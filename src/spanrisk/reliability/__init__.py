"""The failure probability of a limit state, by design-point methods, by sampling, or by both together (`assess`)."""

from spanrisk.reliability.assessment import Assessment, assess
from spanrisk.reliability.first_order import FormResult, form
from spanrisk.reliability.formula import Formula
from spanrisk.reliability.importance import importance_sampling
from spanrisk.reliability.problem import DesignPoint, Problem
from spanrisk.reliability.rackwitz_fiessler import JcResult, jc
from spanrisk.reliability.sampling import Estimate, monte_carlo, subset_sampling
from spanrisk.reliability.second_order import SormResult, sorm

__all__ = [
    "Assessment",
    "DesignPoint",
    "Estimate",
    "FormResult",
    "Formula",
    "JcResult",
    "Problem",
    "SormResult",
    "assess",
    "form",
    "importance_sampling",
    "jc",
    "monte_carlo",
    "sorm",
    "subset_sampling",
]
