"""What does not fit the time limit is refused early, with a request that does."""

import networkx as nx
import pytest

import nx_simplex as nxs
from nx_simplex.generators.null_models.closure import cost, draw

pytestmark = [pytest.mark.filterwarnings("ignore:null models"), pytest.mark.full_speed]


@pytest.fixture
def seconds(monkeypatch):
    """The predicted time of a sample, by the highest dimension that is kept. None is drawn."""
    by_dimension = {}

    def predicted(problem, _):
        return by_dimension[problem.top - 1]

    monkeypatch.setattr(cost, "predicted_seconds", predicted)
    monkeypatch.setattr(draw, "predicted_seconds", predicted)
    monkeypatch.setattr(draw, "Run", None)
    return by_dimension


@pytest.mark.parametrize(
    ("by_dimension", "max_dim", "k", "advice"),
    [
        ({7: 50}, None, 6, "Use k=6, or a longer"),
        ({7: 1e4, 3: 1, 4: 2, 5: 10}, 4, 100, "Use max_dim=4, or a longer"),
        ({7: 1e4, 3: 20}, 3, 20, "Use max_dim=3 and k=20, or a longer"),
        ({7: 1e4, 3: 1e3, 2: 1}, 2, 100, 'Use max_dim=2 and method="closure", or a longer'),
        ({7: 1e4, 3: 1e3, 2: 1e3}, None, None, "Use a longer time_limit"),
    ],
)
def test_the_advice_leaves_room(celegans, seconds, by_dimension, max_dim, k, advice):
    seconds.update(by_dimension)
    with pytest.raises(nxs.TooExpensiveError, match=advice) as caught:
        nxs.null_models(celegans, 100, n_jobs=2)
    assert (caught.value.max_dim, caught.value.k) == (max_dim, k)


def test_a_k_beyond_all_reason_is_refused_after_a_few_samples():
    with pytest.raises(nxs.TooExpensiveError, match="1,000,000 null models") as caught:
        nxs.null_models(nx.karate_club_graph(), 10**6, time_limit=60)
    assert 1 <= caught.value.k < 10**5


def test_no_sample_is_returned_unfinished(celegans):
    with pytest.raises(nxs.TooExpensiveError, match="time limit"):
        nxs.null_models(celegans, 2, time_limit=1e-6)
