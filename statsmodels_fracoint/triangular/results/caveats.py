"""Where the theory behind a fit's inference may not hold, in words."""

from collections.abc import Iterator

import numpy as np

from statsmodels_fracoint.core.inputs.options import trend_names
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.linalg import quadratic_form
from statsmodels_fracoint.core.numerics.restriction import Restriction
from statsmodels_fracoint.memory.caveats import bound_notes
from statsmodels_fracoint.triangular.engine.spec import PARAMETRIC, UNWEIGHTED
from statsmodels_fracoint.triangular.results.data_checks import order_labels
from statsmodels_fracoint.triangular.results.fitted import FittedSystem
from statsmodels_fracoint.triangular.results.gaps import (
    judge_gaps,
    persistence_notes,
    root_notes,
    unestablished_warnings,
)

# Below this for each regressor, 5% chi-square tests with estimated orders reject too often.
_RELIABLE_NOBS = 1000
# With known orders the same holds of much shorter samples.
_RELIABLE_NOBS_KNOWN = 100
# Orders less precise than this, as lags make them, do the same to longer samples.
_RELIABLE_ORDER_BSE = 0.05
# So does a spectrum from a narrower window than this.
_RELIABLE_HALF_WIDTH = 15
# Above this, the bias of the first step reaches the second through the orders and weights.
_RELIABLE_CORRELATION = 0.7
_REMEDY = "fit(cov_type='bootstrap') or wald_test(..., bootstrap=999)"


def no_inference(method: str) -> str:
    """Why a method has no standard errors, and what to do."""
    return (
        f"No standard errors: the limit distribution of method={method!r} is not normal. "
        f"Use method='mle' or 'weighted', or {_REMEDY}."
    )


def fit_warnings(fitted: FittedSystem) -> list[str]:
    """Caveats grave enough to be issued as warnings too."""
    names, unestablished = fitted.layout.names, unestablished_warnings(fitted)
    messages = bound_notes([names[i] for i in np.flatnonzero(fitted.on_bound)])
    for relation in range(fitted.layout.relations):
        gap = min((g for g in fitted.gaps if g.relation == relation), key=lambda g: g.size)
        if relation in unestablished:
            messages.append(unestablished[relation])
        if 0 < gap.size <= 0.5 and fitted.settings["method"] in PARAMETRIC:
            messages.append(
                f"The gap between the orders of {names[gap.source]} and the {names[relation]} "
                f"error is {gap.size:.2f}, but tests after GLS need more than 1/2. method='mle' "
                "and 'weighted' allow weak cointegration."
            )
    return messages + fitted.warnings


def fit_notes(fitted: FittedSystem, equations: range) -> list[str]:
    """Every caveat for a summary of the given equations."""
    return [
        *fit_warnings(fitted),
        *persistence_notes(fitted),
        *root_notes(fitted),
        *inference_notes(fitted),
        *_order_interval_notes(fitted),
        *fitted.notes,
        *fitted.drifts,
        *_order_notes(fitted),
        *_deterministic_notes(fitted, equations),
    ]


def has_chi_square(fitted: FittedSystem) -> bool:
    """Whether the theory gives this fit chi-square tests."""
    method = fitted.settings["method"]
    least = 0.5 if method in PARAMETRIC else 0.0
    return method not in UNWEIGHTED and all(gap.size > least for gap in fitted.gaps)


def mixed_rate_notes(fitted: FittedSystem, restriction: Restriction) -> list[str]:
    """A note if a row combines coefficients that converge at different rates."""
    for row in restriction.matrix:
        involved = np.flatnonzero(row)
        if any(_rates_differ(fitted, involved[0], other) for other in involved[1:]):
            return [
                "The restriction mixes coefficients with different convergence rates, which "
                "assumption 2 of Hualde and Robinson (2010) rules out: the slowest dominates."
            ]
    return []


