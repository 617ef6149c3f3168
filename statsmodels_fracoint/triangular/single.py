"""One fractional cointegrating relation."""

from typing import Any, Self

import numpy as np

from statsmodels_fracoint.core.results.plain import record
from statsmodels_fracoint.triangular.inputs.arguments import (
    ModelTerms,
    read_formulas,
    read_relation,
)
from statsmodels_fracoint.triangular.inputs.order_options import joined_orders
from statsmodels_fracoint.triangular.inputs.system_data import SystemData
from statsmodels_fracoint.triangular.model import TriangularModel
from statsmodels_fracoint.triangular.results.single import FractionalCointResults
from statsmodels_fracoint.triangular.short_run import ShortRun


@record
class FractionalCointModel(TriangularModel):
    r"""A cointegrating regression whose error and regressors have fractional orders.

    Parameters
    ----------
    endog : array_like
        The series y.
    exog : array_like
        The regressors, at most 49, each with its own order. They must not be cointegrated among
        themselves: for that see `MultiCointSystem`. A constant column is the intercept.
    trend : str or sequence of float
        The deterministic part of the relation: "n", "c", "t", "ct", "ctt", or real powers of
        t = 1, ..., n.
    exog_trend : str or sequence of float
        The deterministic part of each regressor.
    seasonal : int or bool, optional
        Add centred dummies for this many seasons to every equation; True takes the number from
        the dates. Season 1 is that of the first row, and forecasts continue them.
    deterministic : array_like, optional
        Other nonrandom columns, such as break dummies, for every equation.
    instruments : array_like, optional
        External instruments for ``fit("iv")``.
    missing : {"trim", "drop", "raise"}
        "trim" leaves out incomplete rows at either end and refuses a gap inside; "drop" closes
        such gaps too; "raise" refuses any missing value.

    Notes
    -----
    With short-memory, cross-correlated :math:`u_t` and all series zero before t = 1,

    .. math::

        y_t = \mu_1' g_{1t} + \beta' x_t + \Delta^{-\gamma} u_{1t}, \qquad
        x_{it} = \mu_{2i}' g_{2t} + \Delta^{-\delta_i} u_{2it}, \qquad \gamma < \delta_i.

    References
    ----------
    Robinson, P. M. and Iacone, F. (2005). Cointegration in fractional systems with deterministic
    trends. Journal of Econometrics 129, 263-298.

    Examples
    --------
    >>> import numpy as np
    >>> import statsmodels_fracoint as fc
    >>> prices = np.log(fc.datasets.load_city_cpi().iloc[:215])
    >>> model = fc.FractionalCointModel(prices["philadelphia"], prices["new_york"])
    >>> model.fit("gls_time", lags=[1, 4]).params.round(3).to_dict()
    {'const': 0.054, 'new_york': 0.984}
    """

    def __init__(
        self,
        endog: Any,
        exog: Any,
        *,
        trend: Any = "c",
        exog_trend: Any = "ct",
        seasonal: int | bool | None = None,
        deterministic: Any = None,
        instruments: Any = None,
        missing: str = "trim",
    ) -> None:
        terms = ModelTerms(trend, exog_trend, seasonal)
        others = {"deterministic": deterministic, "instruments": instruments, "missing": missing}
        self._set_up(read_relation(endog, exog, terms, **others))

    @classmethod
    def from_formula(
        cls,
        formula: str,
        data: Any,
        *,
        subset: Any = None,
        trend: Any = "c",
        exog_trend: Any = "ct",
        seasonal: int | bool | None = None,
        deterministic: Any = None,
        instruments: Any = None,
        missing: str = "trim",
        eval_env: Any = 0,
    ) -> Self:
        """Build the model from a patsy formula.

        Parameters
        ----------
        formula : str
            As in ``"y ~ x1 + np.log(x2) + C(quarter)"``. The relation has an intercept unless
            the formula says ``- 1`` or `trend` is "n". Categorical terms are deterministic.
        data : DataFrame or dict
            The columns that the formula names.
        subset : array_like or slice, optional
            The rows to use, as for ``data.loc``.
        trend, exog_trend, seasonal, deterministic, missing
            As in `FractionalCointModel`. `deterministic` may also name columns of `data`.
        instruments : str or array_like, optional
            The right side of a formula, as in ``"w1 + w2"``, or the columns themselves.
        eval_env : int or patsy.EvalEnvironment
            Where to look up other names: 0 is the caller's scope, 1 its caller's.

        Returns
        -------
        FractionalCointModel
        """
        terms = ModelTerms(trend, exog_trend, seasonal)
        others = {"deterministic": deterministic, "instruments": instruments, "missing": missing}
        others |= {"subset": subset, "eval_env": eval_env}
        return cls._from_data(read_formulas([formula], data, terms, **others))

    def _set_up(self, data: SystemData) -> None:
        layout = data.layout
        rows = data.system().equations[0].rows(data.series)
        names = layout.term_names(0)
        endog = data.label(data.series[0].copy(), layout.names[0])
        super().__init__(data, endog, data.label(rows, names), names)
        self.data.ynames = layout.names[0]
        if data.formulas:
            self.formula = data.formulas[0].text

    def predict(self, params: Any, exog: Any = None) -> Any:
        """The product of a design matrix, by default the model's own, and `params`."""
        if exog is None:
            self._data.require_values()
        return np.asarray(self.exog if exog is None else exog) @ np.asarray(params)

    def fit(
        self,
        method: str = "weighted",
        *,
        d_resid: float | None = None,
        d_exog: Any = None,
        d_method: str | None = None,
        d_bandwidth: int | str | None = None,
        d_kwds: dict[str, Any] | None = None,
        bandwidth: int | None = None,
        spectrum_bandwidth: int | None = None,
        correction_bandwidth: int | None = None,
        lags: Any = None,
        ma_lags: Any = 0,
        own_lags: bool | None = None,
        integer_orders: bool | None = None,
        fuller: float | None = None,
        short_run: ShortRun | None = None,
        instrument: str | None = None,
        integrate: Any = None,
        burn: int = 0,
        iterations: int | None = None,
        constraints: Any = None,
        cov_type: str | None = None,
        cov_kwds: dict[str, Any] | None = None,
        rng: Any = None,
    ) -> Any:
        r"""Estimate the relation. An option that the method does not use is an error.

        Parameters
        ----------
        method : str
            - "mle" maximises the Gaussian likelihood over slopes, orders and short-run model
              together. Its summary is valid as printed.
            - "weighted" and "zero_freq" need no short-run model, and give chi-square tests for
              any positive gap in orders.
            - "gls_time" and "gls_freq" need a gap above 1/2.
            - "fmnbls" corrects the bias of narrow-band least squares, and "joint_whittle"
              estimates slopes and orders from one local likelihood.
            - "ols", "nbls" and "iv" give tests only by the bootstrap.
        d_resid : float, optional
            The known order of the error. By default it is estimated.
        d_exog : float, sequence or dict, optional
            Known orders of the regressors; None leaves one to be estimated.
        d_method : str, optional
            A method of `estimate_memory`, or "css" to estimate the orders jointly with the
            short-run model. "mlw" gives each block of a system one order. The default is "css"
            for GLS and otherwise "elw". For "joint_whittle", "elw" is the exact form, and "lw"
            Robinson's own, for stationary series.
        d_bandwidth : int or {"auto", "bootstrap"}, optional
            The number of frequencies behind the orders, or a rule of `estimate_memory` that
            chooses it for each equation. The default is floor(n^0.7), floor(n^0.6) for "fmnbls"
            and floor(n^0.8) for the robust estimators; it stops short of a seasonal peak.
        d_kwds : dict, optional
            Further options of `estimate_memory`, for all series or in a dict under a series'
            name; the error goes by the name of y. "css" takes `bounds`, by default (-0.5, 3).
        bandwidth : int, optional
            The highest frequency m of "weighted", "zero_freq" and "nbls"; by default
            floor(n^0.35), or one more than the number of coefficients. For "fmnbls" the
            default is floor(n^0.4), and for "joint_whittle" floor(n^0.65).
        spectrum_bandwidth : int, optional
            The spectrum averages 2b + 1 ordinates. By default b is `d_bandwidth`, or less where
            an error of known order has short-run dynamics.
        correction_bandwidth : int, optional
            The highest frequency behind the correction of "fmnbls"; by default floor(n^0.8).
        lags : int, list of int or {"auto", "aic", "bic", "hqic", "lr"}, optional
            The VAR of the GLS methods and of "css": its order, its lags, or a criterion; "lr"
            drops lags until a likelihood ratio is significant at 5%. The default is "bic", or 0
            with `ma_lags`. For "mle" a criterion also weighs own lags, a seasonal lag and a
            negative moving average, and allows for a start out of equilibrium. Its default, "auto",
            charges BIC's penalty for two lag coefficients an equation, and AIC's for any more.
        ma_lags : int or list of int
            The moving-average order or lags, for the GLS methods.
        own_lags : bool, optional
            For "mle": each equation has only its own lags (True), or a full VAR (False). By
            default a criterion chooses; given `lags`, or known orders throughout, mean a VAR.
        integer_orders : bool, optional
            For "mle": whether the criterion may set the error's order to 0 and the regressors'
            to 1. By default it may, unless `lags` are given.
        fuller : float, optional
            For "mle": the constant of Fuller's modification, which keeps a poorly identified slope
            from straying. It is 4 by default, but 0, the plain maximum, if `lags` are given.
        short_run : ShortRun, optional
            A known short-run model, with the relation's error first.
        instrument : {"external", "split", "integrated", "reverse", "trend", "artificial"}, optional
            For "iv": the model's instruments, which is the default if it has any; instruments
            for the stationary regressors alone; the regressors integrated (the default
            otherwise), or integrated from the last period backwards; powers of t; or simulated
            series.
        integrate : float, sequence or dict, optional
            The order a > 0 by which to integrate; by default 0.5. "trend" uses t^a, t^(a+1), ...,
            and "artificial" series of order a + 1/2. Each regressor may have its own, and one
            that is integrated by 0 is its own instrument.
        burn : int
            The number of filtered observations left out at the start.
        iterations : int, optional
            The number of weighted steps of "weighted", "zero_freq" and GLS, from 1 (the default)
            to 100. Each further one takes orders and weights from the errors of the last.
        constraints : restriction, optional
            Linear restrictions on the coefficients to impose; see `fit_constrained`.
        cov_type : {"asymptotic", "likelihood", "bootstrap", "none", "nonrobust", "HAC"}, optional
            By default "asymptotic", and for "ols", "nbls" and "iv" "none". Those three also give
            the textbook "nonrobust" and "HAC" numbers, which are not valid here. The default of
            "mle" is "likelihood": intervals and p-values from the likelihood ratio, calibrated
            by a seeded bootstrap in short samples. Its "asymptotic" is the inverse Hessian.
        cov_kwds : dict, optional
            For "bootstrap": `draws` (999), `wild`, `n_jobs` and `progress`, as in ``wald_test``.
            "likelihood" takes the same, with 99 draws, and none from 2,000 rows on.
            For "HAC": `maxlags`.
        rng : int or Generator, optional
            For the bootstrap and for artificial instruments; by default a fixed seed.

        Returns
        -------
        FractionalCointResults

        Notes
        -----
        Let :math:`w_X` and :math:`w_z` be Fourier transforms of the equations' right and left
        sides, each differenced by its equation's order, and :math:`\hat f` the spectral density
        of the differenced errors. The efficient methods solve

        .. math:: \sum_{|j| \le m} w_X^* \hat f^{-1}(\lambda_j)\,(w_z - w_X \theta) = 0.

        References
        ----------
        Fuller, W. A. (1977). Some properties of a modification of the limited information
        estimator. Econometrica 45, 939-953.

        Hualde, J. and Robinson, P. M. (2010). Semiparametric inference in multivariate
        fractionally cointegrated systems. Journal of Econometrics 157, 492-511.

        Nielsen, M. O. and Frederiksen, P. (2011). Fully modified narrow-band least squares
        estimation of weak fractional cointegration. Econometrics Journal 14, 77-120.

        Robinson, P. M. (2008). Multiple local Whittle estimation in stationary systems. Annals of
        Statistics 36, 2508-2530.

        Robinson, P. M. and Gerolimetto, M. (2006). Instrumental variables estimation of
        stationary and non-stationary cointegrating regressions. Econometrics Journal 9, 291-306.
        """
        options = self._fit_options(locals())
        return FractionalCointResults._wrapped(self, self._fit(options, cov_type, cov_kwds, rng))

    def _fit_options(self, arguments: dict[str, Any]) -> dict[str, Any]:
        orders = joined_orders(self._data.layout, arguments["d_resid"], arguments["d_exog"])
        return super()._fit_options(arguments) | {"d": orders, "pool": False}
