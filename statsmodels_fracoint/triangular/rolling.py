"""Fit a triangular model in moving or expanding windows, many at a time."""

from dataclasses import replace
from functools import partial
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from statsmodels_fracoint.core.exceptions import warn
from statsmodels_fracoint.core.inputs.dates import describe_row
from statsmodels_fracoint.core.inputs.options import check_flag, check_n_jobs
from statsmodels_fracoint.core.inputs.suspects import series_caveats
from statsmodels_fracoint.core.inputs.windows import Windows, check_windows
from statsmodels_fracoint.core.numerics.arrays import Array, diagonal, stack_rows
from statsmodels_fracoint.core.numerics.linalg import orthonormalize
from statsmodels_fracoint.core.simulation.runner import run_parts
from statsmodels_fracoint.memory.options import MIN_MEMORY_NOBS
from statsmodels_fracoint.triangular.engine.fit import Fitter
from statsmodels_fracoint.triangular.engine.gaps import gaps
from statsmodels_fracoint.triangular.engine.methods import estimate
from statsmodels_fracoint.triangular.engine.spec import UNWEIGHTED
from statsmodels_fracoint.triangular.inputs.layout import Layout
from statsmodels_fracoint.triangular.inputs.likelihood_options import (
    check_options,
    read_constraints,
)
from statsmodels_fracoint.triangular.inputs.system_data import SystemData
from statsmodels_fracoint.triangular.results.data_checks import order_labels
from statsmodels_fracoint.triangular.results.rolling import RollingCointResults

_FLOATS_A_TASK = 2**19


def fit_windows(
    data: SystemData,
    names: list[str],
    options: dict[str, Any],
    window: Any,
    step: Any,
    expanding: Any,
    n_jobs: Any,
    progress: Any,
) -> RollingCointResults:
    """The results of ``fit_rolling``, for the first parameters, which have these `names`."""
    data.require_values()
    layout, series = data.layout, len(data.series)
    terms = max(map(len, layout.powers)) + len(layout.extra_names)
    shortest = max(2 * (len(layout.names) + terms), MIN_MEMORY_NOBS)
    windows = check_windows(data.nobs, window, step, expanding, shortest=shortest, series=series)
    longest = int((windows.stops - windows.starts).max())
    found = run_parts(
        partial(_fit_some, data, options, windows),
        len(windows),
        size=max(1, _FLOATS_A_TASK // (series * longest)),
        n_jobs=check_n_jobs(n_jobs),
        progress=check_flag("progress", progress),
        label="Rolling",
        unit="windows",
    )
    return _results(data, names, options["method"], windows, found)


def _fit_some(data: SystemData, options: dict[str, Any], windows: Windows, part: slice) -> Array:
    """For some windows, all parameters and then the orders, with their errors: (w, 2, k + r)."""
    windows = replace(windows, starts=windows.starts[part], stops=windows.stops[part])
    labels = pd.Index(data.layout.param_names)
    found = np.full((len(windows), 2, len(labels) + len(data.layout.names)), np.nan)
    for numbers, rows in windows.batches(len(data.series), data.time, data.deterministic):
        time = data.time[rows[0]] - data.time[rows[0, 0]] + 1
        fixed, z = data.deterministic[:, rows[0]], np.moveaxis(data.series[:, rows], 0, 1)
        terms = data.layout.system(fixed, time).terms[0]
        varies = orthonormalize(terms).independent[len(terms) - len(fixed) :]
        layout = replace(data.layout, deterministic=[*compress(data.layout.deterministic, varies)])
        system = layout.system(fixed[varies], time)
        present = labels.get_indexer(layout.param_names)
        own = options | {"constraints": _constraints_on(present, data.layout, options)}
        spec, _ = check_options(layout, system, len(time), own, data.index)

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
        columns = np.r_[present, -len(system) : 0]
        both = np.stack([np.hstack([fits.params, fits.d]), np.hstack([bse, fits.d_bse])], axis=1)
        found[np.ix_(numbers[regular][succeeded], np.arange(2), columns)] = both[succeeded]
    return found


def _constraints_on(present: Array, layout: Layout, options: dict[str, Any]) -> Any:
    """The constraints on the parameters `present` in a window, less any on a dummy that is not."""
    if options["constraints"] is None:
        return None
    matrix, values = read_constraints(layout, options["constraints"])
    kept = ~np.delete(matrix, present, axis=1).any(axis=1)
    return (matrix[np.ix_(kept, present)], values[kept]) if kept.any() else None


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
    notes = series_caveats(data.series[: len(layout.names)], layout.names)
    notes += [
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
