"""Study the estimators and tests by simulation."""

import inspect
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from statsmodels_fracoint.core.exceptions import warn
from statsmodels_fracoint.core.inputs.options import (
    check_draws,
    check_known,
    check_level,
    check_simulation,
    check_trend,
    is_sequence,
    refuse_unused,
)
from statsmodels_fracoint.core.inputs.restrictions import independent_rows, read_restriction
from statsmodels_fracoint.core.inputs.sample import check_enough
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.restriction import Restriction
from statsmodels_fracoint.core.simulation.runner import run_draws
from statsmodels_fracoint.studies.engine.monte_carlo import Arm, Study
from statsmodels_fracoint.triangular.engine.sampling.generate import Design
from statsmodels_fracoint.triangular.engine.system import System
from statsmodels_fracoint.triangular.inputs.cov_options import (
    check_bootstrap_options,
    check_cov_options,
    too_few_draws,
)
from statsmodels_fracoint.triangular.inputs.fit_options import FIT_OPTIONS
from statsmodels_fracoint.triangular.inputs.layout import Layout, regressors_from_ranks
from statsmodels_fracoint.triangular.inputs.likelihood_options import (
    LIKELIHOOD_OPTIONS,
    check_options,
)
from statsmodels_fracoint.triangular.simulate import check_design

_OPTIONS = (
    *FIT_OPTIONS,
    *LIKELIHOOD_OPTIONS,
    "ranks",
    "trend",
    "exog_trend",
    "cov_type",
    "cov_kwds",
    "bootstrap",
    "wild",
)
_COLUMNS = (
    "method parameter true bias bias_se sd sd_se median_error median_error_se iqr "
    "size size_se coverage coverage_se failed"
)


def monte_carlo(
    design: Mapping[str, Any],
    methods: Any = "weighted",
    *,
    draws: int = 1000,
    r_matrix: Any = None,
    alpha: float = 0.05,
    rng: Any = None,
    n_jobs: int | None = None,
    progress: bool = True,
    **options: Any,
) -> pd.DataFrame:
    r"""Simulate a system, fit it by several methods, and summarise their errors and tests.

    Parameters
    ----------
    design : dict
        The arguments of `simulate_system`: `nobs`, `d`, `upsilon`, and any of `short_run`,
        `trend`, `trend_coef`, `df` and `garch`. `upsilon` is upper triangular with a unit
        diagonal. The series are called y1, y2, ...
    methods : str, list of str or dict
        The methods, or a dict from labels to dicts of options, among them `method`.
    draws : int
        The number of samples, which all methods share.
    r_matrix : restriction, optional
        The hypothesis of the Wald test, such as ``"y1.y2 = 1"``; by default that all slopes have
        their true values. With a false one, ``size`` is the power.
    alpha : float
        The level of the tests; intervals have level 1 - `alpha`.
    rng : int or Generator, optional
        By default a fixed seed. The draws do not depend on `n_jobs`.
    n_jobs : int, optional
        The number of joblib workers; -1 is one for each core.
    progress : bool
        Whether long work shows a progress bar.
    **options
        Options for every method: `ranks`, `trend` and `exog_trend` of `MultiCointSystem`; those
        of its ``fit``; and `bootstrap` and `wild` of ``wald_test``. Without `ranks`, the nonzero
        entries of `upsilon` say which regressors each equation has. With it, the true values are
        those of the design rewritten in the equations that are fitted.

    Returns
    -------
    DataFrame
        A row for each ``method`` and ``parameter``: the coefficients, the estimated orders
        ``d(y1)``, ..., and the ``Wald`` test. The columns are ``true``, ``bias``, ``sd``,
        ``median_error``, ``iqr``, ``size`` and ``coverage``, Monte Carlo standard errors ending in
        ``_se``, and the count of ``failed`` draws. Size is NaN where a method has no test.

    Notes
    -----
    A rate p from N draws has the standard error :math:`\sqrt{p (1 - p) / N}`. A bootstrap test
    with B draws has an exact level wherever `alpha` (B + 1) is a whole number, so 19 draws
    suffice to study its size at 5%, though they cost it some power. By default "mle" calibrates
    a short sample by 199 draws; ``cov_type="asymptotic"`` is far faster if only its errors matter.

    References
    ----------
    Robinson, P. M. and Iacone, F. (2005). Cointegration in fractional systems with deterministic
    trends. Journal of Econometrics 129, 263-298. Section 5.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> design = {"nobs": 128, "d": [0.2, 1.2], "upsilon": [[1, -2], [0, 1]]}
    >>> table = fc.monte_carlo(design, ["ols", "weighted"], draws=200)
    >>> table.query("parameter == 'y1.y2'")[["method", "true", "failed"]].values.tolist()
    [['ols', 2.0, 0], ['weighted', 2.0, 0]]
    """
    draws, alpha = check_draws("draws", draws, 2), check_level("alpha", alpha)
    study, outcomes = _read_study(design, methods, r_matrix, options)
    warn(*too_few_draws(_fewest_draws(study), alpha))
    drawn = run_draws(
        study.run,
        draws,
        floats_per_draw=study.design.nobs * len(study.design.d),
        label="Monte Carlo",
        **check_simulation(rng, n_jobs, progress),
    )
    rows = [
        {"method": method, "parameter": name, "true": true}
        | (_accuracy(errors) if np.isfinite(true) else {})
        | _rejections(pvalues, alpha)
        | {"failed": int(np.isnan(errors if np.isnan(pvalues).all() else errors + pvalues).sum())}
        for (method, name, true), (errors, pvalues) in zip(outcomes, drawn.T, strict=True)
        if name
    ]
    return pd.DataFrame(rows, columns=_COLUMNS.split())


