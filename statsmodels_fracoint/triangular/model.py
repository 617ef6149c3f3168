"""What the single relation and the system share as statsmodels models."""

from functools import cached_property
from typing import Any, Self

from statsmodels.base.model import Model

from statsmodels_fracoint.core.exceptions import warn
from statsmodels_fracoint.core.inputs.options import check_choice, check_rng
from statsmodels_fracoint.core.results.storage import StorableModel
from statsmodels_fracoint.triangular.backtesting import BacktestMixin
from statsmodels_fracoint.triangular.engine.fit import Fitter
from statsmodels_fracoint.triangular.engine.system import System
from statsmodels_fracoint.triangular.inputs.cov_options import check_cov_options
from statsmodels_fracoint.triangular.inputs.likelihood_options import ALL_METHODS
from statsmodels_fracoint.triangular.inputs.system_data import SystemData
from statsmodels_fracoint.triangular.results.caveats import fit_warnings
from statsmodels_fracoint.triangular.results.covariance import with_covariance
from statsmodels_fracoint.triangular.results.fitted import FittedSystem
from statsmodels_fracoint.triangular.results.likelihood.fitted import fit_sample
from statsmodels_fracoint.triangular.rolling import RollingMixin


class TriangularModel(BacktestMixin, RollingMixin, StorableModel, Model):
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

    def _fit(self, options: dict[str, Any], cov_type: Any, cov_kwds: Any, rng: Any) -> FittedSystem:
        data = self._data
        data.require_values()
        method = check_choice("method", options["method"], ALL_METHODS)
        cov_type, cov_kwds = check_cov_options(method, cov_type, cov_kwds, data.nobs)
        # Each use of randomness starts from the seed, so asking for one never moves the other.
        is_seeded = "draws" not in cov_kwds or options.get("instrument") == "artificial"
        options = options | {"rng": rng if is_seeded else None}
        fitted = fit_sample(data, Fitter(self._system, data.series[None]), options)
        fitted = with_covariance(fitted, cov_type, cov_kwds, check_rng(rng))
        warn(*fit_warnings(fitted))
        return fitted