def _rates_differ(fitted: FittedSystem, first: int, second: int) -> bool:
    system = fitted.system
    pair = [first, second]
    owners, regressors = system.owner[pair], system.regressor[pair]
    if _orders_differ(fitted, owners):
        return True
    if (regressors >= 0).all():
        return _orders_differ(fitted, regressors)
    if (regressors >= 0).any():
        return True
    # The user's own columns count as bounded, like the constant.
    powers = [
        dict(enumerate(fitted.layout.powers[i])).get(at - system.slices[i].start, 0.0)
        for at, i in zip(pair, owners, strict=True)
    ]
    return powers[0] != powers[1]


def _orders_differ(fitted: FittedSystem, pair: Array) -> bool:
    """Whether two equations lie in different blocks, or have significantly different orders."""
    blocks, d, bse = fitted.layout.blocks[pair], fitted.d[pair], np.nan_to_num(fitted.d_bse[pair])
    return bool(blocks[0] != blocks[1] or abs(d[0] - d[1]) > 1.96 * np.hypot(*bse))


def inference_notes(fitted: FittedSystem) -> list[str]:
    """Where the standard errors come from, and what this sample shows against them."""
    return _covariance_notes(fitted) + _variance_notes(fitted)


def _variance_notes(fitted: FittedSystem) -> list[str]:
    assumes_one = fitted.cov_type in ("asymptotic", "bootstrap", "likelihood")
    if not assumes_one or fitted.cov_kwds.get("wild"):
        return []
    if shift := fitted.variance_shift:
        symptom = (
            f"The shocks to {order_labels(fitted.layout)[shift.equation]} change in size by a "
            f"factor of {shift.ratio:.2g} {shift.where}"
        )
    elif fitted.burst:
        symptom = (
            f"Large shocks come in bursts, which make an estimated order up to {fitted.burst:.1f} "
            "times as uncertain"
        )
    else:
        return []
    return [
        f"{symptom}, and these tests assume one variance. Use a wild bootstrap, as in "
        "wald_test(..., bootstrap=999, wild=True)."
    ]


def _covariance_notes(fitted: FittedSystem) -> list[str]:
    if fitted.cov_type == "none":
        return [no_inference(fitted.settings["method"])]
    if fitted.cov_type == "likelihood":
        return []
    if fitted.cov_type == "bootstrap" and fitted.profiles is not None:
        return [
            "Intervals hold what the bootstrap test does not reject; a standard error is the "
            "half-width of the 95% interval over 1.96."
        ]
    if fitted.cov_type == "bootstrap":
        return [
            "P-values and intervals are symmetric bootstrap-t; a standard error is the half-width "
            "of the 95% interval over 1.96."
        ]
    if fitted.cov_type != "asymptotic":
        return [
            f"These textbook {fitted.cov_type} standard errors are not valid under fractional "
            f"cointegration. For valid tests use {_REMEDY}."
        ]
    if fitted.settings["method"] == "fmnbls":
        return [
            "The correction leaves part of the bias, so these 95% intervals often cover only 80% "
            f"to 90%, and the paper's narrower ones less. Use {_REMEDY}."
        ]
    if not (causes := list(_causes_of_doubt(fitted))):
        return []
    better = "" if fitted.settings["method"] == "mle" else "fit('mle'), "
    return [
        f"Chi-square tests are unreliable {' and '.join(causes[:2])}, and mostly reject too "
        f"often. Use {better}{_REMEDY}."
    ]


def _order_interval_notes(fitted: FittedSystem) -> list[str]:
    """A sample too short for chi-square tests is also too short to tell an order from a lag."""
    is_asymptotic = fitted.cov_type == "asymptotic" and None in fitted.settings["d"]
    if not (is_asymptotic and any(_causes_of_doubt(fitted))):
        return []
    return [
        "The intervals of the orders and gaps are far too narrow if short-run dynamics pass for "
        "memory. A plain fit('mle') allows for that."
    ]


