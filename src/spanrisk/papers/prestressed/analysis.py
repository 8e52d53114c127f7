"""Apply the paper's method to each failure mode and age, and check it against the exact limit state."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd
import yaml
from scipy.special import ndtr

from spanrisk.config.prestressed import Mode, Prestressed
from spanrisk.papers.prestressed.modes import MODES, exact_problem, grade
from spanrisk.papers.prestressed.training import Round, train
from spanrisk.reliability import Assessment, JcResult, Problem, assess, jc
from spanrisk.surrogates import fit_surface

__all__ = ["Case", "analyse", "build_tables", "problem_file"]

_BETA_MARGIN = 0.05  # Another design point counts as nearer if its reliability index is lower by more than this.


@dataclass(frozen=True, eq=False)
class Case:
    """One failure mode at one age."""

    mode: Mode
    age_years: int
    exact: Problem
    rounds: list[Round]
    exact_jc: JcResult
    sampled: Assessment

    @property
    def name(self) -> str:
        return f"{self.mode}_{self.age_years}_years"

    @property
    def beta(self) -> float | None:
        """Return the reliability index by the JC method on the network, or None if training did not converge."""
        return self.rounds[-1].result.beta if self.rounds[-1].converged else None

    @property
    def warnings(self) -> list[str]:
        last, nearest = self.rounds[-1], self.sampled.form.beta
        warnings = list(last.result.warnings)
        if not last.converged:
            warnings.append(f"The network had not settled at its design point after {len(self.rounds)} rounds.")
        elif self.beta is not None and nearest is not None and nearest < self.beta - _BETA_MARGIN:
            point = self.sampled.form.design_points[0]
            name = max(point.importance, key=point.importance.__getitem__)
            warnings.append(
                f"JC misses a nearer design point, at beta = {nearest:.2f} and {name} = {point.x[name]:.3g}."
            )
        return warnings


def analyse(settings: Prestressed, *, seed: int) -> Iterator[Case]:
    """Yield the case of each mode and age, with its trained network and its checks on the exact limit state."""
    for mode in settings.modes:
        for age in settings.ages_years:
            exact = exact_problem(settings, mode, age)
            yield Case(
                mode, age, exact, train(exact, settings.training, seed=seed), jc(exact), assess(exact, seed=seed)
            )


def problem_file(case: Case) -> str:
    """Return the network's explicit formula and its variables, as the text of a file for `spanrisk reliability`."""
    network = case.rounds[-1].network
    ranges = zip(network.region.names, network.region.lower, network.region.upper, strict=True)
    keys = ("name", "distribution", "mean", "cov")
    description = (
        f"Margin in {MODES[case.mode].unit}, by a network trained around one design point; it does not hold far "
        "from there."
    )
    document = {
        "name": case.name,
        "description": " ".join([description, *case.warnings]),
        "variables": [{key: getattr(variable, key) for key in keys} for variable in case.exact.variables.variables],
        "design_region": {name: [float(f"{end:.6g}") for end in ends] for name, *ends in ranges},
        "limit_state": network.formula(),
    }
    return yaml.safe_dump(document, sort_keys=False, default_flow_style=None, width=110)


def build_tables(settings: Prestressed, cases: list[Case]) -> dict[str, pd.DataFrame]:
    """Return every table that comes from the cases, by name."""
    makers = {
        "table_04": lambda case: _result(settings, case),
        "network_check": _check,
        "design_points": _design_points,
        "training": _training,
        "network_weights": _weights,
        "samples": _samples,
    }
    tables = {
        name: pd.DataFrame(
            [{"mode": case.mode, "age_years": case.age_years, **row} for case in cases for row in make(case)]
        )
        for name, make in makers.items()
    }
    tables["table_04"] = tables["table_04"].astype({"grade": "Int64", "sampled_grade": "Int64"})
    return tables


def _result(settings: Prestressed, case: Case) -> Iterator[dict[str, Any]]:
    sampled = case.sampled.estimate.beta
    yield {
        "beta": case.beta,
        "grade": None if case.beta is None else grade(settings, case.mode, case.beta),
        "sampled_beta": sampled,
        "sampled_grade": None if sampled is None else grade(settings, case.mode, sampled),
        "warning": " ".join(case.warnings),
    }


def _check(case: Case) -> Iterator[dict[str, Any]]:
    exact, sampled = case.exact_jc.beta, case.sampled
    yield {
        "network_jc_beta": case.beta,
        "exact_jc_beta": exact,
        "difference": None if case.beta is None or exact is None else case.beta - exact,
        "quadratic_jc_beta": _quadratic_beta(case),
        "nearest_form_beta": sampled.form.beta,
        "nearest_sorm_beta": sampled.sorm and sampled.sorm.beta,
        "sampled_pf": sampled.estimate.pf,
        "sampled_pf_cov": sampled.estimate.cov,
        "sampled_over_jc_pf": None if exact is None else sampled.estimate.pf / ndtr(-exact),
    }


def _quadratic_beta(case: Case) -> float | None:
    """Return the reliability index by the JC method on a full quadratic fitted to the network's samples.

    This is the baseline that the paper says its network improves on.
    """
    last, vector = case.rounds[-1], case.exact.variables
    return jc(Problem(vector, fit_surface(last.points, last.margins, names=vector.names).predict)).beta


def _design_points(case: Case) -> Iterator[dict[str, Any]]:
    found = [("network, JC", case.rounds[-1].result.design_point)]
    found += [("exact, FORM", point) for point in case.sampled.form.design_points]
    for source, point in found:
        if point is None:
            continue
        for name in point.x:
            values = {"variable": name, "value": point.x[name], "importance": round(point.importance[name], 4)}
            yield {"source": source, "beta": point.beta, **values}


def _training(case: Case) -> Iterator[dict[str, Any]]:
    for number, step in enumerate(case.rounds, 1):
        point = step.result.design_point
        yield {
            "round": number,
            "samples": len(step.points),
            "beta": step.result.beta,
            "error_in_beta": step.error,
            "outside_samples": point and (point.outside or "no"),
            "converged": step.converged,
        }


def _weights(case: Case) -> Iterator[dict[str, Any]]:
    network = case.rounds[-1].network
    names, coding = network.region.names, network.region.coding
    rows: list[tuple[str, str, str, float]] = [("output bias", "", "", network.output_bias)]
    for name, mean, std in zip(names, coding.centre, coding.step, strict=True):
        rows += [("mean", "", name, mean), ("standard deviation", "", name, std)]
    for i, weights in enumerate(network.hidden_weights):
        neuron = str(i + 1)
        rows += [
            ("output weight", neuron, "", network.output_weights[i]),
            ("bias", neuron, "", network.hidden_biases[i]),
        ]
        rows += [("weight", neuron, name, weight) for name, weight in zip(names, weights, strict=True)]
    for row in rows:
        yield dict(zip(("term", "neuron", "variable", "value"), row, strict=True))


def _samples(case: Case) -> Iterator[dict[str, Any]]:
    last = case.rounds[-1]
    for point, margin in zip(last.points, last.margins, strict=True):
        yield {
            "margin": margin,
            "unit": MODES[case.mode].unit,
            **dict(zip(case.exact.variables.names, point, strict=True)),
        }
