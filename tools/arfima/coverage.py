"""The bias of ARFIMA estimates, and the coverage of their intervals in percent."""

import numpy as np
import pandas as pd
from scipy import special

import statsmodels_fracoint as fc
from statsmodels_fracoint.arfima.engine.fit import ARFIMA_METHODS
from statsmodels_fracoint.arfima.engine.process import Arfima
from statsmodels_fracoint.core.exceptions import collected_warnings
from tools.common import run, show
from tools.memory.designs import series, volatilities

NOBS, STEPS = 300, 12
# The order, then the coefficients. A zero is a lag that is fitted but not needed.
WITH_LAGS = [
    (0.3, [0.3], []),
    (0.0, [0.8], []),
    (0.0, [0.95], []),
    (0.4, [0.95], []),
    (1.0, [0.0], []),
    (1.0, [0.5], []),
    (1.0, [], [-0.85]),
    (0.0, [0.95], [0.4]),
]


def draw(d, ar, ma, count, nobs, seed):
    """Gaussian series whose differences have run since the infinite past."""
    process = Arfima(np.asarray(d - round(d)), np.array(ar), np.array(ma))
    shocks = np.random.default_rng(list(f"{seed}{d}{ar}{ma}".encode())).normal(size=(count, nobs))
    return process.continue_paths(np.zeros(0), shocks, round(d))


def profile_covers(model, d):
    """Whether `profile_conf_int` would hold `d`, from two fits in place of two root searches."""
    profile, d = model._profile(), d - model.diff
    d = np.clip(d, profile.lower + 1e-6, profile.upper - 1e-6)
    below, above = profile.best_between(profile.lower, d), profile.best_between(d, profile.upper)
    return abs(below[0] - above[0]) < special.chdtri(1, 0.05)


def covers(fit, name, value):
    at = fit.model.param_names.index(name)
    return abs(fit.params[at] - value) < special.ndtri(0.975) * fit.bse[at]


def coverage(designs, methods, draws):
    """Bias and coverage with a constant estimated and `diff` chosen from the data."""
    table = []
    for d, ar, ma in designs:
        rows = {method: [] for method in methods}
        for y in draw(d, ar, ma, draws, NOBS + STEPS, "series"):
            model = fc.ARFIMA(y[:NOBS], order=(len(ar), len(ma)))
            profile = profile_covers(model, d)
            for method in methods:
                with collected_warnings() as warned:
                    fit = model.fit(method)
                lower, upper = fit.get_forecast(STEPS).conf_int()[-1]
                wald = [covers(f, "d", d) for f in (fit, model._fit(method, cov_type="hessian"))]
                flags = bool(warned), bool(fit.notes), not (wald[0] or fit.notes)
                rows[method] += [[fit.d - d, *wald, profile, *flags, lower < y[-1] < upper]]
        for method in methods:
            errors, *hits = np.transpose(rows[method])
            design = [f"{d:g}", *(" ".join(f"{c:g}" for c in lags) for lags in (ar, ma)), method]
            moments = f"{errors.mean():.3f}", f"{errors.std():.3f}"
            table.append([*design, *moments, *100 * np.mean(hits, axis=1)])
    header = ["d", "AR", "MA", "Method", "Bias", "SD", "Wald", "Hessian", "Profile"]
    show(pd.DataFrame(table, columns=[*header, "Warns", "Notes", "Silent", "Forecast"]), 0)


def noise(draws):
    coverage([(0.3, [], [])], ARFIMA_METHODS, 3 * draws)
    coverage([(0.8, [], [])], ["exact"], 3 * draws)


def lags(draws):
    coverage(WITH_LAGS, ["exact"], draws)


def regression(draws):
    """A slope on a random walk, with errors whose order is estimated or fixed at its true value."""
    table = []
    for d, ar in [(0.3, 0.5), (0.8, -0.3)]:
        rows = []
        walks = draw(1.0, [], [], 2 * draws, NOBS, "regressor")
        for x, error in zip(walks, draw(d, [ar], [], 2 * draws, NOBS, "error"), strict=True):
            model = fc.ARFIMA(x + error, x, order=(1, 0))
            free, fixed = model._fit("exact"), model._fit("exact", d=d)
            hessian = model._fit("exact", d=d, cov_type="hessian")
            slopes = [covers(fit, "x", 1) for fit in (free, fixed)]
            roots = [covers(fit, "ar.L1", ar) for fit in (fixed, hessian)]
            rows.append([*slopes, *roots, free.test_whiteness().pvalue < 0.05])
        table.append([f"{d:g}", f"{ar:g}", *100 * np.mean(rows, axis=0)])
    header = ["d", "AR", "Slope", "Slope, d fixed", "AR, d fixed", "AR, d fixed, Hessian"]
    show(pd.DataFrame(table, columns=[*header, "Whiteness rejected"]), 0)


def variance(draws):
    """Coverage of d by default and with the sandwich, and how often a note names the latter."""

    def outcome(y, order):
        model = fc.ARFIMA(y, order=order, diff=0)
        with collected_warnings():
            plain, robust = model.fit("reml"), model.fit("reml", cov_type="robust")
        noted = any("robust" in note for note in plain.notes)
        return covers(plain, "d", 0.2), covers(robust, "d", 0.2), noted

    rng, cells = np.random.default_rng(0), {}
    for nobs, ar in ((100, ()), (1000, ()), (1000, (0.3,))):
        for name, shocks in volatilities(nobs).items():
            samples = series(rng, draws, nobs, 0.2, ar, shocks=shocks)
            rates = 100 * np.mean([outcome(y, (len(ar), 0)) for y in samples], axis=0)
            text = "{:.0f} / {:.0f} ({:.0f})".format(*rates)
            cells.setdefault(f"n = {nobs}" + ", AR 0.3" * len(ar), {})[name] = text
    show(pd.DataFrame(cells).rename_axis("Shocks"))


def trends(draws):
    """With a trend left out: the Wald interval's misses, warnings of it, and misses without any."""
    cells = {}
    for d, ar, slope in [(0.3, [], 0.003), (0.8, [], 0.05), (1.0, [], 0.2), (1.0, [0.5], 0.4)]:
        for multiple in (0, 1, 2, 5):
            rows = []
            for y in draw(d, ar, [], draws, NOBS, "trend") + multiple * slope * np.arange(NOBS):
                with collected_warnings() as warned:
                    missed = not covers(fc.ARFIMA(y, order=(len(ar), 0)).fit(), "d", d)
                rows.append([missed, "linear trend" in str(warned), missed and not warned])
            cell = "{:.0f} / {:.0f} / {:.0f}".format(*100 * np.mean(rows, axis=0))
            name = f"{d:g}" + ", AR 0.5" * len(ar) + f"; {slope:g}"
            cells.setdefault(f"{multiple} slopes", {})[name] = cell
    show(pd.DataFrame(cells).rename_axis("d; slope"))


if __name__ == "__main__":
    studies = noise, lags, regression, variance, trends
    run(__doc__, {study.__name__: study for study in studies}, draws=120)
