"""The estimates of an FCVAR: their matrices, their standard errors and their storage."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from statsmodels_fracoint.cointegration.ranks import relation_names
from statsmodels_fracoint.core.inputs.restrictions import read_restriction
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.linalg import orthonormalize
from statsmodels_fracoint.core.numerics.restriction import Restriction
from statsmodels_fracoint.core.results.parameters import (
    ParameterResults,
    ResultsWrapper,
    information_criteria,
)
from statsmodels_fracoint.core.results.plain import record_class
from statsmodels_fracoint.fcvar.engine.process import Process
from statsmodels_fracoint.fcvar.inputs.constraints import FCVARSettings
from statsmodels_fracoint.fcvar.inputs.data import FCVARData
from statsmodels_fracoint.fcvar.inputs.parameters import lag_names


class Estimates(ParameterResults):
    """The parameters of a fit. `FCVARResults` lists the attributes."""

    model: Any

    def __init__(
        self,
        model: Any,
        *,
        params: Array,
        cov: Array,
        sigma: Array,
        nobs: int,
        llf: float,
        k_params: int,
        settings: FCVARSettings,
        equalities: tuple[Array, Array],
        peaks: Array,
        notes: list[str],
    ) -> None:
        super().__init__(model, params, cov, nobs)
        self._sigma, self._llf, self._peaks = sigma, llf, peaks
        self._settings, self._equalities = settings, Restriction(*equalities)
        self.k_params, self.notes = k_params, notes
        self.rank, self.k_ar_diff, self.burn = model.rank, model.k_ar_diff, model.burn
        self.d, self.b = float(params[0]), float(params[1])
        self.df_model, self.df_resid = k_params, nobs * len(sigma) - k_params
        # As in the R package FCVAR, these do not count the covariance matrix.
        self.aic, self.bic, self.hqic = information_criteria(llf, k_params, nobs).values()

    @property
    def llf(self) -> float:
        """The Gaussian log-likelihood, given the initial values."""
        return self._llf

    @property
    def alpha(self) -> Any:
        """How fast each series adjusts to each relation."""
        return self._by_relation(self._process.alpha)

    @property
    def beta(self) -> Any:
        """The cointegrating relations, one to a column."""
        return self._by_relation(self._process.beta)

    @property
    def gamma(self) -> Any:
        """The lag matrices side by side, with a row for each equation."""
        return self._by_lag(self._process.gamma)

    @property
    def stderr_alpha(self) -> Any:
        """The standard errors of `alpha`."""
        return self._by_relation(self._unpack(self.bse).alpha)

    @property
    def stderr_beta(self) -> Any:
        """The standard errors of `beta`."""
        return self._by_relation(self._unpack(self.bse).beta)

    @property
    def stderr_gamma(self) -> Any:
        """The standard errors of `gamma`."""
        return self._by_lag(self._unpack(self.bse).gamma)

    @property
    def pi(self) -> Any:
        """The product alpha beta', which no normalisation changes."""
        return self._square(self._process.pi)

    @property
    def sigma_u(self) -> Any:
        """The covariance matrix of the innovations."""
        return self._square(self._sigma)

    @property
    def mu(self) -> Any:
        """The level; None if the model has none."""
        return self._data.by_series(self._process.mu, "mu") if self.model._shape.level else None

    @property
    def rho(self) -> Any:
        """The restricted constant of each relation; None if the model has none."""
        if not self.model._shape.restricted:
            return None
        rho = self._process.beta[-1].copy()
        return rho if self._data.index is None else pd.Series(rho, self._relations, name="rho")

    @property
    def xi(self) -> Any:
        """The unrestricted constant of each equation; None if the model has none."""
        present = "unrestricted" in self._data.constant
        return self._data.by_series(self._process.delta[:, 0], "xi") if present else None

    @property
    def det_coef(self) -> Any:
        """The coefficients of `xi`'s constant, the seasonal dummies and the user's columns."""
        return self._data.label(self._process.delta, self._data.labels, self._data.term_names)

    @property
    def peaks(self) -> pd.DataFrame:
        """The "d", "b" and "llf" of the local maxima that were found, the chosen one first."""
        return pd.DataFrame(self._peaks, columns=["d", "b", "llf"], copy=True)

    @property
    def roots(self) -> Array:
        """The roots in y = 1 - (1 - z)^b, by falling modulus; one for each trend equals 1."""
        return self._process.roots()

    @property
    def is_stable(self) -> bool:
        """Whether the other roots lie outside the image of the unit disc under that map."""
        return self._process.growth() <= 1

    @property
    def resid(self) -> Array:
        """The residuals after the initial values."""
        return self._residuals.T.copy()

    @property
    def fittedvalues(self) -> Array:
        """The one-step predictions of the series after the initial values."""
        return (self._data.series[:, self.burn :] - self._residuals).T

    def wald_test(
        self, r_matrix: Any, *, cov_p: Any = None, use_f: bool | None = None, scalar: bool = True
    ) -> Any:
        """Test linear restrictions on any parameters jointly, as in statsmodels.

        `r_matrix` is text such as ``"alpha.gs10.ec1 = 0"``, a matrix R over `params`, or a pair
        (R, q). What the fit imposes is allowed for: under d = b, ``"d = 1, b = 1"`` is one
        restriction. For alpha, beta and the orders, `lr_test` is the more reliable.
        """
        given = read_restriction(r_matrix, self.model.param_names)
        imposed, count = self._equalities, len(self._equalities.values)
        rows = np.vstack([imposed.matrix, given.matrix])
        new = orthonormalize(rows).independent[count:]
        whole = orthonormalize(np.c_[rows, np.r_[imposed.values, given.values]]).independent[count:]
        if (whole & ~new).any():
            raise ValueError(
                "The restrictions contradict each other, or what the fit imposes. To test an entry "
                "on which beta is normalised, use lr_test."
            )
        if not new.any():
            raise ValueError("The fit imposes these restrictions, so there is nothing to test.")
        remaining = (given.matrix[new], given.values[new])
        return super().wald_test(remaining, cov_p=cov_p, use_f=use_f, scalar=scalar)

    def remove_data(self) -> None:
        """Drop the series. The summary, Wald tests and impulse responses remain."""
        self.model = self.model._with_data(self._data.without_rows())
        self.__dict__.pop("_residuals", None)

    @property
    def _data(self) -> FCVARData:
        return self.model._data

    @property
    def _process(self) -> Process:
        return self._unpack(self.params)

    @property
    def _relations(self) -> list[str]:
        return relation_names(self.rank)

    @cached_property
    def _residuals(self) -> Array:
        return self._process.residuals(self._data.series, self._data.terms)[:, self.burn :]

    def _unpack(self, values: Array) -> Process:
        return Process.unpack(values, self.model._shape)

    def _by_relation(self, matrix: Array) -> Any:
        return self._data.label(matrix[: len(self._sigma)], self._data.labels, self._relations)

    def _by_lag(self, matrix: Array) -> Any:
        data = self._data
        return data.label(matrix, data.labels, lag_names(data.names, self.k_ar_diff))

    def _square(self, matrix: Array) -> Any:
        return self._data.label(matrix, self._data.labels, self._data.labels)

    def _testable(self, r_matrix: Any, cov_p: Any) -> tuple[Restriction, Array]:
        """As for any results, but fixed parameters beside others move to the right-hand side."""
        matrix, values = read_restriction(r_matrix, self.model.param_names)
        moved = matrix * (self.bse == 0) * (matrix * (self.bse != 0)).any(axis=1, keepdims=True)
        return super()._testable((matrix - moved, values - moved @ self.params), cov_p)

    def _why_no_variance(self, name: str) -> str:
        if self.bse[self.model.param_names.index(name)] == 0:
            return f"{name!r} is fixed in this fit, so it has no Wald test. See lr_test."
        return super()._why_no_variance(name)

    def _terms(self) -> dict[str, list[int]]:
        """The free parameters, grouped by their matrix."""
        terms: dict[str, list[int]] = {}
        for position, name in enumerate(self.model.param_names):
            if self.bse[position] > 0:
                terms.setdefault(name.partition(".")[0], []).append(position)
        return terms

    def _to_fields(self) -> dict[str, Any]:
        return {"model": self.model._to_fields(), **self._estimates()}

    def _estimates(self) -> dict[str, Any]:
        """The arguments that make these results, the model apart."""
        fields = {
            name: getattr(self, name) for name in ("params", "nobs", "llf", "k_params", "notes")
        }
        fields |= {name: getattr(self, f"_{name}") for name in ("sigma", "settings", "peaks")}
        return fields | {"cov": self.cov_params(), "equalities": tuple(self._equalities)}

    @classmethod
    def _from_fields(cls, model: dict[str, Any], **fields: Any) -> ResultsWrapper:
        return ResultsWrapper(cls(record_class("FCVAR")._from_fields(**model), **fields))
