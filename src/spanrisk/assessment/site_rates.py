"""The curves and annual rates of a bridge at its site, and the notes on how far they can be trusted."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from spanrisk.assessment.curves import RATES, Curves, about_curve, curve_of, fit_curves
from spanrisk.assessment.damage import DamageCounts, reached
from spanrisk.assessment.resampling import interval
from spanrisk.assessment.site_damage import SiteDamage
from spanrisk.config.components import SYSTEM
from spanrisk.config.seismic_parts import Intensity
from spanrisk.fragility import DAMAGE_STATES, assess_risk
from spanrisk.fragility.probit import Array
from spanrisk.hazard.periods import gap_to_given
from spanrisk.hazard.record_rates import SiteFit
from spanrisk.hazard.site import SiteHazard
from spanrisk.hazard.targets import MATCHED, PERIODS
from spanrisk.hazard.targets import RATES as TABULATED_RATES
from spanrisk.notes import Note, list_names

NOTABLE_SHARE = 0.1  # There is a note if a larger share of a rate rests on an extrapolation.
FEW_RECORDS = 6  # There is a note on an effective number of records below this.
POOR_FIT = 0.25  # There is a note on a larger misfit of the periods that matter.
WIDE_GAP = 0.25  # Given periods up to a ratio of about 2.5 apart leave a smaller mean gap than this.
FAR_PERIODS = 1.2
CURVE_MISMATCH = 1.3
HAZARD_COLUMNS = ["period_s", "sa_g", "annual_rate", "reproduced_rate", "importance", "hazard"]
MORE_RECORDS = "use more records, or give your own folder of records with seismic.records.choose set to site"


def one_curve_note(intensity: Intensity, site: SiteHazard) -> Note:
    """Return the warning on rates that rest on one hazard curve. The factors are from benchmarks/site_rates.py."""
    size = "0.6 to 40 times the exact ones in PGA" if intensity.measure == "pga" else "0.3 to 12 times the exact ones"
    problem = (
        "the annual rates and losses rest on one hazard curve, as if the records had the site's spectral shape. "
        f"On sites with a known answer, such rates were {size}, and mostly too high"
    )
    cure = "give hazard curves at several periods or seismic.spectral_shape, with site_specific left on"
    if site.by_period:
        cure = "use the method recommended or ida: a response surface cannot use the hazard at other periods"
    return Note("one_hazard_curve", problem, cure)


def rate_notes(at_site: SiteDamage, values: Array) -> Iterator[Note]:
    """Yield a note for each extrapolation on which much of the annual sum of `values` rests."""
    assert at_site.fit is not None
    runs, levels, curves = at_site.runs, at_site.grid.levels, at_site.site.by_period.values()
    if (share := runs.share_beyond_levels(values)) > NOTABLE_SHARE:
        problem = f"{share:.0%} of the rate rests on runs beyond the analysed {levels[0]:g} to {levels[-1]:g} g"
        yield Note("extrapolated_rate", problem, "widen seismic.intensity.levels_g")
    highest, lowest = np.median([curve.annual_rate[[0, -1]] for curve in curves], axis=0)
    for code, beyond, end, way in (
        ("hazard_starts_late", at_site.fit.exceedance > highest, highest, "lower"),
        ("hazard_ends_early", at_site.fit.exceedance < lowest, lowest, "higher"),
    ):
        if (share := runs.share(values, beyond)) > NOTABLE_SHARE:
            problem = f"{share:.0%} of the rate rests on extending the hazard past its given rate of {end:.2g} a year"
            yield Note(code, problem, f"give the hazard curves to {way} intensities")


def _with_rates(curves: Curves, at_site: SiteDamage) -> Curves:
    """Return the curves with their annual rates, and the notes on those rates."""
    rows, notes = [], []
    for component, fits in curves.mle.groupby("component", sort=False):
        by_scale = at_site.exceedance(component)
        for fit in fits.to_dict("records"):
            state, at = fit["state"], DAMAGE_STATES.index(fit["state"])
            if fit["basis"] == "unreached":
                rows.append((component, state, *[np.nan] * len(RATES)))
                continue
            rates = at_site.annual(by_scale[at], at_site.median_error_pct(component, state))
            effective = at_site.runs.effective_records(by_scale[at])
            rows.append((component, state, rates[0], *interval(rates, at_site.sample_size), round(effective, 1)))
            own = list(rate_notes(at_site, by_scale[at]))
            if component == SYSTEM and round(effective, 1) < FEW_RECORDS:
                problem = f"the rate rests on as few as {effective:.1f} effective records of {len(at_site.grid.names)}"
                own.append(Note("few_effective_records", problem, MORE_RECORDS))
            if (curve := curve_of(fit)) and rates[0]:
                ratio = assess_risk(curve, at_site.site.curve).annual_rate / rates[0]
                if not 1 / CURVE_MISMATCH < ratio < CURVE_MISMATCH:
                    problem = (
                        f"the fitted curve, integrated over the one hazard curve, gives {ratio:.2g} times the rate"
                    )
                    own.append(Note("curve_misses_rate", problem, "use the rate that is given here", minor=True))
            notes += [about_curve(note, component, state) for note in own]
    table = pd.DataFrame(rows, columns=["component", "state", *RATES])
    return replace(curves, rates=table, notes=curves.notes + notes)


def curves_at_site(method: str, at_site: SiteDamage) -> tuple[DamageCounts, Curves]:
    """Return the counts and the curves of a bridge at its site. With one hazard curve they are those of any site."""
    damage = at_site.weighted()
    curves = fit_curves(method, damage, seed=at_site.seed)
    return damage, curves if at_site.fit is None else _with_rates(curves, at_site)


def _band(fit: SiteFit) -> str:
    """Return the range of periods that holds the middle 80% of the importance."""
    low, high = PERIODS[np.searchsorted(np.cumsum(fit.period_importance), [0.1, 0.9])]
    return f"{low:.2g} to {high:.2g} s"


def site_notes(at_site: SiteDamage) -> Iterator[Note]:
    """Yield the notes on how well the records stand for the site."""
    if (fit := at_site.fit) is None:
        yield one_curve_note(at_site.intensity, at_site.site)
        return
    if not reached(at_site.states, SYSTEM, DAMAGE_STATES[0]).any():
        return
    if fit.misfit > POOR_FIT:
        problem = f"the records cannot represent the site: at {_band(fit)}, where this bridge responds, they miss "
        yield Note("poor_site_fit", f"{problem}its hazard by a factor of {np.exp(fit.misfit):.2g}", MORE_RECORDS)
    if fit.gap > WIDE_GAP:
        given = list_names([f"{period:g} s" if period else "PGA" for period in fit.by_period], most=8)
        problem = f"the hazard is given only for {given}, so it is filled in and extended with a typical spectrum"
        yield Note("filled_periods", problem, f"add curves from {_band(fit)}, where this bridge responds")
    if at_site.period_distance > FAR_PERIODS:
        problem = (
            f"the hazard at {_band(fit)}, where this bridge responds, rests on the curve of {at_site.intensity.label} "
            "and on the spectral shape. With one shape for all rates, known rates were exceeded by up to 3 times"
        )
        yield Note("distant_shape", problem, "give a hazard curve near those periods")


def reproduced_hazard(at_site: SiteDamage) -> pd.DataFrame:
    """Return the site's hazard at each period, and the rate at which the scaled records exceed the same Sa.

    With one hazard curve, the table holds only that curve.
    """
    if (fit := at_site.fit) is None:
        curve = at_site.site.curve
        return pd.DataFrame({"sa_g": curve.im, "annual_rate": curve.annual_rate, "hazard": "one curve"})
    period, level = np.indices((len(PERIODS), len(MATCHED))).reshape(2, -1)
    rates, spectra = TABULATED_RATES[MATCHED][level], fit.targets.spectra[:, MATCHED]
    table = {"period_s": PERIODS[period], "sa_g": np.exp(spectra).ravel(), "annual_rate": rates}
    return pd.DataFrame(table).assign(
        reproduced_rate=rates * fit.reproduced[: len(PERIODS)].ravel(),
        importance=fit.period_importance[period],
        hazard=np.where(gap_to_given(list(fit.by_period), PERIODS) > WIDE_GAP, "filled in", "given")[period],
    )


def record_rates(at_site: SiteDamage) -> pd.DataFrame:
    """Return the annual rate of every scaled record that has one."""
    rates = at_site.rates
    names = np.repeat(at_site.grid.names, len(rates.scales))
    table = {"record": names, "im_g": np.exp(rates.log_im).ravel(), "annual_rate": rates.annual_rates.ravel()}
    return pd.DataFrame(table).query("annual_rate > 0")
