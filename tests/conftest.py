import matplotlib
import numpy as np
import pytest
from hypothesis import settings

from statsmodels_fracoint import datasets

matplotlib.use("Agg")
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=20, database=None)
settings.load_profile("seeded")


@pytest.fixture
def prices():
    """Log city prices over the period of Robinson and Iacone."""
    return np.log(datasets.load_city_cpi().iloc[:215])


@pytest.fixture
def yields():
    return datasets.load_treasury_yields()
