"""Xiao and Phillips' efficient detrending of a cointegrated system."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from statsmodels_fracoint.cointegration.engine.qd import DETRENDING, Detrended, QDSpec
from statsmodels_fracoint.cointegration.engine.reduced_rank import error_correction_terms
from statsmodels_fracoint.cointegration.nulls.surface import TABULATED_C_BAR
from statsmodels_fracoint.cointegration.ranks import (
    add_matrix,
    add_relations,
    by_series,
    relation_names,
)
from statsmodels_fracoint.cointegration.tested_series import (
    SPARE_OBSERVATIONS,
    design_facts,
    read_design,
    read_tested_system,
    term_names,
)
from statsmodels_fracoint.core.inputs.options import (
    check_choice,
    check_integer,
    check_real,
    check_trend,
    describe_trend,
    is_sequence,
    refuse_unused,
)
from statsmodels_fracoint.core.inputs.sample import (
    Sample,
    check_enough,
)
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.results.storage import Storable
from statsmodels_fracoint.core.results.summary import Summarized, Summary

_MAX_LAGGED_DIFFERENCES = 400
_MAX_ITERATIONS = 100


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class QDDetrendResults(Summarized, Storable):
    """A detrended system and its error-correction model, from `qd_detrend`.

    Tables are DataFrames if the input was labelled, and otherwise arrays.

    Attributes
    ----------
    detrended : ndarray or DataFrame
        The series less their fitted trends, laid out like the input.
    trend_coef : ndarray or DataFrame
        The trend coefficients, with a row for each series and a column for each term.
    alpha, beta : ndarray or DataFrame
        The loadings and the cointegrating vectors, with a row for each series and a column
        for each relation. The top block of `beta` is the identity.
    eigenvalues : ndarray
        The squared canonical correlations of the detrended data, the largest first.
    rank : int
        The number of relations.
    nobs : int
        The number of complete observations.
    names, term_names : list of str
        The names of the series and of the deterministic terms.
    details : list of (str, str)
        The sample and the settings, as the summary shows them.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> results = fc.qd_detrend(fc.datasets.load_treasury_yields(), 4)
    >>> results.detrended.shape, results.beta.shape, list(results.trend_coef)
    ((834, 5), (5, 4), ['const', 'trend'])
    """

    detrended: Any
    trend_coef: Any
    alpha: Any
    beta: Any
    eigenvalues: Array
    rank: int
    nobs: int
    names: list[str]
    term_names: list[str]
    details: list[tuple[str, str]]

    def summary(self) -> Summary:
        """The settings, the trend coefficients, beta and alpha, as tables."""
        summary = Summary("Detrended System").add_facts([*self.details, ("Rank", self.rank)])
        add_matrix(summary, "Trend coefficients", self.trend_coef, self.names, self.term_names)
        return add_relations(summary, self)


def qd_detrend(
    data: Any,
    rank: int,
    *,
    trend: Any = "ct",
    seasonal: int | bool | None = None,
    deterministic: Any = None,
    detrend: str = "qd",
    c_bar: Any = -13.5,
    k_ar_diff: int = 1,
    iterations: int = 1,
    missing: str = "trim",
) -> QDDetrendResults:
    r"""Remove the deterministic trends from a system with a known cointegrating rank.

    Parameters
    ----------
    data : array_like
        From 1 to 24 series, one in each column.
    rank : int
        The number of cointegrating relations, from zero to the number of series.
    trend : str or sequence of float
        "c", "t", "ct", "ctt", or powers of t such as [0, 1, 2, 3].
    seasonal : int or bool, optional
        Add dummies for this many seasons; True takes the number from the dates.
    deterministic : array_like, optional
        Up to 100 other nonrandom columns, such as the dummy of a known break. They add
        to the levels of the series, and are removed with the trend.
    detrend : {"qd", "ols", "cochrane_orcutt", "prais_winsten"}
        How to fit the trend in the directions with a unit root. "ols" is the paper's E1. The
        others use quasi-differences, and keep the first observation in levels ("qd", E3), drop
        it (E2) or scale it to the stationary variance (E4).
    c_bar : float or sequence of float
        The local parameter, from -n to 0: quasi-differences use the root 1 + `c_bar` / n. A
        sequence has an entry for each direction with a unit root, in decreasing order of the
        canonical correlations.
    k_ar_diff : int
        The number of lagged differences in the error-correction model.
    iterations : int
        The number of passes through steps 2 and 3, each with the beta of the pass before.
    missing : {"trim", "drop", "raise"}
        What to do about missing values: see `fracdiff`.

    Returns
    -------
    QDDetrendResults

    Notes
    -----
    Step 1 estimates :math:`\beta` by Johansen's regression with unrestricted deterministic
    terms. Step 2 fits the trend of :math:`\beta' y_t` by least squares, and that of
    :math:`\beta_\perp' y_t` after the filter :math:`1 - (1 + \bar c / n) L`. Step 3 fits

    .. math:: \Delta \breve y_t = \alpha \beta' \breve y_{t-1}
              + \sum_{i=1}^{k} \Phi_i \Delta \breve y_{t-i} + \varepsilon_t

    to the detrended series. Here :math:`\beta_\perp` is orthogonal to :math:`\beta` in the metric
    of the innovations' covariance, so that the outcome does not depend on the series' units.

    References
    ----------
    Xiao, Z. and Phillips, P. C. B. (1999). Efficient detrending in cointegrating regression.
    Econometric Theory 15, 519-548. Sections 4 and 5.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> yields = fc.datasets.load_treasury_yields()[["gs10", "gs5"]]
    >>> fc.qd_detrend(yields, 1).beta["ec1"].round(2).to_dict()
    {'gs10': 1.0, 'gs5': -0.99}
    """
    sample, spec, rank = read_qd_problem(
        data,
        rank,
        trend=trend,
        seasonal=seasonal,
        deterministic=deterministic,
        detrend=detrend,
        c_bar=c_bar,
        k_ar_diff=k_ar_diff,
        iterations=iterations,
        missing=missing,
    )
    fitted = fit_detrended(sample, spec, rank)
    return QDDetrendResults(
        eigenvalues=fitted.fit.odds / (1 + fitted.fit.odds),
        term_names=term_names(sample, spec.powers),
        details=detrending_facts(sample, spec, rank),
        **estimate_fields(sample, spec, fitted, rank),
    )


def read_qd_problem(
    data: Any,
    rank: Any,
    *,
    trend: Any,
    seasonal: Any,
    deterministic: Any,
    detrend: Any,
    c_bar: Any,
    k_ar_diff: Any,
    iterations: Any,
    missing: str,
) -> tuple[Sample, QDSpec, int]:
    """Check a call of `qd_detrend`, or with `rank` zero one of `qd_rank_test`."""
    if isinstance(trend, str):
        check_choice("trend", trend, ("c", "t", "ct", "ctt"))
    powers = check_trend("trend", trend)
    if not powers:
        raise ValueError('trend must have a term to remove, as "c" does; got none.')
    check_choice("detrend", detrend, DETRENDING)
    sample = read_tested_system(data, powers, missing, deterministic, seasonal)
    columns, design = sample["data"], read_design(sample)
    size, why = len(columns.labels), f"with {len(columns.labels)} series"
    rank = check_integer("rank", rank, 0, size, why)
    lags = check_integer("k_ar_diff", k_ar_diff, 0, _MAX_LAGGED_DIFFERENCES // size, why)
    needed = size * (lags + 2) + lags + SPARE_OBSERVATIONS
    purpose = f"{size} series and k_ar_diff={lags}"
    check_enough(sample.nobs, needed, purpose)
    if design.count or len(powers) > 2:
        terms = error_correction_terms(design.terms(powers, sample.nobs), lags)
        check_enough(sample.nobs, needed + len(terms) - 2, f"{purpose} with these terms")
    iterations = check_integer("iterations", iterations, 1, _MAX_ITERATIONS)
    if detrend == "ols":
        refuse_unused(
            'with detrend="ols"',
            c_bar=True if is_sequence(c_bar) or c_bar != TABULATED_C_BAR else None,
            iterations=True if iterations > 1 else None,
        )
    local = _check_c_bar(c_bar, size - rank, sample.nobs)
    if detrend in ("cochrane_orcutt", "prais_winsten") and 0 in powers and _any_zero(local):
        raise ValueError(
            f"With c_bar at zero, detrend={detrend!r} differences the constant away and cannot "
            'estimate it. Use a negative c_bar, or detrend="qd".'
        )
    return sample, QDSpec(powers, detrend, (0.0,) * rank + local, lags, iterations, design), rank


def _check_c_bar(value: Any, directions: int, nobs: int) -> tuple[float, ...]:
    """A local parameter for each direction, whose root 1 + c_bar / n lies from 0 to 1."""
    if not is_sequence(value):
        return (check_real("c_bar", value, -nobs, 0),) * directions
    local = tuple(check_real("Each of c_bar", entry, -nobs, 0) for entry in value)
    if len(local) != directions:
        raise ValueError(
            f"c_bar must be one number, or one for each of the {directions} directions that may "
            f"have a unit root; got {len(local)}."
        )
    return local


def _any_zero(local: tuple[float, ...]) -> bool:
    return max(local, default=-1.0) > -1e-3


def fit_detrended(sample: Sample, spec: QDSpec, rank: int) -> Detrended:
    """The three steps, refusing a system that has no innovation in some direction."""
    fitted = spec.detrend(sample["data"].values, rank)
    if np.isnan(fitted.fit.odds).any():
        raise ValueError(
            f"Some combination of {', '.join(sample['data'].names)} is an exact function of their "
            "lags and the trend, as when one series is another delayed. Remove that series."
        )
    return fitted


def estimate_fields(sample: Sample, spec: QDSpec, fitted: Detrended, rank: int) -> dict[str, Any]:
    """The fields that both results share, labelled like the input."""
    columns = sample["data"]
    alpha, beta = fitted.fit.relations(rank)
    one = 0 if columns.single else slice(None)
    return {
        "detrended": sample.label(fitted.series[one], columns.labels[one]),
        "trend_coef": by_series(sample, fitted.coefficients, term_names(sample, spec.powers)),
        "alpha": by_series(sample, alpha, relation_names(rank)),
        "beta": by_series(sample, beta, relation_names(rank)),
        "rank": rank,
        "nobs": sample.nobs,
        "names": columns.names,
    }


def detrending_facts(sample: Sample, spec: QDSpec, rank: int) -> list[tuple[str, str]]:
    """The sample's and the settings' lines in a summary."""
    facts = [("Trend", describe_trend(spec.powers)), ("Detrending", DETRENDING[spec.method])]
    local = spec.c_bar[rank:]
    if local and spec.method != "ols":
        shown = local[:1] if len(set(local)) == 1 else local
        facts.append(("c-bar", ", ".join(f"{value:g}" for value in shown)))
    if spec.iterations > 1:
        facts.append(("Iterations", str(spec.iterations)))
    return [*sample.facts(), *design_facts(sample), *facts, ("Lagged differences", str(spec.lags))]
