"""Simulated series with the dynamics of real pairs, in which the truth is known.

Each design is a vector autoregression of up to eight lags, chosen by AIC and fitted by statsmodels.
Its shocks are the residuals, drawn with replacement. The pairs of `in_view` shaped the rules for
rich dynamics; those of `held_out` were fixed afterwards.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from arch.data import crude, default, nasdaq, sp500, vix
from statsmodels.datasets import danish_data, interest_inflation, macrodata
from statsmodels.tsa.api import VAR

import statsmodels_fracoint as fc
from statsmodels_fracoint.core.numerics.fractional import fractional_difference
from statsmodels_fracoint.core.numerics.varma import Varma, recurse
from statsmodels_fracoint.triangular.engine.forecast import own_half_life

_MOST_LAGS = 8
_UNSEEN = 100


@dataclass(frozen=True, eq=False)
class Lookalike:
    """Samples with the orders `d` whose differences follow the autoregression of `changes`.

    If they are `related`, the first row is the error, and y is x plus that error.
    """

    changes: np.ndarray
    d: tuple[float, float]
    related: bool
    # What the other designs have, and the studies ask for.
    season = cycles = wild = hard = False

    @classmethod
    def unrelated(cls, pair):
        """Two I(1) series without a relation, whose changes are like those of the `pair`."""
        return cls(np.diff(pair.to_numpy().T), (1, 1), related=False)

    @classmethod
    def cointegrated(cls, pair, d_error=0.0):
        """An I(1) regressor and an error, like the `pair`'s fitted values and residuals."""
        y, x = pair.to_numpy().T
        fitted = np.polyval(np.polyfit(x, y, 1), x)
        error = fractional_difference(y - fitted, d_error)[1:]
        return cls(np.array([error - error.mean(), np.diff(fitted)]), (d_error, 1), related=True)

    @cached_property
    def autoregression(self):
        """The fit of the `changes`."""
        model = VAR(self.changes.T)
        most = min(_MOST_LAGS, self.changes.shape[-1] // 12)
        fit = model.fit(max(1, model.select_order(most).aic))
        if not fit.is_stable():
            raise ValueError("The autoregression is explosive, so the orders would be wrong.")
        return fit

    @property
    def half_life(self):
        """That of the error."""
        fit = self.autoregression
        short_run = Varma(fit.sigma_u, fit.coefs, np.zeros((1, 2, 2)))
        return own_half_life(short_run, np.array(self.d, float), 0)

    def draw(self, rng, size, nobs):
        """An array (size, 2, nobs), with y first."""
        fit = self.autoregression
        shocks = fit.resid[rng.integers(len(fit.resid), size=(size, _UNSEEN + nobs))]
        changes = recurse(fit.coefs, shocks.swapaxes(1, 2))[..., _UNSEEN:]
        drifting = changes + self.changes.mean(axis=-1, keepdims=True)
        z = fractional_difference(drifting, -np.array(self.d, float))
        z[:, 0] += self.related * z[:, 1]
        return z


def in_view():
    """Real pairs, with y first."""
    prices, yields = np.log(fc.datasets.load_city_cpi()[:215]), fc.datasets.load_treasury_yields()
    macro, index = _macro(), sp500.load()
    volatility = vix.load().dropna().join(np.log(index["High"] / index["Low"]).rename("range"))
    return {
        "Philadelphia, New York": prices[["philadelphia", "new_york"]],
        "Boston, New York": prices[["boston", "new_york"]],
        "10-year, 3-month yield, late": yields[["gs10", "tb3ms"]][-400:],
        "3-year, 1-year yield, early": yields[["gs3", "gs1"]][:300],
        "Consumption, income": macro[["realcons", "realdpi"]],
        "Investment, output": macro[["realinv", "realgdp"]],
        "Money, prices": macro[["m1", "cpi"]],
        "BAA, AAA yield, late": default.load()[["BAA", "AAA"]][-360:],
        "Brent, WTI": np.log(crude.load()[["Brent", "WTI"]]),
        "Range, VIX": np.log(volatility[["range", "vix"]].dropna()[-400:]),
    }


def held_out():
    """As `in_view`."""
    prices, yields = np.log(fc.datasets.load_city_cpi()), fc.datasets.load_treasury_yields()
    stocks = nasdaq.load()[["Close"]].join(sp500.load()["Close"].rename("sp500"))
    macro, rates = _macro(), macrodata.load_pandas().data
    return {
        "Boston, Philadelphia, late": prices[["boston", "philadelphia"]][-160:],
        "5-year, 3-month yield, early": yields[["gs5", "tb3ms"]][:400],
        "10-year, 5-year yield, late": yields[["gs10", "gs5"]][-300:],
        "1-year, 3-month yield, middle": yields[["gs1", "tb3ms"]][250:600],
        "Income, output": macro[["realdpi", "realgdp"]],
        "Government, consumption": macro[["realgovt", "realcons"]],
        "Bill rate, inflation": rates[["tbilrate", "infl"]][1:],
        "BAA, AAA yield, middle": default.load()[["BAA", "AAA"]][400:800],
        "Danish bond, deposit rate": danish_data.load_pandas().data[["ibo", "ide"]],
        "German rate, inflation": interest_inflation.load_pandas().data[["R", "Dp"]],
        "Nasdaq, S&P 500, weekly": np.log(stocks[::5][-500:]),
    }


def related_designs():
    """Relations like the pairs in view, and like those held out. Every other error is I(0.4)."""
    return [
        {name: Lookalike.cointegrated(pairs[name], 0.4 * (k % 2)) for k, name in enumerate(pairs)}
        for pairs in (in_view(), held_out())
    ]


def _macro():
    return np.log(macrodata.load_pandas().data.filter(regex="^real(?!int)|m1|cpi"))
