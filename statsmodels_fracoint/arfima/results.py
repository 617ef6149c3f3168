"""The results of an ARFIMA model."""

from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd
from statsmodels.tsa.base.prediction import PredictionResults

from statsmodels_fracoint.arfima.data import ArfimaData
from statsmodels_fracoint.arfima.engine.process import Arfima
from statsmodels_fracoint.arfima.forecasts import forecast_levels, predict_levels, simulate_levels
from statsmodels_fracoint.arfima.plots import draw_diagnostics
from statsmodels_fracoint.arfima.summary import summarize
from statsmodels_fracoint.core.exceptions import warn
from statsmodels_fracoint.core.inputs.formula import column_name
from statsmodels_fracoint.core.inputs.horizon import read_horizon
from statsmodels_fracoint.core.inputs.options import (
    check_flag,
    check_integer,
    check_level,
    is_sequence,
)
from statsmodels_fracoint.core.inputs.terms import seasonal_names
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.restriction import Restriction
from statsmodels_fracoint.core.results.forecast import ForecastResults
from statsmodels_fracoint.core.results.hypothesis import HypothesisTestResult
from statsmodels_fracoint.core.results.parameters import (
    ParameterResults,
    ResultsWrapper,
    information_criteria,
)
from statsmodels_fracoint.core.results.paths import read_paths
from statsmodels_fracoint.core.results.plain import record_class
from statsmodels_fracoint.core.results.plots import plot_forecasts
from statsmodels_fracoint.core.results.residual_tests import normality_test, whiteness_test
from statsmodels_fracoint.core.results.summary import Summary

_MAX_IMPULSE_STEPS = 10_000_000
_APPLIED = "The estimates and their standard errors come from another sample."


