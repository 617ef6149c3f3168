"""Size and power of `lr_test` on the orders, a whole fit and a whole bootstrap at a time."""

import warnings
import zlib

import joblib
import numpy as np
import pandas as pd

import statsmodels_fracoint as fc
from tools.common import run, show
from tools.triangular.cell import DRAWS
from tools.triangular.stress import Stress, own

NOBS = 200
CLASSICAL = {
    "(0, 1)": Stress((0, 1)),
    "(0, 1), AR 0.5 in the error": Stress((0, 1), ar=own(0.5)),
    "(0, 1), AR 0.95 in the error": Stress((0, 1), ar=own(0.95)),
    "(0, 1), AR 0.7 in x, correlation -0.8": Stress((0, 1), rho=-0.8, ar=own(0, 0.7)),
    "(0, 1), MA 0.6": Stress((0, 1), ma=0.6),
    "(0, 1), VAR(1)": Stress((0, 1), ar=[[0.3, 0.4], [-0.3, 0.2]]),
    "(0, 1), unit noise": Stress((0, 1), noise=1),
    "(0, 1), shocks triple": Stress((0, 1), jump=3),
}
FRACTIONAL = {
    "(0.3, 1)": Stress((0.3, 1)),
    "(0.7, 1)": Stress((0.7, 1)),
    "(0, 0.7)": Stress((0, 0.7)),
    "(0.4, 1.4)": Stress((0.4, 1.4)),
}
NULLS = {"d_resid=0": {"d_resid": 0}, "d_exog=1": {"d_exog": 1}}
NULLS["both"] = NULLS["d_resid=0"] | NULLS["d_exog=1"]


def rejects(y, x, wild):
    """Whether each null is rejected at 5% after "gls_time": by chi-square, and by the bootstrap."""
    with warnings.catch_warnings(action="ignore", category=fc.InferenceWarning):
        results, found = fc.FractionalCointModel(y, x).fit("gls_time"), {}
        for name, null in NULLS.items():
            drawn = results.lr_test(**null, bootstrap=DRAWS, wild=wild, progress=False)
            found[name, "chi-square"] = results.lr_test(**null).pvalue <= 0.05
            found[name, "bootstrap"] = drawn.pvalue <= 0.05
    return found


def rates(designs, draws):
    """Each design's rejections of each null."""
    rows = {}
    for name, design in designs.items():
        samples = design.draw(np.random.default_rng(zlib.crc32(name.encode())), draws, NOBS)
        found = joblib.Parallel()(joblib.delayed(rejects)(*z, design.wild) for z in samples)
        rows[name] = pd.DataFrame(found).mean()
    show(pd.DataFrame(rows).T.rename_axis("design"))


if __name__ == "__main__":
    studies = {
        "size": lambda draws: rates(CLASSICAL, draws),
        "power": lambda draws: rates(FRACTIONAL, draws),
    }
    run(__doc__, studies, draws=200)
