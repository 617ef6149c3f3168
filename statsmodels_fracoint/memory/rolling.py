"""Orders of integration over moving or expanding windows."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from statsmodels_fracoint.core.exceptions import warn
from statsmodels_fracoint.core.inputs.columns import Columns
from statsmodels_fracoint.core.inputs.dates import describe_row
from statsmodels_fracoint.core.inputs.options import (
    check_flag,
    check_known,
    check_n_jobs,
    check_trend,
    describe_trend,
)
from statsmodels_fracoint.core.inputs.sample import Sample, check_count, read_spans
from statsmodels_fracoint.core.inputs.windows import Windows, check_windows
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.simulation.runner import run_parts
from statsmodels_fracoint.memory.caveats import beyond_range, formula_notes
from statsmodels_fracoint.memory.engine.rolling import FIELDS, Roller
from statsmodels_fracoint.memory.options import (
    METHOD_OPTIONS,
    MIN_MEMORY_NOBS,
    SINGLE_SERIES_METHODS,
    check_memory_options,
    read_bandwidth,
)
from statsmodels_fracoint.memory.results import setting_facts
from statsmodels_fracoint.memory.rolling_results import RollingMemoryResults
from statsmodels_fracoint.memory.series import (
    blamed_on,
    check_period,
    check_random_part,
    join_spans,
    read_memory_terms,
)

_MAX_SERIES = 10_000
_MAX_ESTIMATES = 10**7
_FEWEST_WINDOWS_A_TASK = 16
_SYMPTOMS = {
    "failed": (
        "there is no estimate, as the series has no random part there",
        "Use a longer window.",
    ),
    "flat": ("the series hardly varies", "Its order means little there; use a longer window."),
    "peak": (
        "a seasonal peak distorts the order",
        "Remove it with seasonal=, or narrow the bandwidth.",
    ),
    "season": (
        "the season of the dates moves the order by over two standard errors",
        "Remove it with seasonal=True.",
    ),
    "row": (
        "one observation drives the order",
        "estimate_memory on such a window names it; a transform such as the log may tame it.",
    ),
    "shifts": (
        "level shifts outweigh the rest of the series, as a unit root would",
        'Its order means little there. Compare method="elw".',
    ),
    "bound": (
        "the order sits on a search bound",
        "Its standard error does not apply there. Reconsider bounds, diff or the trend.",
    ),
}


def rolling_memory(
    x: Any,
    window: int,
    method: str = "elw",
    *,
    step: int = 1,
    expanding: bool = False,
    bandwidth: int | str | None = None,
    trend: Any = "c",
    seasonal: float | None = None,
    deterministic: Any = None,
    missing: str = "trim",
    n_jobs: int | None = None,
    progress: bool = True,
    **options: Any,
) -> RollingMemoryResults:
    r"""Estimate the order of integration in each of a series of windows.

    Parameters
    ----------
    x : array_like
        One series, or a table with a series in each column. Each is rolled over its own span.
    window : int
        The number of rows in a window, or in the first if they expand.
    method : str
        Any method of `estimate_memory` but "mlw".
    step : int
        The number of rows from the end of one window to that of the next.
    expanding : bool
        Whether every window starts at the first row.
    bandwidth, trend, seasonal, deterministic, missing
        As in `estimate_memory`. A default bandwidth follows the length of each window.
    n_jobs : int, optional
        The number of joblib workers.
    progress : bool
        Whether a long run shows a progress bar.
    **options
        The other options of `estimate_memory`, such as `diff` and `taper`.

    Returns
    -------
    RollingMemoryResults

    Notes
    -----
    The estimate at row t is what `estimate_memory` gives for :math:`x_{t-w+1}, \dots, x_t`, so
    it uses no later value. Windows overlap, and so do their errors: a path that wanders within
    its band is no evidence that d has changed.

    References
    ----------
    Shimotsu, K. and Phillips, P. C. B. (2005). Exact local Whittle estimation of fractional
    integration. Annals of Statistics 33, 1890-1933.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> rolled = fc.rolling_memory(fc.datasets.load_treasury_yields()["gs10"], 240, step=12)
    >>> len(rolled.d), str(rolled.d.index[0].date())
    (50, '1973-03-01')
    """
    check_known("rolling_memory", options, ("diff", "bounds", *METHOD_OPTIONS))
    columns, spans = read_spans(missing, x=x, deterministic=deterministic)
    check_count(columns, "x", highest=_MAX_SERIES)
    powers, names = check_trend("trend", trend), columns.names
    parts, notes = [], []
    for positions, sample in spans:
        with blamed_on(names[positions[0]] if len(spans) > 1 else None):
            terms, facts = read_memory_terms(sample, powers, seasonal, len(spans) > 1)
            shortest = max(MIN_MEMORY_NOBS, len(terms) + len(powers) + 4)
            windows = check_windows(
                sample.nobs, window, step, expanding, shortest=shortest, series=len(names)
            )
            lengths = np.unique(windows.stops - windows.starts).tolist()
            check_period(seasonal, replace(sample, nobs=lengths[0]))
            estimates = _count_estimates(windows, len(names))
            number, rule = read_bandwidth(bandwidth, method, lengths[-1], estimates=estimates)
            specs = {
                length: check_memory_options(
                    length, method, number, methods=SINGLE_SERIES_METHODS, **options
                )
                for length in lengths
            }
        spec = specs[lengths[0]]
        notes += check_random_part(sample, terms, powers, spec.diff)
        values, dummies = sample["x"].values, terms[len(powers) :]
        roller = Roller(values, sample.time, powers, dummies, specs, rule, sample.seasonal_period)
        found = _roll(roller, windows, sample, n_jobs, progress)
        parts.append((positions, sample.rows[windows.stops - 1], found))

    ends = np.unique(np.concatenate([rows for _, rows, _ in parts]))
    labelled = {
        name: join_spans(columns, [(positions, rows, found[k]) for positions, rows, found in parts])
        for k, name in enumerate(FIELDS)
    }
    fields = {name: np.asarray(values).reshape(len(ends), -1) for name, values in labelled.items()}
    present = np.isfinite(fields["bandwidth"])
    failed, used = present & np.isnan(fields["d"]), np.unique(fields["bandwidth"][present])
    fields |= {"failed": failed, "high": fields["d"] > spec.highest_order}
    notes += _symptom_notes(_SYMPTOMS, fields, ends, columns)
    warn(*notes)
    symptom, remedy = beyond_range(spec)
    notes += _symptom_notes({"high": (f"the order {symptom}", remedy)}, fields, ends, columns)
    return RollingMemoryResults(
        d=labelled["d"],
        bse=labelled["bse"],
        bandwidth=labelled["bandwidth"],
        ends=ends,
        n_failed=int(failed.sum()),
        names=names,
        details=[
            ("Method", SINGLE_SERIES_METHODS[method]),
            ("Trend", describe_trend(powers)),
            *facts,
            *windows.facts(),
            *setting_facts(list(specs.values()), used.astype(int).tolist(), rule),
            ("Failed windows", str(failed.sum())),
        ],
        notes=notes + formula_notes(spec),
    )


def _roll(roller: Roller, windows: Windows, sample: Sample, n_jobs: Any, progress: Any) -> Array:
    """The `FIELDS` of every window of every series, (fields, series, windows)."""
    given = sample.arguments.get("deterministic")
    batches = windows.batches(len(roller.x), sample.time, given.values if given else None)
    numbers = [own for own, _ in batches]
    order, sizes = np.concatenate(numbers), [len(own) for own in numbers]
    batch = np.repeat(np.arange(len(numbers)), sizes)
    found = run_parts(
        partial(roller.run, windows.starts[order], windows.stops[order], batch),
        len(windows),
        size=max(*sizes, _FEWEST_WINDOWS_A_TASK),
        n_jobs=check_n_jobs(n_jobs),
        progress=check_flag("progress", progress),
        label="Rolling",
        unit="windows",
    )
    return found[order.argsort()].T


def _count_estimates(windows: Windows, series: int) -> int:
    if (count := len(windows) * series) > _MAX_ESTIMATES:
        raise ValueError(
            f"The series have {count:,} windows together, and the limit is {_MAX_ESTIMATES:,}. "
            "Raise step."
        )
    return count


def _symptom_notes(
    symptoms: dict[str, tuple[str, str]], fields: dict[str, Array], ends: Array, columns: Columns
) -> list[str]:
    """A sentence on each of the `symptoms` that any window shows in `fields`, (windows, series)."""
    notes, total = [], np.isfinite(fields["bandwidth"]).sum()
    for kind, (symptom, remedy) in symptoms.items():
        rows, series = (fields[kind] > 0).nonzero()
        if len(rows):
            notes.append(
                f"In {len(rows)} of {total} windows {symptom}; the first is that of "
                f"{columns.names[series[0]]} which ends "
                f"{describe_row(columns.index, ends[rows[0]])}. {remedy}"
            )
    return notes