def _fewest_draws(study: Study) -> int:
    """The size of the smallest bootstrap that gives p-values; zero if there is none."""
    counts = [arm.test_draws for arm in study.arms]
    counts += [arm.cov_draws for arm in study.arms if arm.cov_type == "bootstrap"]
    return min(filter(None, counts), default=0)


def _accuracy(errors: Array) -> dict[str, float]:
    errors = errors[np.isfinite(errors)]
    if len(errors) < 2:
        return {}
    root, sd = len(errors) ** 0.5, errors.std(ddof=1)
    # The sample median's rank has a standard deviation of half the root of the count.
    quantiles = np.quantile(errors, [0.25, 0.5 - 0.5 / root, 0.5, 0.5 + 0.5 / root, 0.75])
    return {
        "bias": errors.mean(),
        "bias_se": sd / root,
        "sd": sd,
        "sd_se": ((errors - errors.mean()) ** 2).std() / (2 * sd * root),
        "median_error": quantiles[2],
        "median_error_se": (quantiles[3] - quantiles[1]) / 2,
        "iqr": quantiles[4] - quantiles[0],
    }


def _rejections(pvalues: Array, alpha: float) -> dict[str, float]:
    pvalues = pvalues[np.isfinite(pvalues)]
    if not len(pvalues):
        return {}
    size = float(np.mean(pvalues <= alpha))
    error = (size * (1 - size) / len(pvalues)) ** 0.5
    return {"size": size, "size_se": error, "coverage": 1 - size, "coverage_se": error}


def _read_study(
    arguments: Any, methods: Any, r_matrix: Any, shared: dict[str, Any]
) -> tuple[Study, list[tuple[Any, str, float]]]:
    """The study, and each outcome's method, name and true value. A fixed order has no name."""
    design = _read_design(arguments)
    if "method" in shared and not isinstance(methods, Mapping):
        raise ValueError(
            f"A study takes methods=, as in methods={shared['method']!r}, not method=."
        )
    arms, outcomes = [], []
    systems: dict[str, System] = {}
    for label, own in _by_label(methods).items():
        options = {"method": "weighted", **shared, **own}
        check_known(f"The options of {label!r}", options, _OPTIONS)
        layout = _layout(design, options)
        # Methods that share a system share their first steps.
        system = systems.setdefault(repr(layout), layout.system(np.empty((0, design.nobs))))
        check_enough(design.nobs, 2 * (len(system) + max(map(len, layout.powers))))
        for_fit = {key: options.get(key) for key in (*FIT_OPTIONS, *LIKELIHOOD_OPTIONS)}
        plan, _ = check_options(layout, system, design.nobs, for_fit)
        params, d = _true_values(design, layout)
        slopes = np.eye(len(params))[system.regressor >= 0]
        hypothesis = Restriction(slopes, slopes @ params)
        if r_matrix is not None:
            read = read_restriction(r_matrix, layout.param_names)
            hypothesis = independent_rows(read, np.ones(len(params)))
        if plan.constraint is not None and r_matrix is None:
            raise ValueError("With constraints, give the hypothesis to test as r_matrix.")
        arms.append(Arm(system, plan, params, d, hypothesis, *_draws(options, design.nobs)))
        free = np.isnan(plan.orders.known)
        orders = [
            f"d({name})" * bool(is_free) for name, is_free in zip(layout.names, free, strict=True)
        ]
        names, truths = [*layout.param_names, *orders, "Wald"], [*params, *d, np.nan]
        outcomes += [(label, name, float(true)) for name, true in zip(names, truths, strict=True)]
    return Study(design, arms), outcomes


