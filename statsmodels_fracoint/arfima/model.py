"""The autoregressive fractionally integrated moving-average model."""

from dataclasses import replace
from typing import Any, Self

import numpy as np
import pandas as pd
from statsmodels.base.model import Model

from statsmodels_fracoint.arfima.caveats import add_caveats
from statsmodels_fracoint.arfima.data import ArfimaData, read_data, read_formula
from statsmodels_fracoint.arfima.engine.differences import MAX_DIFF, choose_differences
from statsmodels_fracoint.arfima.engine.fit import ROOT_LIMIT
from statsmodels_fracoint.arfima.engine.process import Arfima
from statsmodels_fracoint.arfima.engine.profile import OrderProfile
from statsmodels_fracoint.arfima.estimation import estimate
from statsmodels_fracoint.arfima.options import Options, read_options
from statsmodels_fracoint.core.inputs.degenerate import check_system, check_variation
from statsmodels_fracoint.core.inputs.formula_data import as_frame
from statsmodels_fracoint.core.inputs.options import (
    MAX_ORDER,
    check_trend,
    read_matrix,
)
from statsmodels_fracoint.core.inputs.sample import check_distinct, check_enough
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.detrending import difference_terms
from statsmodels_fracoint.core.numerics.varma import largest_root
from statsmodels_fracoint.core.results.plain import record
from statsmodels_fracoint.core.results.storage import StorableModel
from statsmodels_fracoint.memory.options import MIN_MEMORY_NOBS


