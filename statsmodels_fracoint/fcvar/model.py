"""The fractionally cointegrated VAR."""

from typing import Any, NoReturn, Self

import numpy as np
from statsmodels.base.model import Model

from statsmodels_fracoint.core.exceptions import warn
from statsmodels_fracoint.core.inputs.options import check_integer, read_matrix
from statsmodels_fracoint.core.inputs.sample import check_distinct, check_enough
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.linalg import gram
from statsmodels_fracoint.core.results.parameters import ResultsWrapper
from statsmodels_fracoint.core.results.plain import record
from statsmodels_fracoint.core.results.storage import StorableModel
from statsmodels_fracoint.fcvar import caveats
from statsmodels_fracoint.fcvar.engine.process import Process
from statsmodels_fracoint.fcvar.engine.regression import gaussian_loglike
from statsmodels_fracoint.fcvar.engine.spec import Shape
from statsmodels_fracoint.fcvar.estimation import Estimation
from statsmodels_fracoint.fcvar.inputs.constraints import FCVARSettings, read_settings
from statsmodels_fracoint.fcvar.inputs.data import FCVARData, read_data
from statsmodels_fracoint.fcvar.inputs.new_data import read_again
from statsmodels_fracoint.fcvar.inputs.parameters import parameter_names
from statsmodels_fracoint.fcvar.results.fitted import FCVARResults

MAX_LAGS = 50
MAX_PARAMETERS = 2_000
# The filtered series of one evaluation, which take about 50 bytes a number on the way.
_MAX_FILTERED = 30_000_000
_SPARE_PERIODS = 5


