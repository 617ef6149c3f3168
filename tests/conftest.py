import os

import matplotlib
import numpy as np
import pytest
from hypothesis import settings

from statsmodels_fracoint import datasets

matplotlib.use("Agg")
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=20, database=None)
settings.load_profile("seeded")
# The workers inherit this. If each has a thread for every core, some tests take four times as long.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(variable, "1")


@pytest.fixture
def prices():
    """Log city prices over the period of Robinson and Iacone."""
    return np.log(datasets.load_city_cpi().iloc[:215])


@pytest.fixture
def yields():
    return datasets.load_treasury_yields()
