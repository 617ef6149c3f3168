"""Signs in the data that the model which was fitted is not the one the user needs."""

from dataclasses import dataclass, replace

import numpy as np

from statsmodels_fracoint.cointegration.seasons import pattern_warnings
from statsmodels_fracoint.cointegration.spikes import jump_warnings, spike_warnings
from statsmodels_fracoint.core.inputs.dates import describe_row, seasonal_period
from statsmodels_fracoint.core.inputs.suspects import series_caveats
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.diagnostics import find_far_start, find_variance_change
from statsmodels_fracoint.core.numerics.linalg import gram, norm, residualize
from statsmodels_fracoint.core.results.plain import record
from statsmodels_fracoint.memory.caveats import Caveats, describe_findings, season_warnings
from statsmodels_fracoint.memory.engine.estimate import MemorySpec, estimate_order
from statsmodels_fracoint.memory.engine.examine import Findings, examine
from statsmodels_fracoint.memory.engine.sandwich import UNDERSTATED, clustering
from statsmodels_fracoint.triangular.engine.fit import Estimates, Fitter
from statsmodels_fracoint.triangular.engine.likelihood.maximum import Likelihood
from statsmodels_fracoint.triangular.engine.likelihood.omitted import find_omitted_term
from statsmodels_fracoint.triangular.engine.spec import FitSpec, wide_bandwidth
from statsmodels_fracoint.triangular.engine.system import System
from statsmodels_fracoint.triangular.inputs.layout import Layout
from statsmodels_fracoint.triangular.inputs.system_data import SystemData

# Two orders count as different when this many standard errors of one lie between them: three of
# their difference, widened because the asymptotic errors are too small in short samples.
_CLEARLY_APART = 5.0
# Moves of this many standard errors, each this share of the last, would add up to over two more.
_NOTABLE_MOVE, _SLOWEST_DECAY = 0.25, 0.9


@record
@dataclass(frozen=True)
class VarianceShift:
    """`where` the size of an `equation`'s innovations changes, and by what `ratio`."""

    equation: int
    where: str
    ratio: float


def data_caveats(data: SystemData, fitter: Fitter, spec: FitSpec, found: Estimates) -> Caveats:
    """Caveats that need the series, and so are worded when the fit is made."""
    system = fitter.system
    findings = _order_findings(system, fitter.z, spec, found)
    on_orders = _describe(data, findings)
    warnings = [
        *series_caveats(data.series[: len(system)], data.layout.names),
        *on_orders.warnings,
        *_left_in(data, system, findings),
        *_seasons(data, system, spec, found.start[0], findings),
        *_unequal_pools(data, system, spec, found),
        *_related_trends(data, system),
        *_drifting_slopes(data.layout, system, found),
    ]
    return Caveats(warnings, on_orders.notes)


def start_notes(data: SystemData, system: System) -> list[str]:
    """A sentence on each relation that starts far from equilibrium, for fits that presume not."""
    z, labels = data.series, order_labels(data.layout, article="The ")
    errors = {i: residualize(z[i], system.equations[i].rows(z)) for i in system.relations}
    return [
        f"{labels[i]} starts {start.distance:.1f} standard deviations from its mean. If it "
        "reverts, that distorts these estimates and their chi-square tests: leave out "
        f"{start.rows}, or use fit('mle') with lags of its own choice."
        for i, error in errors.items()
        if (start := find_far_start(error))
    ]


def omitted_term_warnings(data: SystemData, likelihood: Likelihood) -> list[str]:
    """A sentence on each relation that the `likelihood` finds to lack a shift or a trend."""
    sentences, labels = [], order_labels(data.layout, article="The ")
    for i in likelihood.system.relations:
        if not (found := find_omitted_term(likelihood, i, data.time)):
            continue
        claim, remedy = "have a linear trend", 'fit with trend="ct"'
        if found.periods:
            claim = f"shift its level {describe_row(data.index, found.periods)}"
            remedy = "pass as deterministic= a column that is 0 before that row and 1 from there on"
        sentences.append(
            f"{labels[i]} seems to {claim}: the likelihood ratio of that term is "
            f"{found.ratio:.0f}. Left out, it can pass for memory and bias the slopes. To compare, "
            f"{remedy}."
        )
    return sentences


def find_drifts(data: SystemData, system: System, errors: Array, spec: FitSpec) -> list[str]:
    """Sentences on the orders that move with their bandwidth by more than chance."""
    findings = {}
    for i, (own, rule) in enumerate(zip(spec.memory or (), spec.band_rules, strict=False)):
        if np.isnan(spec.orders.known[i]) and rule in ("given", "default"):
            found = examine(errors[i, None], system.terms[i], own, rule, spec.burn)
            findings[i] = replace(found, peaks={}, leaks={}, influences={})
    return _describe(data, findings).notes


def find_shift(data: SystemData, innovations: Array) -> VarianceShift | None:
    """The most significant change in the variance of any equation's `innovations`."""
    # The first innovation holds the series' level, and says nothing of its shocks.
    if not (change := find_variance_change(innovations[:, 1:])):
        return None
    row = data.nobs - innovations.shape[-1] + 1 + change.periods
    return VarianceShift(change.series, describe_row(data.index, row), change.ratio)


@np.errstate(all="ignore")
def find_burst(innovations: Array) -> float | None:
    """The most by which bursts of large `innovations` multiply an order's standard error."""
    shocks = innovations[:, 1:]
    factor = float(clustering(shocks, plain_spec(shocks.shape[-1]).bandwidth).max() ** 0.5)
    return factor if factor > UNDERSTATED else None


