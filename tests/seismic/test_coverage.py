"""The 90% intervals of a whole study hold a known truth about as often as they say."""

import runpy

import pytest

from spanrisk.home import HOME

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    ("study", "studies", "least", "omitted"),
    [
        (("ida", 30, 20, 20), 60, 0.8, "without the bridges"),
        (("recommended", 30, 100, 100), 20, 0.75, "without the method's error"),
    ],
)
def test_the_intervals_hold_the_truth_and_would_not_without_each_source_of_error(study, studies, least, omitted):
    """At a true coverage of 90%, a share under `least` of the studies holds the truth about once in 100 times."""
    found = runpy.run_path(str(HOME / "benchmarks/interval_coverage.py"))["coverage"](*study, studies)
    assert found["all sources"].min() >= least > found[omitted].min()
