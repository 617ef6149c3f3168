"""The estimates of a fitted system, as statsmodels results."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from statsmodels_fracoint.core.exceptions import warn
from statsmodels_fracoint.core.inputs.options import check_level, normal_reach
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.results.parameters import ParameterResults
from statsmodels_fracoint.triangular.engine.sampling.inversion import ScoreCurve
from statsmodels_fracoint.triangular.inputs.cov_options import too_few_draws
from statsmodels_fracoint.triangular.results.covariance import (
    half_widths,
    order_error_sizes,
    order_intervals,
    tail_shares,
)
from statsmodels_fracoint.triangular.results.fitted import FittedSystem
from statsmodels_fracoint.triangular.results.likelihood.profiles import (
    LEVEL,
    bootstrap_curves,
    irregular_sets,
    ratio_curves,
)
from statsmodels_fracoint.triangular.results.likelihood.refits import (
    Refits,
    Resampling,
    asked_resampling,
    can_refit,
    own_resampling,
)
from statsmodels_fracoint.triangular.short_run import ShortRun


def _setting(name: str, meaning: str) -> Any:
    doc = f"{meaning}; None where the fit has no use for it."
    return property(lambda results: results._fitted.settings.get(name), doc=doc)


def _of_best(column: str, meaning: str) -> Any:
    def value(results: "EstimatedResults") -> float:
        return np.nan if (table := results.candidates) is None else float(table[column].iloc[0])

    return property(value, doc=f'{meaning} of "mle"; NaN after the other methods.')


class EstimatedResults(ParameterResults):
    """The parameters of the first few equations of a `FittedSystem`: one, or all."""

    model: Any

    def __init__(self, model: Any, fitted: FittedSystem) -> None:
        self._fitted = fitted
        self._shown = slice(len(model.data.param_names))
        cov = fitted.reported_cov[self._shown, self._shown]
        super().__init__(model, fitted.params[self._shown].copy(), cov.copy(), fitted.data.nobs)
        self.cov_type, self.cov_kwds = fitted.cov_type, dict(fitted.cov_kwds)

    method = _setting("method", "The estimator")
    d_method = _setting("d_method", "The estimator of the orders")
    d_bandwidth = _setting("d_bandwidth", "The number of frequencies behind the orders")
    bandwidth = _setting("bandwidth", "The highest frequency m of the narrow band")
    spectrum_bandwidth = _setting("spectrum_bandwidth", "The half-width b of the smoothed spectrum")
    instrument = _setting("instrument", "The instrument strategy")
    integrate = _setting("integrate", "The order of integration behind the instruments")
    iterations = _setting("iterations", "The number of weighted steps")
    correction_bandwidth = _setting(
        "correction_bandwidth", 'The highest frequency behind the correction of "fmnbls"'
    )
    burn = _setting("burn", "The number of filtered observations left out")

    @property
    def lags(self) -> list[int]:
        """The autoregressive lags of `short_run`, also where a criterion chose them."""
        return self._fitted.lags

    @property
    def ma_lags(self) -> list[int]:
        """The moving-average lags of `short_run`."""
        return [j + 1 for j, matrix in enumerate(self.short_run.ma) if matrix.any()]

    @property
    def short_run(self) -> ShortRun:
        """The model of the filtered errors: the fit's own, or else a VAR chosen by BIC."""
        model = self._fitted.short_run
        return ShortRun(model.cov, model.ar, model.ma)

    @property
    def candidates(self) -> pd.DataFrame | None:
        """The short-run models and orders that "mle" compared, by their criterion; else None."""
        table = getattr(self._fitted, "candidates", None)
        return None if table is None else table.copy()

    llf = _of_best("llf", "The Gaussian log likelihood")
    aic = _of_best("aic", "Akaike's criterion")
    bic = _of_best("bic", "Schwarz's criterion")

    @property
    def resid(self) -> Any:
        """The equilibrium errors in levels; None once the data are removed."""
        data = self._fitted.data
        return None if data.is_removed else self._by_relation(self._fitted.errors, data.index)

    @property
    def fittedvalues(self) -> Any:
        """The long-run relations' right-hand sides; None once the data are removed."""
        fitted, data = self._fitted, self._fitted.data
        if data.is_removed:
            return None
        return self._by_relation(data.series[: len(fitted.errors)] - fitted.errors, data.index)

    @property
    def innovations(self) -> Any:
        """The residuals of `short_run` in every equation; None once the data are removed."""
        data = self._fitted.data
        if data.is_removed:
            return None
        index = None if data.index is None else data.index[self.burn :]
        return data.label(self._fitted.innovations.copy(), data.layout.names, index)

    @cached_property
    def pvalues(self) -> Array:
        """Two-sided p-values of the hypotheses that each parameter is zero."""
        fitted, pvalues = self._fitted, 2 * special.ndtr(-np.abs(self.tvalues))
        if fitted.replicates is not None:
            pvalues = tail_shares(self._error_sizes(), np.abs(self.params))
        for j, pvalue in fitted.profiles.pvalues.items() if fitted.profiles else ():
            pvalues[j] = pvalue
        return pvalues

    def conf_int(
        self,
        alpha: float = 0.05,
        *,
        bootstrap: int | None = None,
        wild: bool | None = None,
        rng: Any = None,
        n_jobs: int | None = None,
        progress: bool | None = None,
    ) -> Array:
        """Intervals of level 1 - `alpha` for the parameters; see `d_conf_int` for the orders.

        Parameters
        ----------
        alpha : float
            One less the level.
        bootstrap : int, optional
            The number of draws, such as 999. The intervals then hold the values that
            ``wald_test(..., bootstrap=)`` does not reject, after any method. That takes about
            eight bootstraps for each parameter. Without it they follow ``cov_type``.
        wild, rng, n_jobs, progress : optional
            As in ``wald_test``.

        Returns
        -------
        DataFrame or ndarray
            The lower and the upper end for each parameter. A warning lists the pieces of a set
            that is unbounded or split, and the interval spans them all.

        References
        ----------
        Hansen, B. E. (1999). The grid bootstrap and the autoregressive model. Review of Economics
        and Statistics 81, 594-607.

        Examples
        --------
        >>> import statsmodels_fracoint as fc
        >>> y, x = fc.simulate_system(100, [0.2, 1.2], upsilon=[[1, -2], [0, 1]], rng=0).T
        >>> results = fc.FractionalCointModel(y, x, trend="n").fit("ols")
        >>> results.conf_int(bootstrap=39).round(1)
        array([[1.8, 2.2]])
        """
        fitted, alpha = self._fitted, check_level("alpha", alpha)
        run = {"wild": wild, "n_jobs": n_jobs, "progress": progress}
        resampling, target = asked_resampling(fitted, bootstrap, rng, **run), normal_reach(alpha)
        margin = target * self.bse
        if fitted.replicates is not None:
            margin = np.where(self.bse == 0, 0.0, half_widths(self._error_sizes(), alpha))
        ends = np.column_stack([self.params - margin, self.params + margin])
        for j, curve in self._curves(alpha, resampling).items():
            ends[j] = curve.hull(target)
        return ends

    @property
    def d(self) -> pd.Series:
        """The order of each equation's error."""
        return self._by_equation(self._fitted.d)

    @property
    def d_bse(self) -> pd.Series:
        """The standard errors of the orders; NaN for one that was fixed."""
        fitted = self._fitted
        if fitted.profiles is None and fitted.replicates is None:
            return self._by_equation(fitted.d_bse)
        widths = np.ptp(order_intervals(fitted, LEVEL), axis=-1)
        return self._by_equation(widths / (2 * normal_reach(LEVEL)))

    @property
    def d_pvalues(self) -> pd.Series:
        """Two-sided p-values of the hypotheses that each order is zero."""
        fitted, d = self._fitted, np.abs(self._fitted.d)
        if (sizes := order_error_sizes(fitted)) is not None:
            return self._by_equation(tail_shares(sizes, d))
        pvalues = 2 * special.ndtr(-d / self.d_bse.to_numpy())
        for i, pvalue in fitted.profiles.order_pvalues.items() if fitted.profiles else ():
            pvalues[i] = pvalue
        return self._by_equation(pvalues)

    def d_conf_int(self, alpha: float = 0.05) -> pd.DataFrame:
        """Intervals of level 1 - `alpha` for the orders, a row for each equation.

        With ``cov_type`` "likelihood" or "bootstrap" they span what the likelihood ratio does not
        reject, and stay wide where an order and an autoregressive root trade off.
        """
        ends = order_intervals(self._fitted, check_level("alpha", alpha))
        return pd.DataFrame(ends, index=self._fitted.layout.names)

    def remove_data(self) -> None:
        """Discard the series, keeping estimates, summary and tests. Other fits keep their data."""
        self._fitted = self._fitted.without_data()
        self.model = type(self.model)._from_data(self._fitted.data)
        self.__dict__.pop("_refits", None)

    @cached_property
    def _refits(self) -> Refits:
        return Refits(self._fitted)

    def _curves(self, alpha: float, resampling: Resampling | None) -> dict[int, ScoreCurve]:
        """The curves whose inversion gives intervals: the stored ones, unless new ones are due."""
        fitted, profiles = self._fitted, self._fitted.profiles
        if resampling is not None:
            which = np.flatnonzero(np.diag(fitted.cov)[self._shown] > 0)
        elif profiles is None:
            return {}
        elif alpha == LEVEL or not can_refit(fitted):
            return profiles.coefficients
        else:
            which = np.array([*profiles.coefficients], dtype=int)
            resampling = own_resampling(fitted)
        if resampling is None:
            curves = ratio_curves(self._refits, which, profiles.factors, alpha)
        else:
            scales = np.sqrt(np.diag(fitted.cov if profiles is None else fitted.reported_cov))
            curves = bootstrap_curves(self._refits, which, scales, alpha, resampling)
        irregular = irregular_sets(curves, self.model.data.param_names, fitted, alpha)
        warn(*too_few_draws(resampling.draws if resampling else 0, alpha) or irregular)
        return curves

    def _error_sizes(self) -> Array:
        """Bootstrap draws of each parameter's absolute error, at this sample's scale."""
        fitted = self._fitted
        assert fitted.replicates is not None
        return (fitted.replicates.ratios * np.sqrt(np.diag(fitted.cov)))[:, self._shown]

    def _by_equation(self, values: Array) -> pd.Series:
        return pd.Series(values, index=self._fitted.layout.names, name="d", copy=True)

    def _by_relation(self, values: Array, index: pd.Index | None) -> Any:
        """Lay out the relations' rows of `values`, on an `index` if there is one."""
        names = self._fitted.layout.names[: self._fitted.layout.relations]
        rows = values[: len(names)].T.copy()
        return rows if index is None else pd.DataFrame(rows, index, names)

    def _relation(self, equation: Any) -> int:
        """The position of the relation that a user names, by default the first."""
        layout = self._fitted.layout
        return position_of("equation", equation, layout.names[: layout.relations])

    def _to_fields(self) -> dict[str, Any]:
        return {"fitted": self._fitted}


def position_of(option: str, value: Any, names: list[str]) -> int:
    """Where a name, or a position, lies among `names`; None is the first."""
    if value is None or str(value) in names:
        return 0 if value is None else names.index(str(value))
    if isinstance(value, int | np.integer) and 0 <= value < len(names):
        return int(value)
    raise ValueError(f"{option} must be one of {', '.join(names)}; got {value!r}.")
