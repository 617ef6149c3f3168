"""Forecasts from a rolling origin, scored against what happened and against benchmarks."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from statsmodels_fracoint.core.exceptions import collected_warnings, warn
from statsmodels_fracoint.core.inputs.dates import label_text
from statsmodels_fracoint.core.inputs.horizon import read_range
from statsmodels_fracoint.core.inputs.options import (
    check_choice,
    check_flag,
    check_integer,
    check_level,
    check_n_jobs,
    is_sequence,
)
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.simulation.runner import run_parts
from statsmodels_fracoint.studies.backtest_results import BacktestResults, forecast_frame, scores_of
from statsmodels_fracoint.studies.benchmarks import BENCHMARKS

_MAX_FORECASTS = 10**7
_ORIGINS_A_TASK = 8
_UNEQUAL_TERMS = (
    "The model has seasons or given columns that the benchmarks lack, so it may win by those "
    "alone. To judge its dynamics, backtest series from which they are removed."
)


def backtest(
    model: Any,
    steps: int,
    *,
    start: Any,
    method: str | None = None,
    benchmarks: str | Sequence[str] = ("random_walk", "vecm"),
    step: int = 1,
    alpha: float = 0.05,
    n_jobs: int | None = None,
    progress: bool = True,
    **options: Any,
) -> BacktestResults:
    r"""Refit a model on ever longer samples, and score its forecasts out of sample.

    Parameters
    ----------
    model : FractionalCointModel, MultiCointSystem, FCVAR or ARFIMA
        The model on all the data. Each fit sees only the rows up to its origin, and makes its
        automatic choices again. Future values of nonrandom columns are taken as known.
    steps : int
        The longest horizon.
    start : int or date
        The first period to forecast: its label, or its position from 0, which is also the number
        of rows in the first fit.
    method : str, optional
        The method of ``model.fit``; by default the model's own default.
    benchmarks : {"random_walk", "vecm"} or list of them
        The last value, and statsmodels' VECM with the model's rank, an unrestricted constant
        and lags by BIC. A single series has no VECM.
    step : int
        The number of periods from one origin to the next.
    alpha : float
        The forecast intervals have level 1 - `alpha`.
    n_jobs : int, optional
        The number of joblib workers; -1 is one for each core.
    progress : bool
        Whether long work shows a progress bar.
    **options
        Further options of ``model.fit``.

    Returns
    -------
    BacktestResults

    Notes
    -----
    With :math:`g_t` the model's squared error less the benchmark's, the Diebold-Mariano statistic
    is :math:`\bar g / \sqrt{\hat\Omega / n}`. :math:`\hat\Omega` averages B squared cosine
    projections of :math:`g_t`, so the statistic is Student's t with B degrees of freedom. It
    compares the forecasts as made, estimation error included, and not the models at their true
    parameters. With fewer origins than twice the horizon there is no p-value.

    References
    ----------
    Diebold, F. X. and Mariano, R. S. (1995). Comparing predictive accuracy. Journal of Business
    and Economic Statistics 13, 253-263.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> yields = fc.datasets.load_treasury_yields()
    >>> model = fc.FractionalCointModel.from_formula("gs1 ~ tb3ms", yields, exog_trend="c")
    >>> scores = fc.backtest(model, 3, start="2021-01").table
    >>> scores.set_index(["series", "horizon", "benchmark"]).loc[("gs1", 1), "count"].to_dict()
    {'random_walk': 21, 'vecm': 21}
    """
    if not hasattr(model, "_head"):
        raise ValueError(
            "model must be a FractionalCointModel, MultiCointSystem, FCVAR or ARFIMA; got a "
            f"{type(model).__name__}. For a fit, pass results.model."
        )
    values, names, index = model._observed()
    nobs = values.shape[-1]
    first = _first_forecast(start, index, nobs)
    steps = check_integer(
        "steps", steps, 1, nobs - first, f"with {nobs - first} periods from start"
    )
    step, alpha = check_integer("step", step, 1), check_level("alpha", alpha)
    origins, rivals = np.arange(first, nobs, min(step, nobs)), _check_benchmarks(benchmarks, names)
    if len(origins) * steps * len(names) > _MAX_FORECASTS:
        raise ValueError(
            f"A backtest keeps {_MAX_FORECASTS:,} forecasts. Raise step or lower steps."
        )
    if method == "mle":
        # Forecasts take the estimates as known, so its default intervals would be wasted.
        options = {"cov_type": "asymptotic"} | options
    fit_options = options if method is None else {"method": method} | options

    forecast_at = partial(_forecast_at, model, fit_options, rivals, steps)
    paths = run_parts(
        partial(_forecast_from_each, forecast_at, origins, (1 + len(rivals), 2, steps, len(names))),
        len(origins),
        size=_ORIGINS_A_TASK,
        n_jobs=check_n_jobs(n_jobs),
        progress=check_flag("progress", progress),
        label="Backtest",
        unit="origins",
    )
    succeeded = np.asarray(np.isfinite(paths[:, :, :, 0]).all(axis=(1, 2, 3)))
    notes = _failure_notes(succeeded, origins, forecast_at)
    warn(*notes)

    origins, paths = origins[succeeded], paths[succeeded]
    future = np.concatenate([values.T, np.full((steps, len(names)), np.nan)])
    actual = future[origins[:, None] + np.arange(steps)]
    seen = pd.RangeIndex(nobs) if index is None else index
    return BacktestResults(
        table=pd.DataFrame(scores_of(actual, paths, names, rivals, step, alpha)),
        forecasts=forecast_frame(actual, paths, seen[origins - 1], names, rivals),
        n_failed=int((~succeeded).sum()),
        alpha=alpha,
        details=[
            ("Model", type(model).__name__),
            *([("Method", method)] if method else []),
            ("Origins", f"{len(origins)}, every {step}" if step > 1 else str(len(origins))),
            ("First forecast", label_text(seen[first])),
            ("Rows in first fit", str(first)),
            ("Intervals", f"{100 * (1 - alpha):g}%"),
        ],
        notes=notes + [_UNEQUAL_TERMS] * model._has_extra_terms(),
    )


def _first_forecast(start: Any, index: pd.Index | None, nobs: int) -> int:
    first = read_range(start, None, index, nobs).start
    if not 0 < first < nobs:
        raise ValueError(f"start must be a period of the sample after its first; got {start!r}.")
    return first


def _check_benchmarks(benchmarks: Any, names: list[str]) -> list[str]:
    listed = benchmarks if is_sequence(benchmarks) else [benchmarks]
    rivals = dict.fromkeys(check_choice("Each of benchmarks", name, BENCHMARKS) for name in listed)
    if len(names) == 1:
        rivals.pop("vecm", None)
    if not rivals:
        raise ValueError("benchmarks must hold 'random_walk' or, for several series, 'vecm'.")
    return list(rivals)


def _forecast_at(
    model: Any, options: dict[str, Any], rivals: list[str], steps: int, origin: int
) -> Array:
    """Means and variances from the first `origin` rows, (forecasters, 2, horizons, series)."""
    values = model._observed()[0]
    steps = min(steps, values.shape[-1] - origin)
    # Hundreds of fits would repeat the warnings that the user's own fit gives once.
    with collected_warnings():
        forecast = (
            model._head(origin).fit(**options).get_forecast(steps, **model._future(origin, steps))
        )
    own = np.reshape([forecast.predicted_mean, forecast.var_pred_mean], (2, steps, -1))
    rank = model.rank if hasattr(model, "rank") else getattr(model, "ranks", (1,))[0]
    return np.array([own, *(BENCHMARKS[name](values.T[:origin], steps, rank) for name in rivals)])


def _forecast_from_each(
    forecast_at: Any, origins: Array, shape: tuple[int, ...], part: slice
) -> Array:
    paths = np.full((len(origins[part]), *shape), np.nan)
    for path, origin in zip(paths, origins[part], strict=True):
        with suppress(ValueError):
            found = forecast_at(int(origin))
            path[:, :, : found.shape[2]] = found
    return paths


def _failure_notes(succeeded: Array, origins: Array, forecast_at: Any) -> list[str]:
    """Count the failures and give the cause of the last; raise that if nothing succeeded."""
    if succeeded.all():
        return []
    origin, cause = int(origins[~succeeded][-1]), "The forecasts are not finite."
    try:
        forecast_at(origin)
    except ValueError as error:
        cause = str(error)
    if not succeeded.any():
        raise ValueError(f"No origin gave a forecast. With {origin} rows: {cause}")
    return [
        f"{(~succeeded).sum()} of {len(origins)} origins gave no forecast and are left out of all "
        f"scores. With {origin} rows: {cause}"
    ]
