import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import ndtr

from spanrisk.errors import InputError
from spanrisk.fragility import Consequences, HazardCurve, annual_losses, annual_rates

IM = np.geomspace(0.001, 100, 7)
HAZARD = HazardCurve(IM, 1e-4 * IM**-2.5)
MEDIANS = np.array([0.2, 0.4, 0.7, 1.1])


def exact(medians, dispersion):
    return 1e-4 * medians**-2.5 * np.exp((2.5 * dispersion) ** 2 / 2)


@pytest.mark.parametrize(("spans", "complete"), [(1, 1), (2, 1), (5, 0.4), (8, 0.25), (20, 0.25)])
def test_losses_under_a_power_law_are_the_closed_form(spans, complete):
    losses = annual_losses(MEDIANS, 0.5, HAZARD, Consequences.hazus(spans), replacement_cost=3e6)
    rates = exact(MEDIANS, 0.5)
    assert losses.exceedance_rates == pytest.approx(rates, rel=1e-6)
    assert losses.annual_loss == pytest.approx(3e6 * rates @ [0.03, 0.05, 0.17, complete - 0.25], rel=1e-6)
    assert losses.annual_closure_days == pytest.approx(rates @ [0.6, 1.9, 72.5, 155], rel=1e-6)


def test_resamples_keep_their_axes_and_steep_curves_their_accuracy():
    generator = np.random.default_rng(0)
    medians, dispersions = generator.uniform(0.2, 1, (3, 500, 1)), generator.uniform(0.1, 0.7, (3, 500, 1))
    assert annual_rates(medians, dispersions, HAZARD) == pytest.approx(exact(medians, dispersions), rel=1e-4)


def test_where_curves_cross_the_milder_is_raised():
    def integrand(x):
        return max(ndtr((x - np.log(0.4)) / 0.2), ndtr((x - np.log(0.5)) / 0.7)) * 2.5e-4 * np.exp(-2.5 * x)

    rates = annual_rates([0.4, 0.5], [0.2, 0.7], HAZARD)
    assert rates == pytest.approx([quad(integrand, -7, 5, points=[-1])[0], exact(0.5, 0.7)], rel=1e-3)
    generator = np.random.default_rng(1)
    random = annual_rates(generator.uniform(0.1, 2, (500, 4)), generator.uniform(0.1, 1.5, (500, 4)), HAZARD)
    assert (np.diff(random) <= 0).all()


def test_states_without_a_curve():
    losses = annual_losses([[0.2, np.inf, 0.7, np.inf], [0.2, np.nan, 0.7, 1]], 0.5, HAZARD, Consequences.hazus())
    slight, extensive = exact(np.array([0.2, 0.7]), 0.5)
    assert losses.state_rates[0] == pytest.approx([slight - extensive, 0, extensive, 0])
    assert np.isnan(losses.annual_loss).tolist() == [False, True]


def test_consequences_can_be_edited_and_say_where_they_are_from():
    edited = Consequences.hazus(6, cost_ratios=(0, 0.1, 0.5, 1))
    assert edited.cost_ratios[3] == 1 and edited.source == "repair costs: as given; closure days: Hazus"
    with pytest.raises(InputError, match="closure_days"):
        Consequences.hazus(closure_days=(1, 2, 3))


def test_raising_any_capacity_never_raises_the_loss():
    rng = np.random.default_rng(2)
    for spans in range(1, 41):
        medians, dispersions = rng.uniform(0.1, 2, (50, 4)), rng.uniform(0.1, 0.9, (50, 4))
        raised = medians * np.where(rng.integers(4, size=(50, 1)) == np.arange(4), rng.uniform(1, 5, (50, 1)), 1)
        before, after = (annual_losses(m, dispersions, HAZARD, Consequences.hazus(spans)) for m in (medians, raised))
        assert (after.annual_loss <= before.annual_loss * (1 + 1e-12)).all()
        assert (after.annual_closure_days <= before.annual_closure_days * (1 + 1e-12)).all()


def test_a_given_cost_that_falls_is_raised_with_a_warning():
    with pytest.warns(UserWarning, match="cannot cost less"):
        assert Consequences((0.03, 0.08, 0.25, 0.1), (1, 2, 3, 4)).cost_ratios[3] == 0.25


def test_a_ceiling_multiplies_the_rate():
    assert annual_rates([0.2], 0.5, HAZARD, ceilings=0.25) == pytest.approx(0.25 * exact(MEDIANS[:1], 0.5))
