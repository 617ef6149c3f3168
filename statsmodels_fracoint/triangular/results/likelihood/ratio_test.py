"""Likelihood-ratio tests on the coefficients, the orders and the lags."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.restriction import Restriction
from statsmodels_fracoint.core.numerics.varma import largest_root
from statsmodels_fracoint.core.results.hypothesis import HypothesisTestResult
from statsmodels_fracoint.core.simulation.null import ChiSquare, NullDistribution, PValue
from statsmodels_fracoint.triangular.engine.fit import Fitter
from statsmodels_fracoint.triangular.engine.likelihood.maximum import Likelihood, solution
from statsmodels_fracoint.triangular.engine.likelihood.ratio import Hypothesis, adjusted, fit_null
from statsmodels_fracoint.triangular.engine.likelihood.roots import LARGEST_ROOT, limit_roots
from statsmodels_fracoint.triangular.engine.sampling.bootstrap import Bootstrap
from statsmodels_fracoint.triangular.engine.sampling.world import world_by_squares
from statsmodels_fracoint.triangular.engine.spec import FitSpec
from statsmodels_fracoint.triangular.inputs.cov_options import LONG_SAMPLE
from statsmodels_fracoint.triangular.inputs.dynamics_options import check_lags
from statsmodels_fracoint.triangular.inputs.fit_options import check_known_gaps
from statsmodels_fracoint.triangular.results.fitted import FittedSystem
from statsmodels_fracoint.triangular.results.likelihood.profiles import LEVEL, more_draws
from statsmodels_fracoint.triangular.results.likelihood.refits import Refits, Resampling, draw_null

# A root this large, under a null on the orders, is doing the work of an order.
_NEAR_UNIT_ROOT = 0.9
_USE_BOOTSTRAP = "Use lr_test(..., bootstrap=999)."
_CHOSEN_LAGS = f"A chi-square test of lags that were chosen rejects too often. {_USE_BOOTSTRAP}"


@dataclass(frozen=True)
class ScaledChiSquare:
    """Chi-square with `df` degrees of freedom, times a `factor`, plus a `shift`."""

    df: int
    factor: float = 1.0
    shift: float = 0.0

    def pvalue(self, statistic: float) -> PValue:
        """The upper tail probability."""
        return ChiSquare(self.df).pvalue((statistic - self.shift) / self.factor)

    def critical_value(self, level: float) -> float:
        """The upper quantile."""
        return self.shift + self.factor * ChiSquare(self.df).critical_value(level)

    @property
    def facts(self) -> list[tuple[str, str]]:
        """The corrections' lines in a summary."""
        times = [("Chi-square times", f"{self.factor:.3f}")] if self.factor != 1 else []
        plus = [("Chi-square plus", f"{self.shift:.3f}")] if self.shift else []
        return times + plus


class _Ratio(NamedTuple):
    statistic: float
    df: int
    draws: Array | None
    notes: list[str]
    shift: float = 0.0


def calibrated_null(fitted: FittedSystem, df: int, involved: Array) -> ScaledChiSquare:
    """The distribution behind the fit's own intervals, for the parameters and orders `involved`."""
    if fitted.profiles is None or fitted.settings["method"] != "mle" or not involved.any():
        return ScaledChiSquare(df)
    return ScaledChiSquare(df, float(fitted.profiles.factors[np.flatnonzero(involved)].mean()))


def disagreement_notes(
    fitted: FittedSystem, statistic: float, calibrated: ScaledChiSquare, drawn: NullDistribution
) -> list[str]:
    """A note if a bootstrap and the fit's own intervals clearly decide a test differently."""
    own, other = (null.pvalue(statistic).value for null in (calibrated, drawn))
    low, high = sorted([own, other])
    if fitted.cov_type != "likelihood" or not (low <= LEVEL < high and 2 * low < high):
        return []
    return [
        f"The fit's own intervals give this hypothesis p = {own:.2g}. One factor calibrates them "
        "at all values, while these draws come from the fit under this null, whose lags or orders "
        "may differ. Go by the bootstrap, with enough draws; conf_int(bootstrap=) agrees with it."
    ]


def close_call_notes(
    fitted: FittedSystem, statistic: float, calibrated: ScaledChiSquare
) -> list[str]:
    """A note if another seed for the fit's calibration might decide a test differently."""
    if fitted.profiles is None:
        return []
    nulls = (replace(calibrated, factor=calibrated.factor * k) for k in fitted.profiles.leeway)
    low, high = (null.pvalue(statistic).value for null in nulls)
    if not low <= LEVEL < high:
        return []
    return [
        "This is a close call: with another seed for the fit's calibration, the p-value could be "
        f"from {low:.2g} to {high:.2g}. {more_draws(fitted)}"
    ]