def order_labels(layout: Layout, article: str = "the ") -> list[str]:
    """Whose order each equation's is: a relation's error's, or a common trend's own."""
    pairs = zip(layout.names, layout.regressors, strict=True)
    return [f"{article}{name} error" if regressors else name for name, regressors in pairs]


def plain_spec(nobs: int, burn: int = 0) -> MemorySpec:
    """Exact local Whittle at the default bandwidth."""
    return MemorySpec("elw", min(wide_bandwidth(nobs), (nobs - burn) // 2))


def _drifting_slopes(layout: Layout, system: System, found: Estimates) -> list[str]:
    """A sentence if the iterations still move a slope, and by hardly less each time."""
    if found.moves is None or found.moves.shape[1] < 2:
        return []
    moves, errors = found.moves[0], np.sqrt(np.diag(found.cov[0]))
    least = np.maximum(_NOTABLE_MOVE * errors, _SLOWEST_DECAY * np.abs(moves[-2]))
    if not (is_drifting := (system.regressor >= 0) & (np.abs(moves[-1]) > least)).any():
        return []
    j = int(is_drifting.argmax())
    last, regressor = found.params[0, j], layout.names[system.regressor[j]]
    return [
        f"The iterations do not settle: they have taken the slope of {regressor} from "
        f"{last - moves[:, j].sum():.4g} to {last:.4g}, and the last moved it by "
        f"{abs(moves[-1, j]) / errors[j]:.2g} standard errors. Use iterations=1, or fit('mle')."
    ]


def _order_findings(
    system: System, z: Array, spec: FitSpec, found: Estimates
) -> dict[int, Findings]:
    """The engine's findings, and those on the equations whose bandwidth was given."""
    if found.separate is None or spec.memory is None:
        return {}
    d, bse, _, _, findings = found.separate
    missing = [i for i in np.flatnonzero(np.isnan(spec.orders.known)).tolist() if i not in findings]
    errors = system.errors(z, found.start) if missing else z
    return findings | {
        i: examine(
            errors[:, i],
            system.terms[i],
            spec.memory[i],
            burn=spec.burn,
            estimate=(d[:, i], bse[0, i]),
            drift=False,
        )
        for i in missing
    }


def _describe(data: SystemData, findings: dict[int, Findings]) -> Caveats:
    if not any(own.peaks or own.influences or own.drifts for own in findings.values()):
        return Caveats([], [])
    labels = order_labels(data.layout)
    return describe_findings(
        Findings.join([([k], own) for k, own in enumerate(findings.values())]),
        [labels[i] for i in findings],
        data.index,
        prefix="d_",
        season=seasonal_period(data.index),
    )


def _left_in(data: SystemData, system: System, findings: dict[int, Findings]) -> list[str]:
    """Seasons, spikes and jumps. Relations that share one give the same sentence.

    Semiparametric orders have `findings` of their own on each season and each row, but not on a
    jump that lasts.
    """
    if any(own.influences for own in findings.values()):
        return []
    when, check = (data.time, data.index), jump_warnings if findings else spike_warnings
    series = data.series[: len(system)]
    sentences = [] if findings else pattern_warnings(series, system.terms[0], *when)
    for i in system.relations:
        sentences += check(series[[i, *system.equations[i].regressors]], system.terms[i], *when)
    return list(dict.fromkeys(sentences))


def _seasons(
    data: SystemData, system: System, spec: FitSpec, start: Array, findings: dict[int, Findings]
) -> list[str]:
    if not findings or spec.memory is None or not (period := seasonal_period(data.index)):
        return []
    errors, labels = system.errors(data.series, start), order_labels(data.layout)
    dates = data.time, period, spec.burn
    return [
        warning
        for i, own in findings.items()
        for warning in season_warnings(
            errors[i, None], system.terms[i], spec.memory[i], own, [labels[i]], *dates
        )
    ]


def _unequal_pools(data: SystemData, system: System, spec: FitSpec, found: Estimates) -> list[str]:
    messages = []
    for members in (members for members in spec.orders.members if len(members) > 1):
        if found.separate is None:
            errors = system.errors(data.series, found.params[0])
            own = plain_spec(data.nobs, spec.burn)
            pairs = [estimate_order(errors[i], system.terms[i], own, spec.burn) for i in members]
            d, bse = np.array(pairs).T
        else:
            d, bse = found.separate.d[0, members], found.separate.bse[0, members]
        if np.ptp(d) > _CLEARLY_APART * bse.max():
            messages.append(
                f"The orders of {', '.join(data.layout.names[i] for i in members)} were pooled, "
                f"but on their own run from {d.min():.2f} to {d.max():.2f}. Fit with pool=False."
            )
    return messages


def _related_trends(data: SystemData, system: System) -> list[str]:
    """Compare the order of the common trends' least variable combination with their own."""
    first, terms = data.layout.relations, system.terms[-1]
    if len(system) - first < 2:
        return []
    x = residualize(data.series[first : len(system)], terms)
    x = x / norm(x)[:, None]
    combination = np.linalg.eigh(gram(x)).eigenvectors[:, 0] @ x
    spec = plain_spec(data.nobs)
    (lowest, *own), bse = estimate_order(np.vstack([combination, x]), terms, spec)
    if not min(own) - lowest > _CLEARLY_APART * bse:
        return []
    return [
        f"{', '.join(data.layout.names[first:])} appear to be cointegrated among themselves: a "
        f"combination has order {lowest:.2f}. The inference assumes that they are not. Add their "
        "relation in a MultiCointSystem, or leave one out."
    ]
