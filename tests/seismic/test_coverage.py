"""The 90% intervals of a whole study hold a known truth about as often as they say."""

import runpy

import pytest

from spanrisk.home import HOME

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    ("study", "omitted"),
    [(("ida", 30, 20, 20), "without the bridges"), (("recommended", 30, 100, 100), "without the method's error")],
)
def test_the_intervals_hold_the_truth_and_would_not_without_each_source_of_error(study, omitted):
    """At a true coverage of 90%, fewer than 48 of 60 studies hold the truth under once in 100 times."""
    found = runpy.run_path(str(HOME / "benchmarks/interval_coverage.py"))["coverage"](*study, 60)
    assert found["all sources"].min() >= 0.8 > found[omitted].min()