@record
class FCVAR(StorableModel, Model):
    r"""Johansen and Nielsen's fractionally cointegrated vector autoregression.

    Parameters
    ----------
    endog : array_like
        Two or more series in levels, one to a column. Beta is normalised on the first `rank`.
    rank : int
        The number of cointegrating relations, from zero to the number of series.
    k_ar_diff : int
        The number of fractional lags k, at most 50.
    constant : {"level", "restricted", "unrestricted", "none"} or list
        The level :math:`\mu` from which the series start, the constant :math:`\rho` in the
        relations, the constant :math:`\xi` in the equations, or none. A list may join
        "unrestricted" with one of the first two.
    deterministic : array_like, optional
        Other nonrandom columns :math:`D_t`. They enter each equation unfiltered, like the `exog`
        of statsmodels' VECM: an impulse dummy there shifts the series for a long time.
    seasonal : int or bool, optional
        Add centred dummies for this many seasons; True takes the number from the dates.
    burn : int
        The number of initial values, which feed the filters but not the likelihood.
    missing : {"trim", "drop", "raise"}
        What to do about missing values: see `fracdiff`.

    Attributes
    ----------
    rank, k_ar_diff, constant, burn
        The settings.
    param_names : list of str
        "d", "b", and names such as "alpha.gs1.ec1", "beta.gs10.ec1", "rho.ec1",
        "gamma.gs1.L1.gs10", "xi.gs1", "delta.gs1.season2" and "mu.gs1".

    Notes
    -----
    With :math:`Y_t = X_t - \mu`, zero before the sample, and :math:`L_b = 1 - \Delta^b`,

    .. math:: \Delta^d Y_t = \alpha \Delta^{d-b} L_b (\beta' Y_t + \rho)
              + \sum_{i=1}^k \Gamma_i \Delta^d L_b^i Y_t + \xi + \delta D_t + \varepsilon_t.

    The series have order d, and the relations d - b. At d = b = 1 this is the VECM. A model may
    have 2,000 parameters, and n (k + 2) (p + 1) may be 30 million.

    References
    ----------
    Johansen, S. and Nielsen, M. Ø. (2012). Likelihood inference for a fractionally cointegrated
    vector autoregressive model. Econometrica 80, 2667-2732.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> yields = fc.datasets.load_treasury_yields()[["gs1", "gs10"]]
    >>> results = fc.FCVAR(yields, rank=1, k_ar_diff=2).fit()
    >>> round(results.d, 2), results.beta["ec1"].round(2).tolist()
    (1.06, [1.0, -0.97])
    """

    def __init__(
        self,
        endog: Any,
        *,
        rank: int,
        k_ar_diff: int = 1,
        constant: Any = "level",
        deterministic: Any = None,
        seasonal: int | bool | None = None,
        burn: int = 0,
        missing: str = "trim",
    ) -> None:
        data = read_data(endog, constant, deterministic, seasonal, missing)
        self._set_up(data, *_check_size(data, rank, k_ar_diff, burn))

    @classmethod
    def from_formula(cls, *args: Any, **kwargs: Any) -> NoReturn:
        """Not offered: no series is the dependent one."""
        raise NotImplementedError(
            "FCVAR treats all series alike, so it has no formula. Pass a frame."
        )

    def fit(
        self,
        *,
        d: float | None = None,
        b: float | None = None,
        equal_orders: bool = True,
        ordered: bool = False,
        constraints: Any = None,
        bounds: Any = None,
        start: Any = None,
        peak: str = "auto",
    ) -> Any:
        """Estimate the model by Gaussian maximum likelihood.

        Parameters
        ----------
        d, b : float, optional
            Fix an order. Giving both fixes both, whatever `equal_orders` says.
        equal_orders : bool
            Impose d = b, so that the relations have short memory.
        ordered : bool
            With ``equal_orders=False``, impose d >= b.
        constraints : str, list of str, tuple or dict, optional
            Linear equalities among d and b, among the entries of alpha, or among those of beta and
            rho. Give text such as ``"beta.gs10.ec1 = -1, alpha.gs10.ec1 = 0"``; a pair (R, q) over
            `param_names`; or a dict of R or (R, q) by "orders", "alpha" and "beta", which act on
            the stacked columns, with rho as beta's last row. See Notes.
        bounds : (float, float) or dict, optional
            The interval searched for both orders, or one by "d" and "b"; by default (0.01, 2).
        start : float or (float, float), optional
            Climb from these orders alone, in place of the global search.
        peak : {"auto", "highest", "largest_b"}
            Which local maximum to take. Spare lags give the likelihood false peaks at b / 2,
            b / 3, ..., which are often higher than the true one. "auto" takes the highest, unless
            it looks like such an alias of another and is not higher by more than chance allows.

        Returns
        -------
        FCVARResults

        Notes
        -----
        Beta keeps the identity in its first rows, unless the constraints fix an entry there, rule
        the identity out, or come as a "beta" matrix. They then stand alone, and gain only ones and
        zeros that restrict nothing.

        References
        ----------
        Carlini, F. and Santucci de Magistris, P. (2019). On the identification of fractionally
        cointegrated VAR models with the F(d) condition. Journal of Business & Economic Statistics
        37, 134-146.
        """
        orders = {"d": d, "b": b, "equal_orders": equal_orders, "ordered": ordered}
        search = {"constraints": constraints, "bounds": bounds, "start": start, "peak": peak}
        settings = read_settings(self._shape, self.param_names, **orders, **search)
        return self._results(self._estimation(settings))

    def fit_constrained(self, constraints: Any, **options: Any) -> Any:
        """`fit` under `constraints`, as statsmodels' GLM spells it."""
        return self.fit(constraints=constraints, **options)

    def loglike(self, params: Any) -> float:
        """The log-likelihood at `params`, maximised over the innovations' covariance matrix."""
        residuals = self._residuals(params)
        return float(gaussian_loglike(gram(residuals) / self.nobs, self.nobs))

    def predict(self, params: Any) -> Array:
        """One-step predictions of the series at `params`, after the initial values."""
        return (self._data.series[:, self.burn :] - self._residuals(params)).T

    @property
    def nobs(self) -> int:
        """The number of periods in the likelihood."""
        return self._data.series.shape[1] - self.burn

    def _estimation(self, settings: FCVARSettings, nested: Estimation | None = None) -> Estimation:
        return Estimation(
            self._data, self._shape, self.burn, settings.for_shape(self._shape), nested
        )

    def _results(self, fit: Estimation) -> Any:
        """The results of an estimation of this model, with a warning of each caveat."""
        params, cov = fit.parameters()
        notes = caveats.of_fit(fit, cov, self.param_names)
        warn(*notes)
        results = FCVARResults(
            self,
            params=params,
            cov=cov,
            sigma=fit.sigma * np.outer(fit.scale, fit.scale),
            nobs=self.nobs,
            llf=fit.llf,
            k_params=fit.count,
            settings=fit.settings,
            equalities=fit.equalities,
            peaks=fit.peaks,
            notes=notes + caveats.skewed(fit, cov[:2, :2]) + caveats.correlated_residuals(fit),
        )
        return ResultsWrapper(results)

    def _refitted(self, data: FCVARData, settings: FCVARSettings) -> Any:
        model = self._checked(read_again(data), self.rank, self.k_ar_diff, self.burn)
        return model._results(model._estimation(settings))

    def _head(self, nobs: int) -> Self:
        """The same model of the first `nobs` rows. With the next three, it serves `backtest`."""
        return self._checked(read_again(self._data, nobs), self.rank, self.k_ar_diff, self.burn)

    def _observed(self) -> tuple[Array, list[str], Any]:
        return self._data.series, self._data.names, self._data.index

    def _has_extra_terms(self) -> bool:
        """Whether forecasts draw on seasons or on the user's nonrandom columns."""
        return bool(self._data.seasonal or self._data.deterministic_names)

    def _future(self, nobs: int, steps: int) -> dict[str, Any]:
        own = self._data.deterministic[:, nobs : nobs + steps]
        columns = dict(zip(self._data.deterministic_names, own, strict=True))
        return {"deterministic": columns} if columns else {}

    def _residuals(self, params: Any) -> Array:
        values = read_matrix("params", params)
        if values.shape != (len(self.param_names),):
            raise ValueError(
                f"params must hold a value for each of the {len(self.param_names)} param_names; "
                f"got shape {values.shape}."
            )
        process = Process.unpack(values, self._shape)
        return process.residuals(self._data.series, self._data.terms)[:, self.burn :]

    def _set_up(self, data: FCVARData, rank: int, k_ar_diff: int, burn: int) -> None:
        """Take on checked data and settings."""
        if data.values.size:
            super().__init__(data.label(data.values.T, data.index, data.labels))
        else:  # One row keeps the names and the kind of input.
            super().__init__(data.label(np.zeros((1, len(data.labels))), None, data.labels))
            self.endog = None
        self._data, self._shape = data, _shape_of(data, rank, k_ar_diff)
        self.rank, self.k_ar_diff, self.burn, self.k_constant = rank, k_ar_diff, burn, 0
        self.constant = data.constant[0] if len(data.constant) == 1 else list(data.constant)
        self._facts = [*data.facts, ("Initial values", str(burn))]
        self._facts.append(("Constant", ", ".join(data.constant)))
        xi = "unrestricted" in data.constant
        self.param_names = parameter_names(self._shape, data.names, data.term_names, xi)
        self.data.param_names = self.param_names
        check_distinct(self.param_names)

    @classmethod
    def _checked(cls, data: FCVARData, rank: Any, k_ar_diff: Any, burn: Any) -> Self:
        """The model of data that are read already."""
        return cls._from_fields(data, *_check_size(data, rank, k_ar_diff, burn))

    def _resized(self, rank: int, k_ar_diff: int) -> Self:
        """The model of the same data with a lower rank or fewer lags."""
        return self._from_fields(self._data, rank, k_ar_diff, self.burn)

    def _with_data(self, data: FCVARData) -> Self:
        return self._from_fields(data, self.rank, self.k_ar_diff, self.burn)

    def _to_fields(self) -> dict[str, Any]:
        return {
            "data": self._data,
            "rank": self.rank,
            "k_ar_diff": self.k_ar_diff,
            "burn": self.burn,
        }

    @classmethod
    def _from_fields(cls, data: FCVARData, rank: int, k_ar_diff: int, burn: int) -> Self:
        model = cls.__new__(cls)
        model._set_up(data, rank, k_ar_diff, burn)
        return model


