"""What a fitted FCVAR says of other periods: forecasts, simulations and responses to shocks."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from statsmodels_fracoint.core.inputs.horizon import (
    MAX_STEPS,
    range_labels,
    read_horizon,
    read_range,
)
from statsmodels_fracoint.core.inputs.options import check_flag, check_integer, refuse_unused
from statsmodels_fracoint.core.numerics.arrays import Array, pieces, transpose
from statsmodels_fracoint.core.results.forecast import ForecastResults
from statsmodels_fracoint.core.results.paths import read_paths
from statsmodels_fracoint.fcvar.engine.process import Process
from statsmodels_fracoint.fcvar.inputs.new_data import future_terms, terms_in
from statsmodels_fracoint.fcvar.results.estimates import Estimates

# Steps times the square of the number of series: the size of the responses to all shocks.
_MAX_RESPONSES = 10_000_000
_MAX_SIMULATED_PERIODS = 1_000_000
# In standard errors.
_DELTA_STEP = 1e-5


class Forecasts(Estimates):
    """Estimates that predict, forecast and simulate."""

    def forecast(self, steps: Any = 1, *, deterministic: Any = None) -> Any:
        """Point forecasts of every series; see `get_forecast`."""
        count, labels = read_horizon(steps, self._dates)
        mean = self._mean_path(
            self._process, count, future_terms(self._data, deterministic, count, labels)
        )
        return self._data.label(_finite(mean).T, labels, self._data.labels)

    def get_forecast(
        self, steps: Any = 1, *, deterministic: Any = None, parameter_uncertainty: bool = False
    ) -> ForecastResults:
        r"""Forecast every series, with intervals.

        Parameters
        ----------
        steps : int or date
            The number of periods after the sample, at most 100,000, or the last of them.
        deterministic : array_like, optional
            The future values of the model's own nonrandom columns.
        parameter_uncertainty : bool
            Add the variance that the estimates' errors cause, by the delta method.

        Returns
        -------
        ForecastResults

        Notes
        -----
        Future innovations are set to zero. With :math:`\Psi_j` the responses to them, the variance
        at horizon h is :math:`\sum_{j<h} \Psi_j \Omega \Psi_j'`.
        """
        count, labels = read_horizon(steps, self._dates)
        self._check_responses(count)
        terms = future_terms(self._data, deterministic, count, labels)
        mean = _finite(self._mean_path(self._process, count, terms))
        with np.errstate(all="ignore"):
            variance = self._process.forecast_variance(self._sigma, count)
        if check_flag("parameter_uncertainty", parameter_uncertainty):
            variance += self._variance_of(
                lambda p: self._mean_path(p, count, terms), terms.shape[1]
            )
        return ForecastResults(
            mean=mean.T, variance=_finite(variance).T, names=self._data.names, row_labels=labels
        )

    def predict(self, start: Any = None, end: Any = None, *, deterministic: Any = None) -> Any:
        """The mean of `get_prediction`."""
        prediction = self.get_prediction(start, end, deterministic=deterministic)
        return self._data.label(prediction.mean, prediction.row_labels, self._data.labels)

    def get_prediction(
        self, start: Any = None, end: Any = None, *, deterministic: Any = None
    ) -> ForecastResults:
        """One-step predictions within the sample, and forecasts after it, with intervals.

        Parameters
        ----------
        start, end : int or date, optional
            The first and the last period, as dates or as positions from zero. By default they
            are those of the likelihood.
        deterministic : array_like, optional
            The model's own nonrandom columns, from the end of the sample to `end`.

        Returns
        -------
        ForecastResults
        """
        data, series = self._data, self._data.series
        nobs = series.shape[1]
        rows = read_range(self.burn if start is None else start, end, data.index, nobs)
        mean = (series - self._process.residuals(series, data.terms)).T
        variance = np.tile(np.diag(self._sigma), (nobs, 1))
        if rows.stop > nobs:
            later = self.get_forecast(rows.stop - nobs, deterministic=deterministic)
            mean, variance = np.vstack([mean, later.mean]), np.vstack([variance, later.variance])
        else:
            refuse_unused("within the sample", deterministic=deterministic)
        chosen, labels = slice(rows.start, rows.stop), range_labels(data.index, rows)
        return ForecastResults(
            mean=mean[chosen], variance=variance[chosen], names=data.names, row_labels=labels
        )

    def simulate(
        self,
        nobs: Any,
        *,
        anchor: str = "start",
        repetitions: int | None = None,
        deterministic: Any = None,
        rng: Any = None,
    ) -> Any:
        """Draw series from the fitted model, with Gaussian innovations.

        Parameters
        ----------
        nobs : int or date
            The number of periods, at most a million; with ``anchor="end"`` also the last of them.
        anchor : {"start", "end"}
            Begin where the sample does, with its initial values, or go on from its end.
        repetitions : int, optional
            The number of independent paths, along a last axis or a second level of columns.
        deterministic : array_like, optional
            The model's own nonrandom columns in those periods; from the start, by default the
            sample's.
        rng : int or Generator, optional
            The seed or generator; by default every call differs.

        Returns
        -------
        DataFrame or ndarray
        """
        data, size = self._data, len(self._sigma)
        paths = read_paths(nobs, repetitions, anchor, rng, self._dates, size)
        check_integer("nobs", paths.nobs, 1, min(_MAX_SIMULATED_PERIODS, _MAX_RESPONSES // size**2))
        if paths.after_sample:
            past, terms = data.series, future_terms(data, deterministic, paths.nobs, paths.labels)
        else:
            past, time = data.series[:, : min(self.burn, paths.nobs - 1)], np.arange(paths.nobs)
            if deterministic is None and len(data.deterministic) and paths.nobs <= len(data.time):
                deterministic = data.deterministic[:, : paths.nobs].T
            terms = terms_in(data, deterministic, data.time[0] + time, paths.labels)
        drawn = terms.shape[1] - past.shape[1]
        values = np.empty((paths.count, size, paths.nobs))
        values[..., : paths.nobs - drawn] = past[:, : paths.nobs - drawn]
        for piece in pieces(paths.count, size * drawn, 2**22):
            noise = paths.rng.standard_normal((piece.stop - piece.start, size, drawn))
            with np.errstate(all="ignore"):
                values[piece, :, -drawn:] = self._process.extend(past, terms, self._factor @ noise)
        return paths.label(_finite(values), data.labels)

    def impulse_responses(
        self,
        steps: int = 40,
        *,
        impulse: Any = 0,
        orthogonalized: bool = False,
        cumulative: bool = False,
        relations: bool = False,
    ) -> Any:
        """The response of every series, or of every relation, to one innovation.

        Parameters
        ----------
        steps : int
            The last horizon; the first is zero.
        impulse : str or int
            The series whose innovation is shocked, by name or position.
        orthogonalized : bool
            Shock by a column of the Cholesky factor of `sigma_u`, not by one unit.
        cumulative : bool
            Sum the responses over the horizons.
        relations : bool
            Give the response of the equilibrium errors, which shows how fast they die out.

        Returns
        -------
        DataFrame or ndarray
            A row for each horizon. `stderr_impulse_responses` gives the standard errors.
        """
        respond = self._responder(steps, impulse, orthogonalized, cumulative, relations)
        return self._by_horizon(respond(self._process), relations)

    def stderr_impulse_responses(
        self,
        steps: int = 40,
        *,
        impulse: Any = 0,
        orthogonalized: bool = False,
        cumulative: bool = False,
        relations: bool = False,
    ) -> Any:
        """The standard errors of `impulse_responses` by the delta method, for a given shock."""
        respond = self._responder(steps, impulse, orthogonalized, cumulative, relations)
        return self._by_horizon(np.sqrt(self._variance_of(respond, int(steps) + 1)), relations)

    @property
    def _dates(self) -> pd.Index | None:
        """The row labels, once it is certain that the rows are still there."""
        return self._data.index if self._data.series.size else None

    @property
    def _factor(self) -> Array:
        return np.linalg.cholesky(self._sigma)

    def _mean_path(self, process: Process, steps: int, terms: Array) -> Array:
        with np.errstate(all="ignore"):
            return process.extend(self._data.series, terms, np.zeros((len(self._sigma), steps)))

    def _responder(
        self, steps: Any, impulse: Any, orthogonalized: Any, cumulative: Any, relations: Any
    ) -> Callable[[Process], Array]:
        """The function from a process to the responses that the options ask for."""
        count, data = check_integer("steps", steps, 0, MAX_STEPS) + 1, self._data
        self._check_responses(count)
        size, summed = len(self._sigma), check_flag("cumulative", cumulative)
        if check_flag("relations", relations) and not self.rank:
            raise ValueError("A model of rank 0 has no relations.")
        if isinstance(impulse, str) and impulse in data.names:
            impulse = data.names.index(impulse)
        why = f"or one of {', '.join(data.names)}"
        shocks = self._factor if check_flag("orthogonalized", orthogonalized) else np.eye(size)
        shock = shocks[:, check_integer("impulse", impulse, 0, size - 1, why)]

        def respond(process: Process) -> Array:
            with np.errstate(all="ignore"):
                paths = process.response(shock, count)
                paths = transpose(process.beta[..., :size, :]) @ paths if relations else paths
                return paths.cumsum(axis=-1) if summed else paths

        return respond

    def _by_horizon(self, paths: Array, relations: bool) -> Any:
        horizons = pd.RangeIndex(paths.shape[1], name="step")
        return self._data.label(
            _finite(paths).T, horizons, self._relations if relations else self._data.labels
        )

    def _variance_of(self, function: Callable[[Process], Array], length: int) -> Array:
        """The delta method, for a function of processes that filters series of this `length`.

        A parameter without a standard error counts as known.
        """
        free = np.flatnonzero(self.bse > 0)
        bse, centre = self.bse[free], function(self._process)
        values, axes = np.linalg.eigh(self.cov_params()[np.ix_(free, free)] / np.outer(bse, bse))
        moves = np.zeros((len(free), len(self.params)))
        moves[:, free] = (axes * np.sqrt(np.maximum(values, 0))).T * bse
        variance, size = np.zeros_like(centre), len(self._sigma)
        for piece in pieces(len(moves), length * size * (size + self.k_ar_diff), 2**21):
            moved = function(self._unpack(self.params + _DELTA_STEP * moves[piece]))
            variance += (((moved - centre) / _DELTA_STEP) ** 2).sum(axis=0)
        return variance

    def _check_responses(self, steps: int) -> None:
        size = len(self._sigma)
        if steps > (most := _MAX_RESPONSES // size**2):
            raise ValueError(f"With {size} series, at most {most:,} steps fit in memory.")


def _finite(values: Array) -> Array:
    if not np.isfinite(values).all():
        raise ValueError(
            "The estimates are explosive, so the path overflows. Ask for fewer periods."
        )
    return values
