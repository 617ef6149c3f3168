"""Fit a triangular model in moving or expanding windows, many at a time."""

import inspect
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from statsmodels_fracoint.core.exceptions import warn
from statsmodels_fracoint.core.inputs.dates import describe_row
from statsmodels_fracoint.core.inputs.options import check_flag, check_known, check_n_jobs
from statsmodels_fracoint.core.inputs.windows import Windows, check_windows
from statsmodels_fracoint.core.numerics.arrays import Array, diagonal, stack_rows
from statsmodels_fracoint.core.numerics.linalg import orthonormalize
from statsmodels_fracoint.core.simulation.runner import run_parts
from statsmodels_fracoint.memory.options import MIN_MEMORY_NOBS
from statsmodels_fracoint.triangular.engine.fit import Fitter
from statsmodels_fracoint.triangular.engine.gaps import gaps
from statsmodels_fracoint.triangular.engine.methods import estimate
from statsmodels_fracoint.triangular.engine.spec import UNWEIGHTED
from statsmodels_fracoint.triangular.inputs.fit_options import options_among
from statsmodels_fracoint.triangular.inputs.layout import terms_at
from statsmodels_fracoint.triangular.inputs.likelihood_options import check_options
from statsmodels_fracoint.triangular.inputs.order_options import joined_orders
from statsmodels_fracoint.triangular.inputs.system_data import SystemData
from statsmodels_fracoint.triangular.results.data_checks import order_labels
from statsmodels_fracoint.triangular.results.rolling import RollingCointResults

_FLOATS_A_TASK = 2**19


