import numpy as np
import pytest

from spanrisk.config.composite import Composite, Layout
from spanrisk.papers.composite.model import CompositeBridge, mesh_of, wheels_of
from spanrisk.papers.composite.search import place_trucks
from spanrisk.papers.composite.solver import push

COARSE = {"element_length_m": 11, "integration_points": 3, "step_m": 0.1}
APART = {"name": "apart", "trucks": [(15, -3.6, 1), (15, 3.6, 1)]}
ABREAST = {"name": "abreast", "trucks": [(11, -1.8, 1), (11, 1.8, 1)]}


@pytest.mark.slow
def test_the_search_puts_first_a_place_that_no_random_one_beats():
    settings = Composite(layouts=[APART, ABREAST], placement="worst", grillage=COARSE)
    first, second = place_trucks(settings)[0]
    assert (first.name, second.name) == ("abreast", "apart")
    assert sorted(abs(y) for _, y, _ in first.trucks) == pytest.approx([3.3, 6.9])

    def capacity(layout):
        return push(CompositeBridge(), wheels_of(layout), mesh_of(settings.grillage)).capacity_kn

    places = np.random.default_rng(0).uniform((9, -5.1), (21, 5.1), (12, 2))
    others = [capacity(Layout(name="random", trucks=[(x, y - 1.8, 1), (x, y + 1.8, 1)])) for x, y in places]
    assert capacity(first) < 1.005 * min(others)


def test_only_the_default_layouts_move_unasked():
    own = Composite(layouts=[APART, ABREAST], grillage=COARSE)
    assert place_trucks(own)[0] == own.layouts
    assert Composite(**Composite().model_dump(mode="json")).searches
    assert not Composite(placement="as_given").searches
