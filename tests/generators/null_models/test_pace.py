from types import SimpleNamespace
from unittest.mock import Mock

import pytest

import nx_simplex as nxs
from nx_simplex.generators.null_models.pace import Pace


def test_the_pace_of_the_first_samples_overrules_the_prediction():
    now = 0.0
    pace = Pace(1000, 1000, 0.01, 1, SimpleNamespace(limit=100.0, elapsed=lambda: now), Mock())
    now = 1.0
    with pytest.raises(nxs.TooExpensiveError, match="roughly 1000 s") as caught:
        pace.add_sample()
    assert 25 <= caught.value.k < 100


def test_direct_samples_keep_to_the_time_limit(celegans):
    with pytest.raises(nxs.TooExpensiveError, match="drawing 50,000 null models"):
        nxs.null_models(celegans, 50_000, (), time_limit=0.05)
