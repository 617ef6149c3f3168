"""What a sample shows against an FCVAR's estimates. Each function gives a list of sentences."""

import numpy as np
from scipy import linalg, special

from statsmodels_fracoint.cointegration.reversion import lower_order_notes
from statsmodels_fracoint.cointegration.seasons import pattern_warnings
from statsmodels_fracoint.cointegration.spikes import spike_warnings
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.diagnostics import portmanteau
from statsmodels_fracoint.core.numerics.linalg import orthonormalize, quadratic_form
from statsmodels_fracoint.core.simulation.null import ChiSquare
from statsmodels_fracoint.fcvar import rank_null
from statsmodels_fracoint.fcvar.engine.likelihood import Level
from statsmodels_fracoint.fcvar.engine.search import alias_margin
from statsmodels_fracoint.fcvar.engine.whiteness import lm_statistic
from statsmodels_fracoint.fcvar.estimation import Estimation
from statsmodels_fracoint.memory.caveats import listed

# Half the 5% point of a chi-square with two degrees of freedom.
_RIVAL_MARGIN = 3.0
_WHITENESS_LAGS = 12
_LITTLE_EVIDENCE = 0.1
# Over the whole sample.
_NOTABLE_GROWTH = 1.1
_WEAK, _STRONG = 1.645, 3.0


def of_fit(fit: Estimation, cov: Array, names: list[str]) -> list[str]:
    """The caveats to warn of, on a fit whose parameters have the covariance `cov`."""
    notes = [
        *left_in(fit),
        *far_start(fit),
        *on_bound(fit),
        *(spare_lag(fit) or rival_peaks(fit)),
    ]
    notes += explosive(fit) + (weak_rank(fit) or displaced_start(fit) + weak_normalization(fit))
    lacking = [
        name for name, variance in zip(names, np.diag(cov), strict=True) if np.isnan(variance)
    ]
    lacking = [name for name in lacking if name not in bounded_orders(fit)]
    if lost := fit.spec.count - fit.count:
        notes.append(
            f"At these whole orders the initial values leave {lost} of the level's "
            f"{fit.shape.series} dimensions unidentified, so mu is arbitrary in those. The other "
            'estimates stand. constant="restricted" or burn=0 avoids this.'
        )
    elif lacking:
        shown = listed(lacking, 3)
        notes.append(
            f"The likelihood is flat in {shown}, so there are no standard errors for them. Use "
            "fewer lags or terms, a lower rank, or fixed orders."
        )
    return notes


def of_ranks(fits: list[Estimation], rank: int) -> list[str]:
    """The caveats on the fits, at ranks 0 to p, that led to the choice of `rank`."""
    used = sorted({*range(rank + 1), len(fits) - 1})
    notes = []
    if bounded := [str(r) for r in used if bounded_orders(fits[r])]:
        notes.append(
            f"At rank {', '.join(bounded)} an order is on a bound, where the limit does not "
            "apply. Change the bounds or the lags, or pass bootstrap=999."
        )
    if rivalled := [str(r) for r in used if rival_peaks(fits[r])]:
        notes.append(
            f"At rank {', '.join(rivalled)} the likelihood has rival peaks, a sign of spare lags, "
            "with which the orders are not identified. See fcvar_select_order."
        )
    return notes


