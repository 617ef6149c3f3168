"""Size and power of the 5% bootstrap tests, with a whole bootstrap for each sample."""

import pandas as pd

import statsmodels_fracoint as fc
from tools.common import equicorrelated, run, show

# The fewest draws that give an exact 5% level.
DRAWS = 19
NOBS = 150
# Each design's options, and how far its nearer false null lies from the true slope of -1.
DESIGNS = {
    "(0.2, 1.2)": ({"d": (0.2, 1.2)}, 0.04),
    "(0, 1), AR 0.8 in the error": ({"d": (0, 1), "ar": [[0.8, 0], [0, 0]]}, -0.25),
    "(0.4, 1), correlation 0.9": ({"d": (0.4, 1), "rho": 0.9}, -0.15),
}


def rejections(design, methods, draws, miss=0.0):
    table = fc.monte_carlo(
        design, methods, bootstrap=DRAWS, r_matrix={"y1.y2": miss - 1}, draws=draws, progress=False
    )
    return table[table["parameter"] == "Wald"].set_index("method")["size"]


def power(draws):
    """Rejections of the true slope and of two false ones, the second five times as far off."""
    methods = {method: {"method": method} for method in ("weighted", "gls_time")}
    methods["mle"] = {"method": "mle", "cov_type": "asymptotic"}
    rows = {
        (name, str(null)): rejections(equicorrelated(NOBS, **options), methods, draws, null)
        for name, (options, miss) in DESIGNS.items()
        for null in (0, miss, 5 * miss)
    }
    show(pd.DataFrame(rows).T.rename_axis(["design", "error of the null"]))


if __name__ == "__main__":
    run(__doc__, {"power": power}, draws=200)
