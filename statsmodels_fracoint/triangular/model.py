"""What the single relation and the system share as statsmodels models."""

import inspect
from dataclasses import replace
from functools import cached_property
from typing import Any, Self

import pandas as pd
from statsmodels.base.model import Model

from statsmodels_fracoint.core.exceptions import warn
from statsmodels_fracoint.core.inputs.options import check_choice, check_known, check_rng
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.results.storage import StorableModel
from statsmodels_fracoint.triangular.engine.fit import Fitter
from statsmodels_fracoint.triangular.engine.system import System
from statsmodels_fracoint.triangular.inputs.cov_options import check_cov_options
from statsmodels_fracoint.triangular.inputs.fit_options import FIT_OPTIONS
from statsmodels_fracoint.triangular.inputs.likelihood_options import (
    ALL_METHODS,
    LIKELIHOOD_OPTIONS,
)
from statsmodels_fracoint.triangular.inputs.other_samples import first_rows
from statsmodels_fracoint.triangular.inputs.system_data import SystemData
from statsmodels_fracoint.triangular.results.caveats import fit_warnings
from statsmodels_fracoint.triangular.results.covariance import with_covariance
from statsmodels_fracoint.triangular.results.fitted import FittedSystem
from statsmodels_fracoint.triangular.results.likelihood.refits import Refits
from statsmodels_fracoint.triangular.results.rolling import RollingCointResults
from statsmodels_fracoint.triangular.rolling import fit_windows


