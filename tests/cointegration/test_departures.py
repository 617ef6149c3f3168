"""The notes on what the simulated null of the fractional tests leaves out."""

import numpy as np
import pytest

import statsmodels_fracoint as fc
from tools.cointegration.fractional_size import SIMULATED
from tools.cointegration.relations import Relation


def rejections(test, design, count):
    """The notes of each rejection at 5% among `count` samples."""
    samples = design.draw(np.random.default_rng(0), count, 150)
    tests = [test(z.T, draws=99) for z in samples]
    return [" ".join(t.notes) for t in tests if np.ravel(t.pvalue)[0] <= 0.05]


@pytest.mark.filterwarnings("ignore::statsmodels_fracoint.InferenceWarning")
@pytest.mark.parametrize(
    ("test", "design", "symptom"),
    [
        (fc.chen_hurvich_test, Relation((1, 1), rho=0.5, shocks="triple"), "change in size"),
        (fc.nielsen_rank_test, Relation((1, 1), rho=0.5, ar=0.5), "are autocorrelated"),
    ],
)
def test_most_false_rejections_name_their_cause(test, design, symptom):
    notes = rejections(test, design, 60)
    assert len(notes) > 2
    assert np.mean([symptom in note and "coint_test" in note for note in notes]) > 0.5


@pytest.mark.parametrize("test", SIMULATED.values())
def test_a_clear_rejection_needs_no_note(test):
    z = Relation((0, 1), 1, ar=-0.5).draw(np.random.default_rng(0), 1, 300)[0]
    result = test(z.T, draws=399)
    assert np.ravel(result.pvalue)[0] < 0.005
    assert not any("weak evidence" in note for note in result.notes)


@pytest.mark.parametrize("test", SIMULATED.values())
def test_a_seasonal_pattern_is_named(test):
    seasonal = fc.simulate_system(300, [1, 1], rng=0) + np.arange(300)[:, None] % 4
    with pytest.warns(fc.InferenceWarning, match="seasonal pattern in y1, y2"):
        test(seasonal, draws=99)
    assert not test(seasonal, seasonal=4, draws=99).notes