def lr_test(
    refits: Refits,
    restriction: Restriction | None,
    claims: list[str],
    orders: Array,
    remaining: dict[str, Any],
    resampling: Resampling | None,
) -> HypothesisTestResult:
    """Test a `restriction`, spelled by `claims`, the finite `orders`, and the `remaining` lags."""
    fitted, plan = refits.fitted, refits.plan
    full = replace(plan, dynamics=fitted.settled_dynamics)
    if full.memory is not None and (full.orders.members or "lags" not in fitted.settings):
        raise ValueError(
            "lr_test needs a likelihood: fit with method='mle', or with d_method='css', as GLS "
            "does by default."
        )
    restricted, order_claims = _fix_orders(full, orders, fitted.layout.names)
    check_known_gaps(fitted.layout, restricted.orders.known)
    restricted, lag_claims = _drop_lags(restricted, remaining)
    if not claims + order_claims + lag_claims:
        raise ValueError("lr_test needs a restriction: on coefficients, on orders, or fewer lags.")
    tested = np.where(np.isnan(full.orders.known), restricted.orders.known, np.nan)
    # Only the joint likelihood has coefficients, and lags as sparing as a null on orders needs.
    is_chosen = plan.dynamics.criterion is not None and not lag_claims
    if plan.method == "mle" or claims or is_chosen or plan.constraint is not None:
        lags = (restricted.dynamics.lags, restricted.dynamics.ma_lags) if lag_claims else None
        hypothesis = Hypothesis(restriction, tested if order_claims else None, lags)
        df = len(full.orders.members) - len(restricted.orders.members)
        ratio = _by_likelihood(refits, hypothesis, df, resampling)
    else:
        ratio = _by_squares(refits, full, restricted, resampling)
    if not np.isfinite(ratio.statistic):
        raise ValueError("The restricted errors are collinear, so they have no likelihood.")

    on_params = np.zeros(len(fitted.params), bool) if restriction is None else restriction.involved
    calibrated = calibrated_null(fitted, ratio.df, np.r_[on_params, np.isfinite(tested)])
    calibrated = replace(calibrated, shift=ratio.shift)
    null: NullDistribution = calibrated
    facts, notes = calibrated.facts, ratio.notes
    if resampling is not None and ratio.draws is not None:
        chi2 = ChiSquare(ratio.df).pvalue(ratio.statistic).value
        null, facts = draw_null(ratio.draws, ratio.statistic, resampling.wild, chi2)
        if restriction is not None:
            notes = disagreement_notes(fitted, ratio.statistic, calibrated, null) + notes
    elif restriction is not None:
        notes = close_call_notes(fitted, ratio.statistic, calibrated) + notes
    return HypothesisTestResult._from_null(
        ratio.statistic,
        null,
        name="Likelihood-Ratio Test",
        null_hypothesis=", and ".join(claims + order_claims + lag_claims),
        alternative_hypothesis="the model as fitted",
        details=[("Degrees of freedom", str(ratio.df)), *facts],
        notes=notes,
    )


def ratio_notes(fitted: FittedSystem, is_on_coefficients: bool = True) -> list[str]:
    """Why a likelihood ratio is not twice a difference of ``llf``, where it is not."""
    settings = fitted.settings
    if settings["method"] != "mle":
        return ["The ratio is that of the joint likelihood, as fit('mle') maximises it."]
    is_chosen, has_free_orders = isinstance(settings["lags"], str), None in settings["d"]
    sentences = []
    if is_chosen:
        sentences.append(
            "Both fits choose their own lags, and the statistic includes any change in the "
            "criterion's penalty."
        )
    if has_free_orders and settings["integer_orders"]:
        sentences.append("Orders that are not tested or given stay free.")
    if has_free_orders and is_chosen and is_on_coefficients:
        sentences.append("A test of coefficients is adjusted for the bias in the estimated orders.")
    return [" ".join(sentences)] if sentences else []


def _by_likelihood(
    refits: Refits, hypothesis: Hypothesis, df: int, resampling: Resampling | None
) -> _Ratio:
    fitted, dynamics = refits.fitted, refits.plan.dynamics
    if dynamics.known is not None or dynamics.ma_lags:
        raise ValueError(
            "The joint likelihood takes neither ma_lags nor a known short_run, so it cannot test "
            "these coefficients. Use wald_test, or fit with method='mle'."
        )
    df += 0 if hypothesis.restriction is None else len(hypothesis.restriction.values)
    if hypothesis.is_on_coefficients:
        ratio = _Ratio(float(refits.ratios(hypothesis)[0]), df, None, [])
    else:
        ratio = _on_orders_or_lags(refits.likelihood, hypothesis, df)
    notes = ratio_notes(fitted, hypothesis.is_on_coefficients) + ratio.notes
    if resampling is not None:
        experiment = partial(refits.bootstrap(hypothesis, resampling).ratios, hypothesis)
        return _Ratio(ratio.statistic, ratio.df, refits.run(experiment, resampling), notes)
    is_calibrated = fitted.settings["method"] == "mle" and fitted.profiles is not None
    if hypothesis.lags is not None and dynamics.criterion:
        notes.append(_CHOSEN_LAGS)
    elif not is_calibrated and fitted.data.nobs < LONG_SAMPLE:
        notes.append(f"In a sample of this length the chi-square test is rough. {_USE_BOOTSTRAP}")
    is_adjusted = hypothesis.orders is not None and (
        is_calibrated or dynamics.criterion is not None
    )
    return ratio._replace(notes=notes, shift=ratio.shift * is_adjusted)