@record
class ARFIMA(StorableModel, Model):
    r"""An ARFIMA(p, d, q) model of one series, stationary or not.

    Parameters
    ----------
    endog : array_like
        The series, in levels.
    exog : array_like, optional
        Up to 50 regressors or dummies, in levels. They are taken to be strictly exogenous; for
        series that drive each other, see `FractionalCointModel`.
    order : (int, int)
        The autoregressive and moving-average orders (p, q), each at most 12.
    trend : str or sequence of float
        Deterministic terms of the levels: "n", "c", "t", "ct", "ctt" or powers of t. Those that
        differencing removes are not estimated, so a drift needs "ct".
    seasonal : int or bool, optional
        Add centred dummies for this many seasons; True takes the number from the dates.
    diff : {0, 1, 2}, optional
        How often to difference the series to make it stationary. By default this is chosen from
        the data. The d reported is always that of the levels.
    bounds : (float, float), optional
        The interval searched for d, cut off below `diff` + 1/2. By default it starts at
        `diff` - 1/2 if there are autoregressive terms, and otherwise at `diff` - 1.
    missing : {"trim", "drop", "raise"}
        What to do about missing values: see `fracdiff`.

    Attributes
    ----------
    order, diff, bounds
        The settings in force.
    param_names : list of str
        The terms' names, then "d", "ar.L1", ..., "ma.L1", ... and "sigma2".

    Notes
    -----
    With the trend, seasons and regressors in :math:`z_t`, and white noise :math:`e_t` of variance
    :math:`\sigma^2`,

    .. math:: (1 - \phi_1 L - \dots - \phi_p L^p) (1 - L)^d (y_t - \mu' z_t)
              = (1 + \theta_1 L + \dots + \theta_q L^q) e_t.

    The differenced series is stationary, with an infinite past (type I).

    References
    ----------
    Hosking, J. R. M. (1981). Fractional differencing. Biometrika 68, 165-176.

    Martins, L. and Gabriel, V. J. (1999). Integer and fractional cointegration of exchange
    rates: the Portuguese case. Sections 2 and 3.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> results = fc.ARFIMA(fc.datasets.load_treasury_yields()["gs10"], order=(0, 1)).fit()
    >>> results.params.round(2).to_dict()
    {'d': 0.92, 'ma.L1': 0.49, 'sigma2': 0.06}
    """

    def __init__(
        self,
        endog: Any,
        exog: Any = None,
        *,
        order: tuple[int, int] = (0, 0),
        trend: Any = "c",
        seasonal: int | bool | None = None,
        diff: int | None = None,
        bounds: tuple[float, float] | None = None,
        missing: str = "trim",
    ) -> None:
        options, powers = read_options(order, diff, bounds), check_trend("trend", trend)
        data = read_data(endog, exog, powers, seasonal, missing)
        self._set_up(data, options, _differences(_checked(data, options), options))

    @classmethod
    def from_formula(
        cls,
        formula: str,
        data: Any,
        *,
        subset: Any = None,
        order: tuple[int, int] = (0, 0),
        trend: Any = "c",
        seasonal: int | bool | None = None,
        diff: int | None = None,
        bounds: tuple[float, float] | None = None,
        missing: str = "trim",
        eval_env: Any = 0,
    ) -> Self:
        """Build a regression with ARFIMA errors from a formula.

        Parameters
        ----------
        formula : str
            As in ``"np.log(sales) ~ price + C(weekday)"``, or ``"y ~ 1"`` without regressors.
        data, subset, eval_env
            As in `FractionalCointModel.from_formula`.
        order, trend, seasonal, diff, bounds, missing
            As in `ARFIMA`.

        Returns
        -------
        ARFIMA
            Its results take new data as frames of the formula's own variables.
        """
        options, powers = read_options(order, diff, bounds), check_trend("trend", trend)
        read = read_formula(formula, as_frame(data, subset), eval_env, powers, seasonal, missing)
        return cls._build(read, options, _differences(_checked(read, options), options))

    def fit(
        self,
        method: str = "exact",
        *,
        detrend: str | None = None,
        d: float | None = None,
        cov_type: str = "information",
    ) -> Any:
        r"""Estimate the model.

        Parameters
        ----------
        method : {"exact", "reml", "whittle", "whittle_likelihood", "css"}
            The exact Gaussian likelihood; the restricted one, which avoids most of the downward
            bias in d from fitting a trend; Fox and Taqqu's sum of :math:`I_j / f_j`; the sum of
            :math:`I_j / f_j + \log f_j`; or the sum of squared innovations, with zeros before
            the sample. The periodogram I and the spectrum f are taken at the Fourier frequencies
            strictly between 0 and :math:`\pi`.
        detrend : {"ols", "gls"}, optional
            For "exact". "ols" fits the trend by least squares, so a constant is the sample mean.
            "gls" maximises the likelihood over it too, as "reml" always does. The default is
            "gls" if there are regressors, and otherwise "ols".
        d : float, optional
            Fix the order of the levels: 0 gives an ARMA model and 1 an ARIMA model. Unless the
            model was given `diff`, the series is differenced as often as this order needs.
        cov_type : {"information", "hessian", "robust"}
            Whether the standard errors of d and the lag coefficients come from Fisher's
            information, from the curvature of the method's own criterion, or from White's
            sandwich, which allows for changing variance.

        Returns
        -------
        ARFIMAResults

        Notes
        -----
        The likelihood can have several peaks, so the search has several starts. There is a
        warning if some d three standard errors away fits about as well, or if one observation,
        a cycle or a missing trend drives the estimate.
        """
        return add_caveats(self._fit(method, detrend, d, cov_type))

    def loglike(self, params: Any) -> float:
        """The exact Gaussian log-likelihood of the differenced series at `params`."""
        errors, variances = self._prediction_errors(self._check_params(params))
        return float(-np.sum(np.log(2 * np.pi * variances) + errors**2 / variances) / 2)

    def predict(self, params: Any) -> Array:
        """One-step predictions of the levels at `params`, after the first `diff` periods."""
        errors = self._prediction_errors(self._check_params(params))[0]
        return self.endog[self.diff :] - errors

    def _fit(
        self, method: str, detrend: Any = None, d: Any = None, cov_type: Any = "information"
    ) -> Any:
        """`fit`, without the caveats."""
        if d is not None and (diff := self._options.differences_for(d)) != self.diff:
            wider = self._options._replace(bounds=None)
            return estimate(self._build(self._sample(), wider, diff), method, detrend, d, cov_type)
        return estimate(self, method, detrend, d, cov_type)

    @classmethod
    def _build(cls, data: ArfimaData, options: Options, diff: int, kept: Any = None) -> Self:
        model = cls.__new__(cls)
        model._set_up(data, options, diff, kept)
        return model

    def _set_up(self, data: ArfimaData, options: Options, diff: int, kept: Any = None) -> None:
        """Take on checked data and options; `kept` marks the terms that differencing leaves."""
        endog, exog = data.y, data.exog.T if data.exog_names else None
        if data.index is not None:
            endog = pd.Series(endog, data.index, name=data.label)
            exog = None if exog is None else pd.DataFrame(exog, data.index, data.exog_names)
        super().__init__(endog, exog, hasconst=False)
        self._data, self._options = data, options
        self.order, self.diff, self.bounds = options.order, diff, options.search_bounds(diff)
        self._kept = difference_terms(data.terms(), diff)[1].tolist() if kept is None else kept
        names = [name for name, stays in zip(data.term_names, self._kept, strict=True) if stays]
        self._d_position, self.k_constant = len(names), int(not diff and data.has_constant)
        self.param_names = self.data.param_names = [*names, *_process_names(self.order)]

    def _to_fields(self, with_data: bool = True) -> dict[str, Any]:
        has_data = with_data and self.endog is not None
        settings = {"order": self.order, "kept": self._kept, "diff": self.diff}
        settings |= {"bounds": self.bounds, "asked": self._options[1:]}
        return {"has_data": has_data, **settings, **self._data.to_fields(has_data)}

    @classmethod
    def _from_fields(
        cls,
        has_data: bool,
        order: Any,
        kept: Any,
        diff: int,
        bounds: Any,
        asked: Any = None,
        **data: Any,
    ) -> Self:
        # Format 1 does not say what was asked for and what was chosen.
        options = Options(order, *(asked or (diff, bounds)))
        model = cls._build(ArfimaData.from_fields(**data), options, diff, kept)
        if not has_data:
            model.endog = None
        return model

    def _on(self, data: ArfimaData) -> Self:
        """The same parameters' model for other data."""
        check_enough(len(data.y), self.diff + 3)
        return self._build(data, self._options, self.diff, self._kept)

    def _afresh(self, data: ArfimaData, checked: bool = False) -> Self:
        """The model that the user's options give for other data, with its choices made again."""
        data = data if checked else _checked(data, self._options)
        return self._build(data, self._options, _differences(data, self._options))

    def _head(self, nobs: int) -> Self:
        """The model of the first `nobs` rows, for a backtest."""
        return self._afresh(self._sample().head(nobs))

    def _observed(self) -> tuple[Array, list[str], pd.Index | None]:
        """The series that forecasts cover, (1, n), with its name and labels."""
        return self._sample().y[None], [self._data.name], self._data.index

    def _has_extra_terms(self) -> bool:
        """Whether forecasts draw on seasons or regressors."""
        return bool(self._data.period or self._data.exog_names)

    def _future(self, nobs: int, steps: int) -> dict[str, Any]:
        """What a forecast from the first `nobs` rows needs to be told."""
        exog = self._sample().exog
        return {"exog": exog[:, nobs : nobs + steps].T} if len(exog) else {}

    def _sample(self) -> ArfimaData:
        if self.endog is None:
            raise ValueError("This needs the series, which remove_data took away. Fit again.")
        return self._data

    def _terms(self, later_exog: Array | None = None) -> Array:
        """The terms that have coefficients, over the sample and as long as `later_exog` runs."""
        return self._sample().terms(later_exog)[np.array(self._kept, dtype=bool)]

    def _differenced(self) -> tuple[Array, Array]:
        """The stationary series and its terms."""
        return np.diff(self._sample().y, self.diff), np.diff(self._terms(), self.diff)

    def _profile(self) -> OrderProfile:
        lower, upper = self._options.profile_bounds(self.diff)
        return OrderProfile(
            *self._differenced(), self.order, (lower - self.diff, upper - self.diff)
        )

    def _split(self, params: Array) -> tuple[Array, Arfima, float]:
        """The terms' coefficients, the process of the differenced series, and its variance."""
        ends = np.cumsum([self._d_position, 1, *self.order])
        coefficients, d, ar, ma, (sigma2,) = np.split(params, ends)
        return coefficients, Arfima(np.asarray(d[0] - self.diff), ar, ma), sigma2

    def _check_params(self, params: Any) -> Array:
        values = read_matrix("params", params)
        if values.shape != (len(self.param_names),):
            raise ValueError(f"params must hold {', '.join(self.param_names)}; got {params!r}.")
        _, process, sigma2 = self._split(values)
        root = max(largest_root(lags[:, None, None]) for lags in (process.ar, -process.ma))
        if not (-2 * MAX_ORDER < process.d < 0.5 and root < (1 + ROOT_LIMIT) / 2 and sigma2 > 0):
            raise ValueError(
                f"params must have d below {self.diff + 0.5}, the roots of both lag polynomials "
                f"outside the unit circle, and a positive sigma2; got {params!r}."
            )
        return values

    def _prediction_errors(self, params: Array) -> tuple[Array, Array]:
        coefficients, process, sigma2 = self._split(params)
        x = np.diff(self._sample().y - coefficients @ self._terms(), self.diff)
        errors, variances = process.prediction_errors(x)
        return errors, sigma2 * variances

    def _standardized_errors(self, params: Array) -> Array:
        errors, variances = self._prediction_errors(params)
        return errors / np.sqrt(variances)


def _process_names(order: tuple[int, int]) -> list[str]:
    lags = zip(("ar", "ma"), order, strict=True)
    return ["d", *(f"{kind}.L{j + 1}" for kind, count in lags for j in range(count)), "sigma2"]


def _checked(data: ArfimaData, options: Options) -> ArfimaData:
    """The data, unless they are too short or degenerate for a model with these options."""
    most, names = MAX_DIFF if options.diff is None else options.diff, data.term_names
    check_enough(len(data.y), MIN_MEMORY_NOBS + most + 3 * sum(options.order) + 2 * len(names))
    check_distinct([*names, *_process_names(options.order)])
    # Differencing removes a polynomial, so a series must be more than that too.
    removed = replace(data, powers=tuple(sorted({*data.powers, *map(float, range(most + 1))})))
    check_system(data.y[None], [data.name], data.terms(), names, quiet=True)
    check_variation(data.y[None], [data.name], removed.terms())
    return data


def _differences(data: ArfimaData, options: Options) -> int:
    if options.diff is not None:
        return options.diff
    limits = options.bounds or (-MAX_ORDER, MAX_ORDER)
    return choose_differences(data.y, data.terms(), options.order, limits)