def correlated_residuals(fit: Estimation) -> list[str]:
    """Residuals that are far from white, through serial correlation or a changing variance."""
    lags, size = min(_WHITENESS_LAGS, fit.spec.nobs // 4), fit.shape.series
    if ChiSquare(size**2 * lags).pvalue(float(portmanteau(fit.residuals, lags))).value > 1e-3:
        return []
    failure = f"The residuals fail a portmanteau test at {lags} lags (p < 0.001)"
    robust = max(float(lm_statistic(series, lags)) for series in fit.residuals)
    if size * ChiSquare(lags).pvalue(robust).value < 0.01:
        remedy = "Try more lags" + ", or seasonal=" * (not fit.data.seasonal)
        return [f"{failure}, so tests and intervals do not hold. {remedy}."]
    return [
        f"{failure}, but pass those that allow for a changing variance. Asymptotic tests may then "
        "reject too often: pass bootstrap=999, or try more lags."
    ]


def left_in(fit: Estimation) -> list[str]:
    """A brief excursion or a seasonal pattern that distorts the likelihood."""
    data = fit.data.series, fit.data.terms, fit.data.time, fit.data.index
    return spike_warnings(*data) + pattern_warnings(*data)


def lower_orders(fit: Estimation) -> list[str]:
    """A series that lacks the common order makes a relation by itself."""
    data = fit.data
    terms = np.vstack([np.ones(len(data.time)), data.time, data.terms])
    return lower_order_notes(data.series, data.names, terms[orthonormalize(terms).independent])


def far_start(fit: Estimation) -> list[str]:
    """Without a level the series must start from zero, or have initial values."""
    if fit.shape.level:
        return []
    # A large level shows at once, or is partly absorbed by the lags and shows in the data alone.
    start = np.abs(fit.x[:, 0]).max() * (not fit.spec.burn)
    if max(_first_residual(fit), start**2) < special.chdtri(fit.shape.series, 1e-9):
        return []
    return [
        "The series start far from zero, where a model without a level takes them to have been, "
        'so the first residuals are huge and distort the fit. Use constant="level", or raise burn.'
    ]


def displaced_start(fit: Estimation) -> list[str]:
    """A level is both where the series start and an equilibrium, which the data may deny."""
    rank = fit.shape.rank
    if not (fit.shape.level and rank):
        return []
    own, freed = (np.log1p(fit.canonical(flag).ratios[:rank]).sum() for flag in (False, True))
    # The level either stays near the first row, or leaves it with a large residual.
    strain = fit.spec.nobs * (freed - own) + _first_residual(fit) * (not fit.spec.burn)
    if not ChiSquare(rank).pvalue(strain).value < 0.001:
        return []
    return [
        "The series start away from their equilibrium, which a level cannot allow for, so alpha "
        f"and beta are distorted. {_restricted_remedy(fit)}."
    ]


def hidden_relation(null: Estimation, statistic: float, alpha: float) -> list[str]:
    """Two ways in which a level keeps the rank test from rejecting this null."""
    shape, b = null.shape, null.top.orders[0, 1]
    if (sharper := rank_null.without_level(shape, b)) is None:
        return []
    if (pvalue := sharper.pvalue(statistic).value) <= alpha:
        return [
            "With a level the published limit is conservative. By the one without a constant, rank "
            f"{shape.rank} is rejected (p = {pvalue:.3f}), so the rank may be higher. Pass "
            "bootstrap=999 to settle it."
        ]
    freed = null.spec.nobs * np.log1p(null.canonical(True).ratios[shape.rank :]).sum()
    limit = rank_null.tabulated(shape.series - shape.rank, b, True)
    if freed > limit.critical_value(alpha / 2):
        return [
            f"Rank {shape.rank} is rejected once the series may start away from their equilibrium, "
            f"which a level does not allow. {_restricted_remedy(null)}."
        ]
    return []


def bounded_orders(fit: Estimation) -> list[str]:
    """The names of the estimated orders that sit on a bound."""
    free = fit.spec.orders.directions.any(axis=0)
    pinned = len(fit.spec.orders.open_directions(fit.top.point[0])) < fit.spec.orders.size
    touching = (np.abs(fit.top.orders[0, :, None] - fit.settings.bounds) < 1e-6).any(axis=1)
    if not (pinned and (free & touching).any()):
        return []
    tied = fit.spec.orders.size == 1
    return [name for name, own in zip("db", free & (touching | tied), strict=True) if own]


def on_bound(fit: Estimation) -> list[str]:
    """An order on a bound, or on the edge d = b, has no normal limit."""
    d, b = fit.top.orders[0]
    if names := bounded_orders(fit):
        return [
            f"The search for {' and '.join(names)} ended on a bound, at d = {d:.3f}, b = {b:.3f}. "
            "The standard errors take that as known. Change the bounds, the lags or the rank."
        ]
    if len(fit.spec.orders.open_directions(fit.top.point[0])) < fit.spec.orders.size:
        return [
            "ordered=True binds, so the standard errors take d = b as known. Leave it out to let "
            "b exceed d."
        ]
    return []


def rival_peaks(fit: Estimation) -> list[str]:
    """Another local maximum may be as high as the chosen one, or higher."""
    peaks = fit.peaks
    if len(peaks) == 1 or (gain := peaks[1, 2] - peaks[0, 2]) < -_RIVAL_MARGIN:
        return []
    rival = (
        f"The likelihood has another peak at d = {peaks[1, 0]:.3f}, b = {peaks[1, 1]:.3f}, "
        f"{'higher' if gain > 0 else 'lower'} by {abs(gain):.2f}, which the standard errors ignore."
    )
    if gain > 0 and fit.settings.peak == "auto":
        rival += (
            " It was passed over as a sign of spare lags, which leave the orders not identified; "
            'peak="highest" takes it.'
        )
    return [f"{rival} See results.peaks, and try fewer lags, or bounds= from estimate_memory."]


def skewed(fit: Estimation, cov: Array) -> list[str]:
    """The likelihood may fall much more slowly than the orders' covariance `cov` implies."""
    space, variances = fit.spec.orders, np.diag(cov)
    free = np.flatnonzero(variances > 0)[: space.size]
    if not len(free):
        return []
    moves = _STRONG * cov[free] / np.sqrt(variances[free, None])
    wanted = fit.top.orders + np.vstack([moves, -moves])
    orders = wanted[np.abs(space.orders(space.locate(wanted)) - wanted).max(axis=1) < 1e-6]
    start = Level.at(np.repeat(fit.top.mu, len(orders), axis=0))
    with np.errstate(all="ignore"):
        values = fit.likelihood.profile(np.zeros(len(orders), int), orders, start, 1e-2)[0]
    accepted = 2 * (fit.top.llf[0] - values) < ChiSquare(1).critical_value(0.05)
    if not accepted.any():
        return []
    d, b = orders[accepted][0]
    return [
        f"d = {d:.2f}, b = {b:.2f} fits about as well, three standard errors away, so the orders' "
        "standard errors are too small. Use profile_conf_int() or lr_test."
    ]


def spare_lag(fit: Estimation) -> list[str]:
    """With a lag that the data do not need, the orders are not identified."""
    shape, peaks = fit.shape, fit.peaks
    if not shape.lags or len(peaks) == 1:
        return []
    shorter = fit.with_lags(shape.lags - 1)
    ratio = 2 * (fit.llf - shorter.llf)
    pvalue = ChiSquare(fit.spec.count - shorter.spec.count).pvalue(ratio).value
    d, b = shorter.top.orders[0]
    moved = np.abs(shorter.top.orders - fit.top.orders)[0, : 1 + shorter.shape.has_b].max() > 0.2
    rivalled = peaks[1, 2] > peaks[0, 2] - alias_margin(fit.spec)
    if pvalue < 0.05 or not (moved or rivalled):
        return []
    return [
        f"The last lag is not needed (LR p-value {pvalue:.2f}), and with spare lags d and b are "
        f"not identified. k_ar_diff={shape.lags - 1} gives d = {d:.3f}, b = {b:.3f}; see "
        "fcvar_select_order.",
        *rival_peaks(fit),
    ]


def explosive(fit: Estimation) -> list[str]:
    """The theory needs all but the unit roots to be stable."""
    if (growth := fit.process.growth()) <= _NOTABLE_GROWTH ** (1 / fit.spec.nobs):
        return []
    return [
        f"The estimates are explosive, by {100 * (growth - 1):.2g}% a period, so standard errors "
        f"and long forecasts do not hold. {explosion_remedy(fit)}."
    ]


def explosion_remedy(fit: Estimation) -> str:
    """What to try first. A model without a drift can imitate one only by exploding."""
    changes = np.diff(fit.x)
    drift = np.abs(changes.mean(axis=1)) * np.sqrt(changes.shape[1]) / changes.std(axis=1)
    if "unrestricted" in fit.data.constant or drift.max() < _STRONG:
        return "Try another rank, other lags, or logarithms"
    kinds = ", ".join(
        f'"{kind}"' for kind in (*fit.data.constant, "unrestricted") if kind != "none"
    )
    return f"The series drift, so try constant=[{kinds}]"


def weak_rank(fit: Estimation) -> list[str]:
    """Without evidence of the last relation, alpha's and beta's tests reject far too often."""
    shape = fit.shape
    if not shape.rank or shape.series - shape.rank >= rank_null.MOST_TRENDS:
        return []
    # The statistic at this fit's own orders and level costs nothing, and mostly settles it.
    statistic = fit.spec.nobs * np.log1p(fit.canonical().ratios[shape.rank - 1 :]).sum()
    if _rough_rank_pvalue(fit, shape.rank - 1, statistic) < _LITTLE_EVIDENCE:
        return []
    lower, full = fit.with_rank(shape.rank - 1), fit.with_rank(shape.series)
    if _rough_rank_pvalue(lower, shape.rank - 1, 2 * (full.llf - lower.llf)) < _LITTLE_EVIDENCE:
        return []
    return [
        f"These data give little evidence of rank {shape.rank}, and without it the tests and "
        "intervals for alpha and beta mislead. See fcvar_rank_test."
    ]


def weak_normalization(fit: Estimation) -> list[str]:
    """If beta's first rows may be singular, the normalised estimates are ratios to noise."""
    shape, rank = fit.shape, fit.shape.rank
    constrained = len(fit.spec.relations.beta.basis) < rank * (shape.beta_rows - rank)
    if fit.settings.own_normalization or constrained or rank in (0, shape.series):
        return []
    ratios, beta, spread = fit.canonical()
    precision = fit.spec.nobs * ratios[:rank]

    def t_ratio(rows: Array) -> float:
        """The determinant of these rows of beta, over its standard error by the delta method."""
        unmix = np.linalg.pinv(beta[rows])
        variance = np.diag(unmix @ spread[np.ix_(rows, rows)] @ unmix.T) @ (1 / precision)
        return float(variance**-0.5)

    weighted = beta[: shape.series] / np.sqrt(np.diag(spread)[: shape.series, None])
    best = np.sort(linalg.qr(weighted.T, pivoting=True)[2][:rank])
    if not (t_ratio(np.arange(rank)) < _WEAK and t_ratio(best) > _STRONG):
        return []
    first, better = (
        ", ".join(repr(fit.data.names[j]) for j in rows) for rows in (range(rank), best)
    )
    return [
        f"Beta is normalised on {first}, where a relation may have no weight, so its entries "
        f"and their standard errors are unreliable. Put {better} first."
    ]


def _first_residual(fit: Estimation) -> float:
    """The squared size of the first residual, in the metric of the others."""
    first, later = fit.residuals[:, 0], fit.residuals[:, 1:]
    return float(quadratic_form(first, later @ later.T / later.shape[1]))


def _restricted_remedy(fit: Estimation) -> str:
    return f'Try constant="restricted" with burn={max(fit.shape.lags + 1, fit.spec.burn)}'


def _rough_rank_pvalue(fit: Estimation, rank: int, statistic: float) -> float:
    """The p-value at a fit's orders. The lower limit without a constant stands in for others."""
    shape, (d, b) = fit.shape, fit.top.orders[0]
    trends = shape.series - rank
    if b < 0.5:
        return ChiSquare(trends**2).pvalue(statistic).value
    constant = shape.restricted and "unrestricted" not in fit.data.constant
    table = rank_null.tabulated(trends, min(b, 2.0), constant and abs(d - b) < 0.5)
    return table.pvalue(statistic).value