def _read_design(arguments: Any) -> Design:
    if not isinstance(arguments, Mapping) or not {"nobs", "d"} <= set(arguments):
        raise ValueError("design must be a dict of simulate_system's arguments, with nobs and d.")
    check_known("design", arguments, inspect.signature(check_design).parameters)
    design = check_design(**arguments)
    if not np.array_equal(np.tril(design.upsilon), np.eye(len(design.d))):
        raise ValueError(
            "The design's upsilon must be upper triangular, with ones on its diagonal."
        )
    return design


def _by_label(methods: Any) -> Mapping[Any, Mapping[str, Any]]:
    if not isinstance(methods, Mapping):
        listed = methods if is_sequence(methods) else [methods]
        methods = {str(method): {"method": method} for method in listed}
    if not methods or not all(isinstance(options, Mapping) for options in methods.values()):
        raise ValueError("methods must list some methods, or map labels to dicts of options.")
    return methods


def _layout(design: Design, options: Mapping[str, Any]) -> Layout:
    size = len(design.d)
    if options.get("ranks") is not None:
        regressors = regressors_from_ranks(options["ranks"], size)
    else:
        regressors = [tuple(np.flatnonzero(row).tolist()) for row in np.triu(design.upsilon, 1)]
    is_relation = list(map(bool, regressors))
    if not is_relation[0] or is_relation != sorted(is_relation, reverse=True):
        raise ValueError("The relations must be the first rows of upsilon; or else pass ranks=.")
    trend = check_trend("trend", options.get("trend", "c"))
    common = check_trend("exog_trend", options.get("exog_trend", "ct"))
    powers = [trend if own else common for own in regressors]
    return Layout([f"y{i + 1}" for i in range(size)], regressors, powers, "const", [], [])


def _true_values(design: Design, layout: Layout) -> tuple[Array, Array]:
    """The parameters and orders of the design, written as the equations of the `layout`.

    A series that ``ranks`` leaves out of an equation is replaced there by its own equation.
    """
    params, d = list[float](), design.d.copy()
    for i, (powers, regressors) in enumerate(zip(layout.powers, layout.regressors, strict=True)):
        row, trend = design.upsilon[i], design.trend_coef[i]
        for j in range(i + 1, len(d)):
            if j not in regressors and (weight := row[j]):
                row, trend = row - weight * design.upsilon[j], trend - weight * design.trend_coef[j]
                d[i] = max(d[i], design.d[j])
        in_design = dict(zip(design.powers, trend, strict=True))
        params += [*(in_design.get(power, 0.0) for power in powers), *-row[list(regressors)]]
    return np.array(params) + 0.0, d


def _draws(options: Mapping[str, Any], nobs: int) -> tuple[str, int, int, bool]:
    """The covariance type, its draws and the bootstrap test's, and whether they are wild."""
    cov_type, keywords = check_cov_options(
        options["method"], options.get("cov_type"), options.get("cov_kwds"), nobs
    )
    if cov_type in ("nonrobust", "HAC"):
        raise ValueError(f"monte_carlo studies valid tests only, not cov_type={cov_type!r}.")
    if options.get("bootstrap") is None:
        refuse_unused("without bootstrap=", wild=options.get("wild"))
        return cov_type, keywords.get("draws", 0), 0, keywords.get("wild", False)
    test = check_bootstrap_options(
        "bootstrap", options["bootstrap"], options.get("wild", keywords.get("wild", False))
    )
    if (options.get("cov_kwds") or {}).get("wild", test["wild"]) != test["wild"]:
        raise ValueError("wild must be the same in cov_kwds and for the bootstrap test.")
    return cov_type, keywords.get("draws", 0), test["draws"], test["wild"]