def most_lags(data: FCVARData, burn: int) -> int:
    """The most lags with which a model of full rank leaves its covariance matrix estimable."""
    size, nobs = data.values.shape
    others = 2 * size + len(data.term_names) + 1 + _SPARE_PERIODS
    check_enough(nobs - burn, others, f"{size} series after {burn} initial values")
    return (nobs - burn - others) // size


def _shape_of(data: FCVARData, rank: int, lags: int) -> Shape:
    level, restricted = (kind in data.constant for kind in ("level", "restricted"))
    return Shape(len(data.labels), rank, lags, level, restricted, len(data.term_names))


def _check_size(data: FCVARData, rank: Any, lags: Any, burn: Any) -> tuple[int, int, int]:
    """The rank, the lags and the initial values, if the sample and the memory allow them."""
    size, nobs = data.values.shape
    rank = check_integer("rank", rank, 0, size, f"with {size} series")
    burn = check_integer("burn", burn, 0, nobs - 1, f"with {nobs} observations")
    most = min(most_lags(data, burn), MAX_LAGS)
    why = f"with {size} series of {nobs - burn} observations, which can carry no more lags"
    lags = check_integer("k_ar_diff", lags, 0, most, why if most < MAX_LAGS else "")
    shape = _shape_of(data, rank, lags)
    if shape.size > MAX_PARAMETERS:
        raise ValueError(
            f"The model has {shape.size:,} parameters, and the limit is {MAX_PARAMETERS:,}. Use "
            "fewer series, lags or deterministic terms."
        )
    if nobs * ((lags + 2) * (size + 1) + shape.terms) > _MAX_FILTERED:
        raise ValueError(
            f"{nobs:,} observations of {size} series with {lags} lags do not fit in memory. Use "
            "a shorter sample, or fewer series or lags."
        )
    return rank, lags, burn
