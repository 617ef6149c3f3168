"""Size and power of `residual_memory_test`, and the coverage of ARFIMA intervals.

Run ``python -m tools.residual_memory_size [TABLE ...]``. Every sample gets a null distribution of
its own, as in the public function, but from the fewest draws that allow a 5% test; that leaves
the level as it is. The power table uses 99.
"""

import argparse
import warnings
from dataclasses import dataclass

import numpy as np
from scipy import linalg, signal, special

import statsmodels_fracoint as fc
from statsmodels_fracoint.inputs.memory_options import default_memory_bandwidth
from statsmodels_fracoint.memory.arfima_fit import ARFIMA_METHODS
from statsmodels_fracoint.memory.arfima_process import Arfima
from statsmodels_fracoint.memory.estimate import MemorySpec, estimate_order
from statsmodels_fracoint.memory.residual import RESIDUAL_METHODS, ResidualOrder
from statsmodels_fracoint.numerics.arrays import pieces, stack_rows
from statsmodels_fracoint.numerics.fractional import fractional_difference
from statsmodels_fracoint.numerics.linalg import orthonormalize
from statsmodels_fracoint.simulation.residual_null import (
    ResidualNull,
    null_distribution,
    regressor_innovations,
)

NULLS = (1.0, 0.5, 0.0)


@dataclass(frozen=True)
class Pairs:
    """Samples of y = 1 + x + error; `rho` correlates the innovations, `ar` is the error's."""

    nobs: int
    d_error: float
    d_x: float = 1.0
    rho: float = 0.0
    ar: float = 0.0

    def draw(self, rng, size):
        """The rows of y and of x."""
        own, of_x = rng.standard_normal((2, size, self.nobs))
        shocks = self.rho * of_x + np.sqrt(1 - self.rho**2) * own
        x = fractional_difference(of_x, -self.d_x)
        error = fractional_difference(signal.lfilter([1], [1, -self.ar], shocks), -self.d_error)
        return 1 + x + error, x


def estimator_for(x, method, d_null, lags=0, bandwidth=None):
    nobs = x.shape[-1]
    constant = np.ones((1, nobs))
    basis = orthonormalize(stack_rows(constant, x[:, None])).vectors
    bandwidth = bandwidth or default_memory_bandwidth(nobs)
    return ResidualOrder(basis, constant, method, bandwidth, d_null, lags)


def rejection_rate(y, x, rng, method, d_null, *, null_draws=None, **options):
    """How often the test rejects at 5%, against its default alternative."""
    alternative, fewest = ("less", 19) if d_null > 0 else ("two-sided", 39)
    null_draws, nobs, pvalues = null_draws or fewest, y.shape[-1], []
    for part in pieces(len(y), null_draws * nobs):
        estimator, regressors = estimator_for(x[part], method, d_null, **options), x[part, None]
        spec = MemorySpec("elw", default_memory_bandwidth(nobs))
        orders = estimate_order(regressors, estimator.deterministic, spec)[0]
        innovations = regressor_innovations(regressors, estimator.deterministic, orders, [True])
        simulated = ResidualNull(estimator, y[part], innovations)(rng, null_draws)
        pvalues += [
            null_distribution(draws, d, alternative).pvalue(d).value
            for d, draws in zip(estimator.estimate(y[part])[0], simulated.T, strict=True)
        ]
    return np.mean(np.array(pvalues) <= 0.05)


def show(*cells):
    texts = (f"{100 * cell:.1f}" if isinstance(cell, float) else str(cell) for cell in cells)
    print("|", " | ".join(texts), "|", flush=True)


def show_header(*cells):
    show(*cells)
    print("|---" * len(cells) + "|")


def show_size(labels, pairs, draws, rng, lags=0):
    y, x = pairs.draw(rng, draws)
    rates = (rejection_rate(y, x, rng, m, pairs.d_error, lags=lags) for m in RESIDUAL_METHODS)
    show(*labels, f"{pairs.d_error:g}", *rates)


def white_noise(draws, rng):
    show_header("n", "Null d", *RESIDUAL_METHODS)
    for nobs in (100, 500):
        for d in NULLS:
            show_size([nobs], Pairs(nobs, d), 2 * draws, rng)