def _on_orders_or_lags(likelihood: Likelihood, hypothesis: Hypothesis, df: int) -> _Ratio:
    """The ratio, with the lags that it drops among its `df`, and its adjustment as the shift."""
    with np.errstate(all="ignore"):
        search, best, statistic = null = fit_null(likelihood, hypothesis)
        shift = float((statistic - adjusted(likelihood, null))[0])
        best, cost = limit_roots(likelihood, search, best)
        root = largest_root(solution(search, best).short_run.ar)[0]
    if hypothesis.lags is not None:
        free = likelihood.choice.models[likelihood.best.model[0]]
        df += max(len(free) - len(search.choice.models[best.model[0]]), 1)
    notes = []
    if cost[0]:
        notes.append(
            "Under the null, a root near one would stand in for the order. As in d_conf_int, the "
            f"equation's own lags may sum to at most {LARGEST_ROOT:g}."
        )
    elif hypothesis.orders is not None and root > _NEAR_UNIT_ROOT:
        notes.append(
            f"Under the null, an autoregressive root of {root:.2f} stands in for the order."
        )
    return _Ratio(float((statistic + cost)[0]), df, None, notes, shift)


def _by_squares(
    refits: Refits, full: FitSpec, restricted: FitSpec, resampling: Resampling | None
) -> _Ratio:
    """Robinson and Iacone's test, on the errors of the first step."""
    fitted, system, z = refits.fitted, refits.fitted.system, refits.fitted.series
    df, notes = _free_parameters(full) - _free_parameters(restricted), list[str]()
    with np.errstate(all="ignore"):
        statistic = float(Fitter(system, z).likelihood_ratio(full, restricted)[0])
        if resampling is not None:
            world = world_by_squares(system, z, fitted.params[None], restricted)
            bootstrap = Bootstrap(world, system, refits.plan, resampling.wild)
            draws = refits.run(partial(bootstrap.ratios_of_squares, restricted), resampling)
            return _Ratio(statistic, df, draws, notes)
    if refits.plan.dynamics.criterion:
        notes.append(_CHOSEN_LAGS)
    elif full.dynamics.lags and full.orders.members and fitted.data.nobs < LONG_SAMPLE:
        notes.append(
            "Orders and lags trade off, so in a sample of this length the chi-square test rejects "
            f"too often. {_USE_BOOTSTRAP}"
        )
    return _Ratio(statistic, df, None, notes)


def _fix_orders(spec: FitSpec, orders: Array, names: list[str]) -> tuple[FitSpec, list[str]]:
    search, known, claims = spec.orders, spec.orders.known.copy(), []
    for i in np.flatnonzero(~np.isnan(orders)):
        if not np.isnan(search.known[i]):
            raise ValueError(f"The order of {names[i]!r} was fixed in the fit. Estimate it.")
        if np.isfinite(known[i]) and known[i] != orders[i]:
            raise ValueError(f"{names[i]!r} shares its order with its block: give one value.")
        known[search.members[search.parameter[i]]] = orders[i]
        claims.append(f"the {names[i]} equation has order {orders[i]:g}")
    return replace(spec, orders=replace(search, known=known)), claims


def _drop_lags(spec: FitSpec, remaining: dict[str, Any]) -> tuple[FitSpec, list[str]]:
    dynamics, claims = spec.dynamics, []
    for option, value in remaining.items():
        full = getattr(dynamics, option)
        kept: Any = full if value is None else check_lags(option, value)
        if not set(kept) <= set(full):
            raise ValueError(f"{option} must be among those of the fit, {list(full)}.")
        if dropped := sorted(set(full) - set(kept)):
            dynamics = replace(dynamics, **{option: kept})
            claims.append(f"{option} {dropped} have zero coefficients")
    return replace(spec, dynamics=dynamics), claims


def _free_parameters(spec: FitSpec) -> int:
    matrices = len(spec.dynamics.lags) + len(spec.dynamics.ma_lags)
    return len(spec.orders.members) + matrices * len(spec.orders.known) ** 2