class ARFIMAResults(ParameterResults):
    """A fitted `ARFIMA` model, with the inference of any statsmodels results.

    Attributes
    ----------
    d : float
        The order of integration of the levels.
    arparams, maparams : ndarray
        The lag coefficients, with the signs of statsmodels.
    sigma2 : float
        The variance of the innovations.
    llf : float
        The exact Gaussian log-likelihood at the estimates, whichever method found them.
    aic, bic, hqic : float
        Information criteria, comparable between models with the same `diff`.
    diff : int
        How often the series was differenced.
    nobs : int
        The number of observations after differencing.
    resid, fittedvalues : ndarray or Series
        Exact one-step prediction errors, and the predictions of the levels.
    method, detrend, cov_type : str
        How the process, the trend and the standard errors were estimated.
    notes : list of str
        Caveats.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> results = fc.ARFIMA(fc.datasets.load_treasury_yields()["gs10"], order=(0, 1)).fit()
    >>> round(results.wald_test("d = 1").pvalue, 2)
    0.01
    >>> results.get_forecast(12).conf_int().iloc[-1].round(1).tolist()
    [1.5, 5.5]
    """

    model: Any

    def __init__(
        self,
        model: Any,
        *,
        params: Array,
        cov: Array,
        nobs: int,
        method: str,
        detrend: str,
        notes: list[str],
        options: dict[str, Any] | None = None,
        llf: float | None = None,
    ) -> None:
        super().__init__(model, params, cov, nobs)
        self._llf, self.method, self.detrend, self.notes = llf, method, detrend, notes
        # Format 1 stored no options.
        joint = (method, detrend) == ("exact", "gls")
        self._options = options or {"method": method, "detrend": detrend if joint else None}
        self.cov_type = self._options.get("cov_type", "information")
        self._d_is_fixed = self._options.get("d") is not None
        self.df_model -= self._d_is_fixed
        self.df_resid += self._d_is_fixed
        _, process, sigma2 = model._split(params.copy())
        self.diff, self.sigma2 = model.diff, float(sigma2)
        self.d = float(params[model._d_position])
        self.arparams, self.maparams = process.ar, process.ma

    @property
    def llf(self) -> float:
        """The exact Gaussian log-likelihood."""
        if self._llf is None:
            self._llf = self.model.loglike(self.params)
        return self._llf

    @property
    def aic(self) -> float:
        """Akaike's information criterion."""
        return self._criterion("aic")

    @property
    def bic(self) -> float:
        """Schwarz's information criterion."""
        return self._criterion("bic")

    @property
    def hqic(self) -> float:
        """Hannan and Quinn's information criterion."""
        return self._criterion("hqic")

    @property
    def resid(self) -> Array:
        """The one-step prediction errors."""
        return self.model._prediction_errors(self.params)[0]

    @property
    def fittedvalues(self) -> Array:
        """The one-step predictions of the levels."""
        return self.model.predict(self.params)

    def profile_conf_int(self, alpha: float = 0.05) -> Array:
        """The outermost values of d that a likelihood ratio test accepts at level `alpha`.

        Unlike `conf_int`, this holds up when d and the lag coefficients trade off. It uses the
        restricted likelihood of the series differenced once more, whatever the fit's method. A
        `diff` that you gave confines it to the fit's bounds, and above to `diff` + 3/4; one chosen
        from the data does not. An end that lies beyond the search is infinite. There is a warning
        if the values in the middle are rejected.
        """
        parts = np.array(self.model._profile().intervals(check_level("alpha", alpha))) + self.diff
        if len(parts) > 1:
            spans = " and ".join(f"{low:.2f} to {high:.2f}" for low, high in parts)
            warn(
                f"The values of d that fit form two intervals, {spans}, as a root near one can "
                "stand in for an order. The result spans both. Drop any lag that is not needed."
            )
        return np.array([parts[0, 0], parts[-1, 1]])

    def test_whiteness(self, lags: int | None = None) -> HypothesisTestResult:
        r"""Test that the standardised residuals are uncorrelated at the first `lags`.

        The default is ten more than the model has. The statistic
        :math:`n^2 \sum_j r_j^2 / (n - j)` is chi-square, less a degree of freedom for each lag
        coefficient and for an estimated d.
        """
        white, order = self.model._standardized_errors(self.params)[None], self.model.order
        estimated = sum(order) + (not self._d_is_fixed)
        return whiteness_test(white, lags, longest=max(order), estimated=estimated)

    def test_normality(self) -> HypothesisTestResult:
        """Jarque and Bera's test of the standardised residuals' skewness and kurtosis."""
        return normality_test(self.model._standardized_errors(self.params)[None])

    def predict(self, start: Any = None, end: Any = None, *, exog: Any = None) -> Any:
        """One-step predictions within the sample, and forecasts after it; see `get_prediction`."""
        return self.get_prediction(start, end, exog=exog).predicted_mean

    def get_prediction(
        self, start: Any = None, end: Any = None, *, exog: Any = None
    ) -> PredictionResults:
        """One-step predictions within the sample and forecasts after it, with their intervals.

        Parameters
        ----------
        start, end : int or date, optional
            The first and the last period, as dates or as positions counted from zero; by default
            the sample. Its first `diff` periods have no prediction, and are left out.
        exog : array_like, optional
            The regressors for the periods after the sample, up to `end`. Without such periods,
            it replaces the sample's own, and may then be the first argument.

        Returns
        -------
        PredictionResults
        """
        if is_sequence(start) and exog is None:
            start, exog = None, start
        model, cov = self.model, self.cov_params()
        mean, variance, labels = predict_levels(model, self.params, cov, start, end, exog)
        return PredictionResults(mean, variance, row_labels=labels)

    def forecast(self, steps: Any = 1, *, exog: Any = None) -> Any:
        """Forecasts of the levels for the next `steps` periods; see `get_forecast`."""
        return self.get_forecast(steps, exog=exog).predicted_mean

    def get_forecast(self, steps: Any = 1, *, exog: Any = None) -> PredictionResults:
        """Forecasts of the levels, with ``se_mean``, ``conf_int`` and ``summary_frame``.

        Parameters
        ----------
        steps : int or date
            The number of periods, at most 10,000, or the last of them.
        exog : array_like, optional
            The regressors in those periods, which are treated as known.

        Returns
        -------
        PredictionResults

        Notes
        -----
        These are the best linear forecasts from the finite sample. Their variances count future
        shocks, the unobserved past and the error in the trend's coefficients, but treat d and the
        lag coefficients as known.
        """
        data = self.model._sample()
        steps, labels = read_horizon(steps, data.index)
        later = data.read_exog(exog, steps, labels)
        mean, variance = forecast_levels(self.model, self.params, self.cov_params(), later)
        return PredictionResults(mean, variance, row_labels=labels)

    def simulate(
        self,
        nobs: Any,
        *,
        anchor: str = "start",
        repetitions: int | None = None,
        exog: Any = None,
        rng: Any = None,
    ) -> Any:
        """Draw exact Gaussian paths of the levels, taking the estimates as true.

        Parameters
        ----------
        nobs : int or date
            The number of periods or, after the sample, the last of them.
        anchor : {"start", "end"}
            Whether to draw a new sample, which shares only the first `diff` values with the data,
            or the periods after the sample, given all of it.
        repetitions : int, optional
            The number of paths, each a column.
        exog : array_like, optional
            The regressors for any periods after the sample.
        rng : int or Generator, optional
            The source of randomness.

        Returns
        -------
        ndarray, Series or DataFrame
        """
        data = self.model._sample()
        paths = read_paths(nobs, repetitions, anchor, rng, data.index, 1)
        return paths.label(
            simulate_levels(self.model, self.params, paths, exog)[:, None], data.name
        )

    def apply(self, endog: Any, exog: Any = None, *, refit: bool = False) -> Any:
        """The same estimates on another sample, or with `refit` the same call on it.

        One frame may hold the series and its regressors, or a formula's variables. Dates place the
        new sample on the fitted trend and seasons; without labels, t starts again at one.
        """
        refit = check_flag("refit", refit)
        return self._with(self.model._sample().replaced(endog, exog, keep_time=not refit), refit)

    def append(self, endog: Any, exog: Any = None, *, refit: bool = False) -> Any:
        """The same as `apply`, for the fitted sample followed by these rows."""
        return self._with(self.model._sample().appended(endog, exog), check_flag("refit", refit))

    def impulse_responses(self, steps: int = 1, *, cumulative: bool = False) -> Any:
        r"""The response of the levels to a unit innovation, at horizons 0 to `steps`.

        These are the coefficients of :math:`(1 - L)^{-d} \theta(L) / \phi(L)`, or their running
        sums if `cumulative`. The coefficients die out if d is below one.
        """
        steps = check_integer("steps", steps, 0, _MAX_IMPULSE_STEPS)
        d = np.asarray(self.d + check_flag("cumulative", cumulative))
        responses = Arfima(d, self.arparams, self.maparams).impulse_responses(steps + 1)
        if self.model._data.index is None:
            return responses
        return pd.Series(responses, name=self.model._data.label).rename_axis("horizon")

    def plot_diagnostics(self, *, lags: int = 20, fig: Any = None, figsize: Any = None) -> Any:
        """Draw the residuals, their quantiles, their first `lags` correlations, and the spectrum.

        The plots go in `fig`, or in a new figure of `figsize` inches, which is returned.
        """
        return draw_diagnostics(
            self.model, self.params, check_integer("lags", lags, 1), fig, figsize
        )

    def plot_forecast(
        self,
        steps: Any = 12,
        *,
        exog: Any = None,
        history: int | None = None,
        alpha: float = 0.05,
        fig: Any = None,
        figsize: Any = None,
    ) -> Any:
        """Draw the last `history` periods, then `get_forecast` with intervals of level 1 - `alpha`.

        `fig` and `figsize` are as in `plot_diagnostics`.
        """
        observed, names, index = self.model._observed()
        found = self.get_forecast(steps, exog=exog)
        mean, variance = np.array([found.predicted_mean, found.var_pred_mean])[..., None]
        forecast = ForecastResults(mean=mean, variance=variance, names=names, row_labels=None)
        return plot_forecasts(
            observed, index, forecast, history=history, alpha=alpha, fig=fig, figsize=figsize
        )

    def summary(
        self, alpha: float = 0.05, *, xname: Any = None, yname: Any = None, title: Any = None
    ) -> Summary:
        """The settings, the fit and the estimates with intervals of level 1 - `alpha`.

        `xname`, `yname` and `title` replace the parameters' names, the series' and the title.
        """
        return summarize(self, alpha, xname, yname, title)

    def remove_data(self) -> None:
        """Drop the series. Inference and impulse responses remain; residuals and forecasts go."""
        self._llf = self.llf
        self.model = self.model._from_fields(**self.model._to_fields(with_data=False))

    def _criterion(self, name: str) -> float:
        count = len(self.params) - self._d_is_fixed
        return information_criteria(self.llf, count, self.nobs)[name]

    def _with(self, data: ArfimaData, refit: bool) -> Any:
        if refit:
            return self.model._afresh(data).fit(**self._options)
        notes = self.notes + [_APPLIED] * (_APPLIED not in self.notes)
        changes = {"nobs": len(data.y) - self.diff, "notes": notes}
        return ResultsWrapper(type(self)(self.model._on(data), **self._estimates() | changes))

    def _terms(self) -> dict[str, list[int]]:
        data, terms = self.model._data, defaultdict(list)
        group = dict.fromkeys(seasonal_names(data.period or 1), "season")
        for formula in data.formulas[1:]:
            group |= {column_name(c): term for term, made in formula.terms.items() for c in made}
        for position, name in enumerate(self.model.param_names):
            if position > self.model._d_position:
                terms[name.partition(".L")[0]].append(position)
            elif name != "d" or not self._d_is_fixed:
                terms[group.get(name, name)].append(position)
        return terms

    def _restriction_notes(self, restriction: Restriction) -> list[str]:
        """The fit's caveats are on d and the lag coefficients, and so on any test of those."""
        return list(self.notes) if restriction.involved[self.model._d_position : -1].any() else []

    def _why_no_variance(self, name: str) -> str:
        if name == "d" and self._d_is_fixed:
            return "d is fixed, so it cannot be tested. Fit without d=."
        return super()._why_no_variance(name)

    def _estimates(self) -> dict[str, Any]:
        """The arguments that would build these results again, given the model."""
        fields = {name: getattr(self, name) for name in ("nobs", "method", "detrend", "notes")}
        return fields | {
            "params": self.params.copy(),
            "cov": self.cov_params(),
            "options": self._options,
        }

    def _to_fields(self) -> dict[str, Any]:
        return {"model": self.model._to_fields(), "llf": self.llf, **self._estimates()}

    @classmethod
    def _from_fields(cls, model: dict[str, Any], **fields: Any) -> ResultsWrapper:
        return ResultsWrapper(cls(record_class("ARFIMA")._from_fields(**model), **fields))
