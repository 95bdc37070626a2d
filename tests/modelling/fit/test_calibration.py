import numpy as np
import pytest

from modelling import Settings
from tests.helpers.calibration import calibrate


@pytest.mark.slow
@pytest.mark.long
def test_intervals_cover_the_truth_and_the_quota_centres_the_next_count_on_the_aim():
    coverage, misses = calibrate(range(100), Settings(starts=1, parameter_sets=100, draws=600))
    for name in ("abundance, every season", "next count, current regulation"):
        assert 0.90 <= coverage[name] <= 0.98, coverage
    assert len(misses) > 80
    assert abs(np.mean(misses > 0) - 0.5) < 3 * 0.5 / np.sqrt(len(misses))
    assert abs(misses.mean()) < 3 * misses.std() / np.sqrt(len(misses))
