"""A fit in daily use: its spread, and the same estimates on other data or on further rows."""

from dataclasses import replace
from typing import Any

import numpy as np

from statsmodels_fracoint.core.inputs.options import check_flag, refuse_unused
from statsmodels_fracoint.core.inputs.sample import check_enough
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.triangular.inputs.other_samples import (
    placed_like,
    read_appended,
    read_observed_rows,
    read_other_sample,
)
from statsmodels_fracoint.triangular.inputs.system_data import (
    SystemData,
    check_identified,
    unless_consecutive,
)
from statsmodels_fracoint.triangular.results.estimates import EstimatedResults


class UpdateMixin(EstimatedResults):
    """Results that take new data."""

    _wrapped: Any

    def spread(
        self,
        data: Any = None,
        standardize: bool = False,
        *,
        exog: Any = None,
        deterministic: Any = None,
        start: Any = None,
    ) -> Any:
        r"""The equilibrium error of each relation, centred on the fitted sample.

        Parameters
        ----------
        data : array_like, optional
            Any rows of the series, as in `apply`; by default the sample.
        standardize : bool
            Give z-scores.
        exog, deterministic, start : optional
            As in `apply`.

        Returns
        -------
        Series, DataFrame or ndarray
            Laid out like ``resid``.

        Notes
        -----
        With :math:`\bar e` and :math:`s` the mean and the standard deviation of the error over
        the fitted sample, the spread is :math:`e_t - \bar e` and the z-score
        :math:`(e_t - \bar e) / s`. Later rows change neither, so there is no look-ahead.

        ``resid`` is not centred: for an error of order above 1/2 the intercept is about the first
        observation. Such an error has no mean to return to, so its z-scores can wander far.

        Examples
        --------
        >>> import statsmodels_fracoint as fc
        >>> yields = fc.datasets.load_treasury_yields()
        >>> results = fc.FractionalCointModel.from_formula("gs1 ~ tb3ms", yields[:"2019"]).fit()
        >>> results.spread(yields["2020":"2021"], standardize=True).shape
        (24,)
        """
        fitted, layout = self._fitted, self._fitted.layout
        standardize = check_flag("standardize", standardize)
        if data is None:
            refuse_unused("without data", exog=exog, deterministic=deterministic, start=start)
            errors, labels = fitted.errors, fitted.data.index
        else:
            others = {"exog": exog, "deterministic": deterministic}
            new = read_observed_rows(fitted.data, data, start, **others)
            system = layout.system(new.deterministic, new.time)
            errors, labels = system.errors(new.series, fitted.params), new.labels
        mean, deviation = self._error_moments()[..., None]
        centred = errors[: layout.relations] - mean
        return self._by_relation(centred / deviation if standardize else centred, labels)

    def apply(
        self,
        data: Any,
        exog: Any = None,
        *,
        deterministic: Any = None,
        instruments: Any = None,
        start: Any = None,
        refit: bool = False,
    ) -> Any:
        """The same model on other data.

        Parameters
        ----------
        data : array_like
            A frame with the series, or with the columns that the formulas need; an array with
            the series in the order of ``results.d``; or the dependent series alone.
        exog : array_like, optional
            The regressors, if `data` is the dependent series alone.
        deterministic, instruments : array_like, optional
            The model's nonrandom columns and instruments, unless the frame holds them.
        start : int or date, optional
            The t of the first row, counting the fitted sample from 1. By default the labels place
            the rows, so that the trends keep their meaning, and rows without labels start at 1.
        refit : bool
            Estimate again, with the options that the fit was given.

        Returns
        -------
        results
            Without `refit` they keep the estimates and their standard errors, and have the
            residuals, forecasts and plots of the new data. What would estimate again, such as a
            bootstrap, is refused.

        Examples
        --------
        >>> import statsmodels_fracoint as fc
        >>> yields = fc.datasets.load_treasury_yields()
        >>> results = fc.FractionalCointModel.from_formula("gs1 ~ tb3ms", yields[:"2019"]).fit()
        >>> results.apply(yields).params.equals(results.params)
        True
        """
        base = self._fitted.data
        others = {"exog": exog, "deterministic": deterministic, "instruments": instruments}
        other = read_other_sample(base, data, **others)
        if check_flag("refit", refit):
            refuse_unused("with refit=True", start=start)
            return self._refitted(other)
        return self._applied(placed_like(base, other, start))

    def append(
        self,
        data: Any,
        exog: Any = None,
        *,
        deterministic: Any = None,
        instruments: Any = None,
        refit: bool = False,
    ) -> Any:
        """The same model on its sample and then the rows of `data`; the rest is as in `apply`.

        Rows without labels continue the sample's index.

        Examples
        --------
        >>> import statsmodels_fracoint as fc
        >>> yields = fc.datasets.load_treasury_yields()
        >>> results = fc.FractionalCointModel.from_formula("gs1 ~ tb3ms", yields[:"2019"]).fit()
        >>> results.append(yields["2020":"2020"]).forecast().index[0].year
        2021
        """
        others = {"exog": exog, "deterministic": deterministic, "instruments": instruments}
        longer = read_appended(self._fitted.data, data, **others)
        return self._refitted(longer) if check_flag("refit", refit) else self._applied(longer)

    def remove_data(self) -> None:
        """Discard the series, keeping estimates, summary and tests. Other fits keep their data."""
        moments = None if self._fitted.data.is_removed else self._error_moments()
        super().remove_data()
        if moments is not None:
            data = replace(self._fitted.data, error_moments=moments)
            self._fitted = self._fitted.with_data(data)

    def _error_moments(self) -> Array:
        """The mean and the standard deviation of each relation's error where it was fitted."""
        fitted = self._fitted
        if fitted.data.error_moments is not None:
            return fitted.data.error_moments
        errors = fitted.errors[: fitted.layout.relations]
        return np.array([errors.mean(axis=-1), errors.std(axis=-1, ddof=1)])

    def _applied(self, data: SystemData) -> Any:
        fitted, base = self._fitted, self._fitted.data
        check_enough(data.nobs, fitted.settings["burn"] + 2)
        origin = base.estimated_on or dict(base.facts).get("Sample", f"{base.nobs} observations")
        known = base.error_moments is not None or not base.is_removed
        data = replace(
            data,
            facts=[*data.facts, ("Estimated on", origin)],
            estimated_on=origin,
            error_moments=self._error_moments() if known else None,
        )
        model = type(self.model)._from_data(data)
        return self._wrapped(model, fitted.with_data(data))

    def _refitted(self, data: SystemData) -> Any:
        fitted = self._fitted
        if fitted.settings.get("instrument") == "external" and not data.layout.instruments:
            raise ValueError(
                "A new fit by IV needs the instruments at the new rows. Pass instruments=, or a "
                "frame that holds them."
            )
        data = replace(data, periods=unless_consecutive(data.time - data.time[0] + 1))
        model, options = type(self.model)._from_data(check_identified(data)), fitted.given
        seed = options.get("rng") if options.get("instrument") == "artificial" else None
        refitted = model._fit(options, fitted.cov_type, fitted.given_cov_kwds, seed)
        return self._wrapped(model, refitted)