def autoregressive(draws, rng):
    show_header("AR coefficient", "`lags`", "Null d", *RESIDUAL_METHODS)
    for ar in (0.5, -0.5):
        for lags in (0, 1):
            for d in NULLS:
                show_size([f"{ar:g}", lags], Pairs(100, d, ar=ar), draws, rng, lags)


def endogenous(draws, rng):
    show_header("Order of x", "Null d", *RESIDUAL_METHODS)
    for d_x in (1.0, 0.7):
        for d in NULLS:
            show_size([f"{d_x:g}"], Pairs(100, d, d_x=d_x, rho=0.8), draws, rng)


def power(draws, rng):
    from arch.unitroot.cointegration import engle_granger

    others = [("gph", {"bandwidth": 10}), ("whittle", {"lags": 1})]
    tests = [(method, {}) for method in RESIDUAL_METHODS] + others
    show_header("True d", *RESIDUAL_METHODS, "gph, m = 10", "whittle, 1 lag", "Engle-Granger")
    for d in (0.85, 0.65, 0.45):
        y, x = Pairs(105, d).draw(rng, draws // 2)
        rates = [rejection_rate(y, x, rng, m, 1.0, null_draws=99, **kw) for m, kw in tests]
        pvalues = [engle_granger(a, b[:, None], lags=1).pvalue for a, b in zip(y, x, strict=True)]
        show(f"{d:g}", *rates, np.mean(np.array(pvalues) <= 0.05))


def critical_values(draws, rng):
    """The unconditional 5% points for two independent random walks."""
    show_header("Method", "5% point")
    y, x = Pairs(105, 1.0).draw(rng, 20 * draws)
    for method in ("gph", "whittle", "exact"):
        d, bse = estimator_for(x, method, 1.0, bandwidth=10).estimate(y)
        show(method, f"{np.quantile((d - 1) / bse, 0.05):.2f}")


def profile_covers(model, d):
    """Whether `profile_conf_int` would hold `d`, from two fits in place of two root searches."""
    profile, d = model._profile(), d - model.diff
    d = np.clip(d, profile.lower + 1e-6, profile.upper - 1e-6)
    below, above = profile.best_between(profile.lower, d), profile.best_between(d, profile.upper)
    return abs(below[0] - above[0]) < special.chdtri(1, 0.05)


def arfima(draws, rng, nobs=300, steps=12):
    """Bias and coverage with a constant estimated and `diff` chosen from the data."""
    show_header("True d", "AR", "Method", "Bias", "SD", "Wald", "Profile", "Warns", "Forecast")
    designs = [(0.3, [], ARFIMA_METHODS), (0.8, [], ["exact"]), (0.3, [0.3], ["exact", "reml"])]
    for d, ar, methods in designs:
        process = Arfima(np.asarray(d - round(d)), np.array(ar), np.zeros(0))
        root = np.linalg.cholesky(linalg.toeplitz(process.autocovariances(nobs + steps)))
        shocks = rng.standard_normal((draws // (8 if ar else 2), len(root)))
        rows = {method: [] for method in methods}
        for y in fractional_difference(shocks @ root.T, -round(d)):
            model = fc.ARFIMA(y[:nobs], order=(len(ar), 0))
            profile = profile_covers(model, d)
            for method in methods:
                fit = model.fit(method)
                lower, upper = fit.get_forecast(steps).conf_int()[-1]
                wald = fit.wald_test(f"d = {d}").pvalue > 0.05
                rows[method] += [[fit.d - d, wald, profile, bool(fit.notes), lower < y[-1] < upper]]
        for method in methods:
            errors, *hits = np.transpose(rows[method])
            moments = f"{errors.mean():.3f}", f"{errors.std():.3f}"
            show(f"{d:g}", f"{sum(ar):g}", method, *moments, *np.mean(hits, axis=1))


def main():
    studies = (white_noise, autoregressive, endogenous, power, critical_values, arfima)
    tables = {study.__name__: study for study in studies}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", help=f"any of {', '.join(tables)}; by default all")
    parser.add_argument("--draws", type=int, default=1000, help="scales the number of samples")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", fc.InferenceWarning)
    for name in arguments.tables or tables:
        print(f"\n{name}\n")
        tables[name](arguments.draws, np.random.default_rng(list(name.encode())))


if __name__ == "__main__":
    main()