class TriangularModel(StorableModel, Model):
    """A statsmodels model around checked `SystemData`."""

    def __init__(self, data: SystemData, endog: Any, exog: Any, param_names: list[str]) -> None:
        # The intercept is known, so statsmodels need not search the columns for one.
        super().__init__(endog, exog, hasconst=False)
        self._data = data
        self.nobs = data.nobs
        self.k_constant = self.data.k_constant = int(0.0 in data.layout.powers[0])
        self.data.param_names = self.data.xnames = param_names
        if data.is_removed:
            self.endog = self.exog = None

    @classmethod
    def _from_data(cls, data: SystemData) -> Self:
        """A model of checked data. The pickles of release 0.1.0 call this by name."""
        model = cls.__new__(cls)
        model._set_up(data)
        return model

    def _set_up(self, data: SystemData) -> None:
        """Call this class's constructor with the subclass's view of the `data`."""
        raise NotImplementedError

    def _to_fields(self) -> dict[str, Any]:
        return {"data": self._data}

    @classmethod
    def _from_fields(cls, data: SystemData) -> Self:
        return cls._from_data(data)

    @cached_property
    def _system(self) -> System:
        return self._data.system()

    def fit_constrained(self, constraints: Any, method: str = "weighted", **options: Any) -> Any:
        r"""Estimate under linear restrictions on the coefficients.

        Parameters
        ----------
        constraints : str, list of str, dict, array_like or tuple
            Equations in the parameters' names, such as ``"x = 1"``, or any other form that
            ``wald_test`` takes.
        method : str
            As in ``fit``.
        **options
            The other options of ``fit``.

        Returns
        -------
        results
            As from ``fit``. A coefficient that the constraints fix has a standard error of zero.

        Notes
        -----
        "mle" maximises the likelihood subject to :math:`R\theta = q`. The other methods impose
        that on each step, so their orders and weights come from the restricted errors:
        :math:`\tilde\theta = \hat\theta - V R' (R V R')^{-1} (R\hat\theta - q)`.

        References
        ----------
        Greene, W. H. and Seaks, T. G. (1991). The restricted least squares estimator: a
        pedagogical note. Review of Economics and Statistics 73, 563-567.

        Examples
        --------
        >>> import numpy as np
        >>> import statsmodels_fracoint as fc
        >>> prices = np.log(fc.datasets.load_city_cpi().iloc[:215])
        >>> model = fc.FractionalCointModel(prices["philadelphia"], prices["new_york"])
        >>> model.fit_constrained("new_york = 1").params["new_york"].item()
        1.0
        """
        if constraints is None:
            raise ValueError(
                "constraints is None. Give a restriction, such as 'x = 1', or use fit."
            )
        return self.fit(method, constraints=constraints, **options)

    def fit_rolling(
        self,
        window: int,
        method: str = "weighted",
        *,
        step: int = 1,
        expanding: bool = False,
        n_jobs: int | None = None,
        progress: bool = True,
        **options: Any,
    ) -> RollingCointResults:
        """Repeat the fit in each of a series of windows.

        Parameters
        ----------
        window : int
            The number of rows in a window, or in the first if they expand.
        method : str
            As in ``fit``.
        step : int
            The number of rows from the end of one window to that of the next.
        expanding : bool
            Whether every window starts at the first row.
        n_jobs : int, optional
            The number of joblib workers; -1 is one for each core.
        progress : bool
            Whether long work shows a progress bar.
        **options
            The other options of ``fit``, but for those of the covariance, which is asymptotic.

        Returns
        -------
        RollingCointResults

        Notes
        -----
        Each row equals a fit of that window's rows alone: t and the seasons restart at 1, and
        defaults follow the window. A formula is evaluated once, so ``center(x)`` uses the whole
        sample's mean. A dummy that does not vary within a window is NaN there, and is left out
        with any constraint on it. Windows overlap, so a path that wanders within its band is no
        evidence of change.

        Examples
        --------
        >>> import statsmodels_fracoint as fc
        >>> yields = fc.datasets.load_treasury_yields()
        >>> model = fc.FractionalCointModel.from_formula("gs1 ~ tb3ms", yields)
        >>> rolled = model.fit_rolling(240, step=12)
        >>> len(rolled.params), str(rolled.params.index[0].date())
        (50, '1973-03-01')
        """
        signature = inspect.signature(self.fit).parameters
        defaults = {key: p.default for key, p in signature.items() if not key.startswith("cov_")}
        check_known("fit_rolling", options, defaults)
        options = self._fit_options(defaults | options | {"method": method})
        names = self.data.param_names
        return fit_windows(self._data, names, options, window, step, expanding, n_jobs, progress)

    def _fit_options(self, arguments: dict[str, Any]) -> dict[str, Any]:
        """Those of the `arguments` of ``fit`` that say how to estimate, as a system has them."""
        names = (*FIT_OPTIONS, *LIKELIHOOD_OPTIONS)
        return {name: arguments[name] for name in names if name in arguments}

    def _fit(self, options: dict[str, Any], cov_type: Any, cov_kwds: Any, rng: Any) -> FittedSystem:
        data = self._data
        data.require_values()
        method = check_choice("method", options["method"], ALL_METHODS)
        cov_type, complete = check_cov_options(method, cov_type, cov_kwds, data.nobs)
        # Each use of randomness starts from the seed, so asking for one never moves the other.
        is_seeded = "draws" not in complete or options.get("instrument") == "artificial"
        options = options | {"rng": rng if is_seeded else None}
        refits = Refits.of_new_fit(data, Fitter(self._system, data.series[None]), options)
        fitted = with_covariance(refits, cov_type, complete, check_rng(rng))
        if left_out := tuple(key for key in complete if key not in (cov_kwds or ())):
            fitted = replace(fitted, defaults=fitted.defaults + left_out)
        warn(*fit_warnings(fitted))
        return fitted

    def _head(self, nobs: int) -> Any:
        """The same model on its first `nobs` rows. With the next three, it serves `backtest`."""
        return self._from_data(first_rows(self._data, nobs))

    def _observed(self) -> tuple[Array, list[str], pd.Index | None]:
        """The series that are forecast, (k, n), their names and their index."""
        self._data.require_values()
        names = self._data.layout.names
        return self._data.series[: len(names)], names, self._data.index

    def _has_extra_terms(self) -> bool:
        """Whether forecasts draw on seasons or on the user's nonrandom columns."""
        return bool(self._data.layout.extra_names)

    def _future(self, nobs: int, steps: int) -> dict[str, Any]:
        """The keywords for a forecast of so many `steps` from the first `nobs` rows."""
        names, rows = self._data.layout.deterministic, self._data.deterministic[:, nobs:][:, :steps]
        return {"deterministic": pd.DataFrame(rows.T, columns=names)} if names else {}