def _causes_of_doubt(fitted: FittedSystem) -> Iterator[str]:
    """Why the limit theory may be far from this sample: first what it shows, then its length."""
    settings, nobs = fitted.settings, fitted.data.nobs
    if any(judged.label == "weak" for judged in judge_gaps(fitted)):
        yield "under weak cointegration"
    if fitted.drifts:
        yield "with orders that move with the bandwidth"
    if settings.get("d_method") == "css" and len(fitted.lags) > 1:
        yield f"with {len(fitted.lags)} lags that trade off against the orders"
    if (correlation := _endogeneity(fitted)) > _RELIABLE_CORRELATION:
        yield f"with a correlation of {correlation:.2f} between shocks to the error and regressors"
    known, widest = None not in settings["d"], max(map(len, fitted.layout.regressors))
    half_width = settings.get("spectrum_bandwidth", nobs)
    if (
        "spectrum_bandwidth" in fitted.automatic
        and half_width < _RELIABLE_HALF_WIDTH
        and fitted.lags
    ):
        yield f"with dynamics that leave the spectrum {2 * half_width + 1} ordinates"
    if nobs < widest * (_RELIABLE_NOBS_KNOWN if known else _RELIABLE_NOBS):
        regressors = f" for {widest} regressors" if widest > 1 else ""
        yield f"with {'' if known else 'orders estimated from '}{nobs} observations{regressors}"
    elif (fitted.d_bse > _RELIABLE_ORDER_BSE).any():
        yield "with orders as imprecise as these"


def _endogeneity(fitted: FittedSystem) -> float:
    """The largest multiple correlation of a relation's innovations with its regressors'."""
    cov, squares = fitted.short_run.cov, []
    for i, own in enumerate(map(list, fitted.layout.regressors[: fitted.layout.relations])):
        squares.append(quadratic_form(cov[i, own], cov[np.ix_(own, own)]) / cov[i, i])
    return float(max(squares) ** 0.5)


def _order_notes(fitted: FittedSystem) -> list[str]:
    settings = fitted.settings
    if settings.get("d_method") not in ("lw", "gph", "whittle"):
        return []
    beyond = []
    columns = fitted.layout.names, order_labels(fitted.layout), fitted.d, settings["d"]
    for name, label, d, known in zip(*columns, strict=True):
        own = settings.get("d_kwds", {}).get(name, {})
        if known is None and not own.get("taper") and d - own.get("diff", 0) > 0.75:
            beyond.append(label)
    if not beyond:
        return []
    differences = ", or difference first with d_kwds={'diff': 1}"
    remedy = "Use 'elw'" + differences * (settings["method"] != "joint_whittle")
    return [
        f"d_method={settings['d_method']!r} is biased for orders above 3/4, as that of "
        f"{', '.join(beyond)} is. {remedy}."
    ]


def _deterministic_notes(fitted: FittedSystem, equations: range) -> list[str]:
    """A power p of t is estimated at the rate n^(p + 1/2 - d): Robinson and Iacone's (107)."""
    layout, slow, lost = fitted.layout, [], []
    for i in equations:
        prefix = f"{layout.names[i]}." if len(equations) > 1 else ""
        terms = [*trend_names(layout.powers[i], layout.intercept), *layout.extra_names]
        variances = np.diag(fitted.cov)[fitted.system.slices[i]]
        lost += [prefix + t for t, v in zip(terms, variances, strict=False) if np.isnan(v)]
        powers = zip(terms, layout.powers[i], strict=False)
        slow += [prefix + term for term, power in powers if power + 0.5 <= fitted.d[i]]
    slow = [name for name in slow if name not in lost]
    notes = {
        "cannot be estimated consistently, as the error's order is too high": slow,
        "the filter and burn leave no information, so there is no standard error": lost,
    }
    return [f"{', '.join(names)}: {note}." for note, names in notes.items() if names]
