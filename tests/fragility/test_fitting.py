import json

import numpy as np
import pytest
from scipy.optimize import curve_fit
from scipy.stats import lognorm

from spanrisk.cli import main
from spanrisk.errors import InputError
from spanrisk.fragility import Fragility, UnidentifiableFit, crossing_warnings, damage_state, fit_lognormal

IM = np.linspace(0.1, 1.0, 10)


def test_a_demand_at_a_limit_reaches_it():
    assert damage_state([0.5, 1.0, 1.9, 2.0, np.inf], [1, 2]).tolist() == [0, 1, 1, 2, 2]
    with pytest.raises(InputError, match="NaN"):
        damage_state([np.nan], [1, 2])
    with pytest.raises(InputError, match="rises"):
        damage_state([1], [2, 1])


@pytest.mark.parametrize("method", ["mle", "lsq"])
@pytest.mark.parametrize(("median", "dispersion"), [(0.4, 0.5), (0.06, 0.4), (0.35, 0.08), (2.5, 0.5)])
def test_exact_probabilities_give_their_curve_back(method, median, dispersion):
    fit = fit_lognormal(IM, 1, lognorm.cdf(IM, dispersion, scale=median), method=method)
    assert (fit.median, fit.dispersion) == pytest.approx((median, dispersion), rel=1e-5)
    assert ["extrapolated" in warning for warning in fit.warnings] == [True] * (not 0.1 < median < 1)


def test_maximum_likelihood_agrees_with_pyfragility_on_its_own_data():
    import pyFragility

    data = pyFragility.datasets.load_msa_wood_frame()
    for _, counts in data.counts.items():
        fit = fit_lognormal(data.im, data.num_gm, counts)
        reference = pyFragility.fit_msa(data.im, counts, [data.num_gm] * len(counts)).params
        assert (fit.median, fit.dispersion) == pytest.approx(tuple(reference), rel=1e-5)


def test_least_squares_and_deviance_agree_with_other_libraries():
    import statsmodels.api as sm

    exceed = np.array([0, 2, 9, 12, 22, 21, 27, 29, 28, 30])
    reference, _ = curve_fit(lambda x, m, d: lognorm.cdf(x, d, scale=m), IM, exceed / 30, [0.5, 0.5])
    fit = fit_lognormal(IM, 30, exceed, method="lsq")
    assert (fit.median, fit.dispersion) == pytest.approx(tuple(reference), rel=1e-5)
    family = sm.families.Binomial(sm.families.links.Probit())
    model = sm.GLM(np.c_[exceed, 30 - exceed], sm.add_constant(np.log(IM)), family=family).fit()
    assert fit_lognormal(IM, 30, exceed).goodness.deviance == pytest.approx(model.deviance)


@pytest.mark.parametrize("method", ["mle", "lsq"])
@pytest.mark.parametrize(
    ("exceed", "reason"),
    [
        ([0, 0, 0, 0], "no run exceeds"),
        ([30, 30, 30, 30], "every run exceeds"),
        ([0, 0, 30, 30], "dispersion open"),
        ([0, 11, 30, 30], "dispersion open"),
        ([0, 0, 0, 2], "only at the highest"),
        ([20, 30, 30, 30], "above the lowest"),
        ([30, 30, 0, 0], "falls"),
        ([25, 20, 10, 5], "hardly rises"),
        ([15, 15, 15, 15], "hardly rises"),
        ([0.01, 0.02, 0.04, 0.06], "beyond the levels"),
    ],
)
def test_counts_that_fix_no_curve_say_why(method, exceed, reason):
    with pytest.raises(UnidentifiableFit, match=f"not identifiable: .*{reason}"):
        fit_lognormal([0.2, 0.4, 0.6, 0.8], 30, exceed, method=method)


@pytest.mark.slow
def test_random_counts_give_a_sane_curve_or_none_whatever_the_unit_and_order():
    generator, fitted = np.random.default_rng(3), 0
    for _ in range(150):
        n = generator.choice([3, 30, 15000])
        exceed = generator.binomial(n, lognorm.cdf(IM, generator.uniform(0.02, 2), scale=generator.lognormal(-1, 1)))
        for method in ("mle", "lsq"):
            try:
                fit = fit_lognormal(IM, n, exceed, method=method)
            except UnidentifiableFit:
                continue
            other = fit_lognormal(IM[::-1] * 981, n, exceed[::-1], method=method)
            assert 0.01 <= fit.median <= 10 and 0.01 < fit.dispersion <= 3
            assert (other.median / 981, other.dispersion) == pytest.approx((fit.median, fit.dispersion), rel=1e-3)
            fitted += 1
    assert fitted > 200


def test_a_poor_fit_and_crossing_curves_are_flagged():
    assert "misses" in fit_lognormal(IM, 100, [0, 5, 50, 50, 50, 50, 50, 50, 95, 100]).warnings[0]
    assert not crossing_warnings({"slight": Fragility(0.3, 0.4), "moderate": Fragility(0.5, 0.4)})
    (warning,) = crossing_warnings({"slight": Fragility(0.4, 0.3), "moderate": Fragility(0.5, 0.6)}, (0.1, 1))
    assert "moderate is likelier than slight from 0.1 to 0.32" in warning  # 0.4 ** 2 / 0.5


def test_the_command(tmp_path, capsys):
    path = tmp_path / "counts.csv"
    path.write_text("Counts\n\nIM;N;Exceed\n0,2;40;10\n0,8;40;30\n", encoding="utf-16")
    assert main(["fit", str(path), "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["median"], result["dispersion"]) == pytest.approx((0.4, np.log(2) / 0.67448975))
    assert main(["fit", str(path), "--method", "lsq"]) == 0
    assert "1.028" in capsys.readouterr().out
    for rows, message in [("0.2,40,41\n", "line 2, column exceed"), ("0.2,4,0\n0.4,4,0\n", "not identifiable")]:
        path.write_text("im,n,exceed\n" + rows)
        assert main(["fit", str(path)]) == 1
        assert message in capsys.readouterr().err