class RollingMixin:
    """A model that can be fitted window by window."""

    _data: SystemData
    data: Any
    fit: Callable[..., Any]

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
        Each row equals a fit of that window's rows alone: t restarts at 1, and defaults follow
        the window. A formula is evaluated once, so ``center(x)`` uses the whole sample's mean. A
        dummy that does not vary within a window is left out there, and its coefficient is NaN.
        Windows overlap, so a path that wanders within its band is no evidence of change.

        Examples
        --------
        >>> import statsmodels_fracoint as fc
        >>> yields = fc.datasets.load_treasury_yields()
        >>> model = fc.FractionalCointModel.from_formula("gs1 ~ tb3ms", yields)
        >>> rolled = model.fit_rolling(240, step=12)
        >>> len(rolled.params), str(rolled.params.index[0].date())
        (50, '1973-03-01')
        """
        data, layout = self._data, self._data.layout
        data.require_values()
        options = self._engine_options(method, options)
        shortest = 2 * (
            len(layout.names) + max(map(len, layout.powers)) + len(layout.deterministic)
        )
        windows = check_windows(
            data.nobs,
            window,
            step,
            expanding,
            shortest=max(shortest, MIN_MEMORY_NOBS),
            series=len(data.series),
        )
        found = run_parts(
            partial(_fit_windows, data, options, windows),
            len(windows),
            size=max(
                1,
                _FLOATS_A_TASK // (len(data.series) * int((windows.stops - windows.starts).max())),
            ),
            n_jobs=check_n_jobs(n_jobs),
            progress=check_flag("progress", progress),
            label="Rolling",
            unit="windows",
        )
        return _results(data, self.data.param_names, method, windows, found)

    def _engine_options(self, method: str, options: dict[str, Any]) -> dict[str, Any]:
        """The options of ``fit`` with its defaults, and the known orders in one list."""
        signature = inspect.signature(self.fit).parameters
        defaults = {key: p.default for key, p in signature.items() if not key.startswith("cov_")}
        check_known("fit_rolling", options, defaults)
        given = defaults | options | {"method": method}
        if "d_resid" in given:
            orders = joined_orders(self._data.layout, given["d_resid"], given["d_exog"])
            given |= {"d": orders, "pool": False}
        return options_among(given)


def _fit_windows(data: SystemData, options: dict[str, Any], windows: Windows, part: slice) -> Array:
    """For some windows, all parameters and then the orders, with their errors: (w, 2, k + r)."""
    windows = replace(windows, starts=windows.starts[part], stops=windows.stops[part])
    labels = pd.Index(data.layout.param_names)
    found = np.full((len(windows), 2, len(labels) + len(data.layout.names)), np.nan)
    for numbers, rows in windows.batches(len(data.series), data.time, data.deterministic):
        time = data.time[rows[0]] - data.time[rows[0, 0]] + 1
        fixed, z = data.deterministic[:, rows[0]], np.moveaxis(data.series[:, rows], 0, 1)
        varies = orthonormalize(terms_at(data.layout.powers[0], fixed, time)).independent
        varies = varies[len(data.layout.powers[0]) :]
        layout = replace(data.layout, deterministic=[*compress(data.layout.deterministic, varies)])
        system = layout.system(fixed[varies], time)
        spec, _ = check_options(layout, system, len(time), options, data.index)

        # What the model's constructor would refuse: a constant or collinear series.
        beside_terms = stack_rows(*system.terms[:1], system.terms[-1], np.ones((1, len(time))), z)
        regular = orthonormalize(beside_terms).independent[:, -z.shape[1] :].all(axis=-1)
        if not regular.any():
            continue
        fits = estimate(Fitter(system, z[regular]), spec)
        bse = np.sqrt(diagonal(fits.cov))
        succeeded = np.isfinite(fits.params).all(-1) & (bse[:, system.regressor >= 0] >= 0).all(-1)
        if spec.method in UNWEIGHTED:
            bse = np.full_like(bse, np.nan)
        columns = np.r_[labels.get_indexer(layout.param_names), -len(system) : 0]
        both = np.stack([np.hstack([fits.params, fits.d]), np.hstack([bse, fits.d_bse])], axis=1)
        found[np.ix_(numbers[regular][succeeded], np.arange(2), columns)] = both[succeeded]
    return found


def _results(
    data: SystemData, names: list[str], method: str, windows: Windows, found: Array
) -> RollingCointResults:
    layout, ends = data.layout, windows.stops - 1
    index = pd.Index(ends) if data.index is None else data.index[ends]
    orders = found[..., -len(layout.names) :]
    failed = np.isnan(orders[:, 0, 0])
    if failed.all():
        raise ValueError("No window can be fitted: its series are collinear. Use a longer window.")
    symptoms = {
        "there is no fit, as the series are constant or collinear there": failed,
        "the error's order is not below a regressor's, so the slopes mean little": np.any(
            [
                orders[:, 0, gap.relation] >= orders[:, 0, gap.source]
                for gap in gaps(layout.regressors, np.nanmedian(orders[:, 0], axis=0))
            ],
            axis=0,
        ),
    }
    notes = [
        f"In {where.sum()} of {len(ends)} windows {symptom}; the first ends "
        f"{describe_row(data.index, ends[where.argmax()])}. Try a longer window."
        for symptom, where in symptoms.items()
        if where.any()
    ]
    warn(*notes)
    if method not in UNWEIGHTED:
        notes.append(
            "Standard errors are asymptotic, and often too small in short windows. To test a "
            "slope, fit that window and use wald_test(..., bootstrap=999)."
        )
    return RollingCointResults(
        params=pd.DataFrame(found[:, 0, : len(names)], index, names),
        bse=pd.DataFrame(found[:, 1, : len(names)], index, names),
        d=pd.DataFrame(orders[:, 0], index, layout.names),
        d_bse=pd.DataFrame(orders[:, 1], index, layout.names),
        n_failed=int(failed.sum()),
        slopes=[*compress(names, data.system().regressor >= 0)],
        order_labels=order_labels(layout, ""),
        details=[("Method", method), *windows.facts(), ("Fitted windows", str((~failed).sum()))],
        notes=notes,
    )
