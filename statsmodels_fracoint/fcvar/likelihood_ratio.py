"""Likelihood ratio tests of constraints, and the bootstrap that they share with the rank test."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import optimize

from statsmodels_fracoint.core.exceptions import warn
from statsmodels_fracoint.core.inputs.options import (
    check_draws,
    check_flag,
    check_simulation,
)
from statsmodels_fracoint.core.inputs.restrictions import describe_hypotheses
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.restriction import Restriction
from statsmodels_fracoint.core.results.hypothesis import HypothesisTestResult
from statsmodels_fracoint.core.simulation.null import ChiSquare, NullDistribution, Simulated
from statsmodels_fracoint.core.simulation.runner import run_draws
from statsmodels_fracoint.fcvar import caveats
from statsmodels_fracoint.fcvar.engine.bootstrap import bootstrap_ratios
from statsmodels_fracoint.fcvar.estimation import Estimation
from statsmodels_fracoint.fcvar.inputs import spaces
from statsmodels_fracoint.fcvar.inputs.constraints import (
    Constraints,
    FCVARSettings,
    read_constraints,
)
from statsmodels_fracoint.fcvar.inputs.parameters import positions

# How much an explosive null model may grow over the sample: unremarked, and at all.
_NOTABLE_GROWTH, _MOST_GROWTH = 10.0, 1e6
_MOST_FAILED = 0.1
_INTERVAL_STEP = 0.1


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class FCVARTestResult(HypothesisTestResult):
    """A likelihood ratio test of constraints on an FCVAR, as a `HypothesisTestResult`.

    Attributes
    ----------
    df : int
        The number of parameters that the constraints remove.
    chi2_pvalue : float
        The chi-square p-value, which is `pvalue` unless there was a bootstrap.
    llf_restricted, llf_unrestricted : float
        The two log-likelihoods.
    null_distribution : ndarray or None
        The statistic in each bootstrap draw that succeeded.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> yields = fc.datasets.load_treasury_yields()[["gs1", "gs10"]]
    >>> test = fc.FCVAR(yields, rank=1, k_ar_diff=2).fit().lr_test("beta.gs10.ec1 = -1")
    >>> test.df, test.pvalue > 0.05
    (1, True)
    """

    df: int
    chi2_pvalue: float
    llf_restricted: float
    llf_unrestricted: float
    null_distribution: Array | None = None

    @property
    def df_num(self) -> int:
        """`df`, as the results of Wald tests call it."""
        return self.df


class Bootstrap(NamedTuple):
    """How to bootstrap: the draws, if any were asked for, and the keywords of `run_draws`."""

    draws: int | None
    wild: bool
    running: dict[str, Any]

    @classmethod
    def read(cls, bootstrap: Any, wild: Any, rng: Any, n_jobs: Any, progress: Any) -> "Bootstrap":
        """Check the options."""
        return cls(
            None if bootstrap is None else check_draws("bootstrap", bootstrap),
            wild is None or check_flag("wild", wild),
            check_simulation(rng, n_jobs, progress),
        )

    @property
    def name(self) -> str:
        """The kind of bootstrap."""
        return "wild bootstrap" if self.wild else "bootstrap"

    def run(self, null: Estimation, wide: Estimation, draws: int) -> tuple[Simulated, list[str]]:
        """The statistic's distribution in samples from the null's estimates, and caveats on it."""
        process, notes = null.process, []
        growth = null.spec.nobs * np.log(max(process.growth(), 1.0))
        explosive = (
            f"The estimates under the null, at rank {null.shape.rank}, are explosive, so samples "
            f"drawn from them are unlike the data. {caveats.explosion_remedy(null)}."
        )
        if growth > np.log(_MOST_GROWTH):
            raise ValueError(f"Cannot bootstrap. {explosive}")
        notes += [explosive] * bool(growth > np.log(_NOTABLE_GROWTH))
        experiment = partial(bootstrap_ratios, null.x, process, null.spec, wide.spec, self.wild)
        ratios = run_draws(
            experiment, draws, floats_per_draw=4 * null.x.size, label="Bootstrap", **self.running
        )
        kept = ratios[np.isfinite(ratios)]
        if failed := draws - len(kept):
            message = f"{failed} of {draws} bootstrap samples could not be fitted"
            if failed > _MOST_FAILED * draws:
                raise ValueError(f"{message}. Use fewer lags.")
            notes.append(f"{message}, and are left out.")
        return Simulated(kept), notes


def constraint_test(
    wide: Estimation, constraints: Constraints, names: Sequence[str], bootstrap: Bootstrap
) -> FCVARTestResult:
    """Test `constraints` within the model `wide`. The caller warns of the notes."""
    null, notes = wide.under(_narrowed(wide, constraints)), []
    df = wide.count - null.count
    if df <= 0:
        raise ValueError(
            "These constraints restrict nothing: they hold already, or only normalise beta. "
            "There is no hypothesis to test."
        )
    if null.llf > wide.llf + 1e-6:
        wide = wide.under(wide.settings, nested=null)
        d, b = wide.top.orders[0]
        notes.append(
            "The constrained model fits better than the fit's own peak, so it is compared with "
            f"the higher one at d = {d:.3f}, b = {b:.3f}. See results.peaks."
        )
    statistic = max(2 * (wide.llf - null.llf), 0.0)
    distribution: NullDistribution = ChiSquare(df)
    details = [("Degrees of freedom", str(df)), ("Distribution", "chi-square")]
    draws = None
    if bootstrap.draws:
        distribution, more = bootstrap.run(null, wide, bootstrap.draws)
        draws, notes = distribution.draws, notes + more
        details[1:] = [("Distribution", bootstrap.name), ("Draws", str(len(draws)))]
        details.append(("Monte Carlo error", f"{distribution.pvalue_error(statistic):.4f}"))
    else:
        notes += _chi_square_notes(null, wide, distribution.pvalue(statistic).value)
    d, b = null.top.orders[0]
    return FCVARTestResult._from_null(
        statistic,
        distribution,
        name="Likelihood Ratio Test",
        **describe_hypotheses(constraints.restriction, names),
        details=[*details, ("d, b under the null", f"{d:.3f}, {b:.3f}")],
        notes=notes,
        df=df,
        chi2_pvalue=ChiSquare(df).pvalue(statistic).value,
        llf_restricted=null.llf,
        llf_unrestricted=wide.llf,
        null_distribution=draws,
    )


def series_tests(wide: Estimation, names: Sequence[str], bootstrap: Bootstrap) -> pd.DataFrame:
    """The tests of a zero row in alpha and in beta, for each series."""
    shape, where = wide.shape, positions(wide.shape)
    if not 0 < shape.rank < shape.series:
        raise ValueError(
            f"These tests need a rank from 1 to {shape.series - 1}; this model's is {shape.rank}."
        )
    table: dict[str, Array] = {}
    notes: list[str] = []
    for kind, block in (("exogeneity", where.alpha), ("exclusion", where.beta)):
        rows = np.full((shape.series, 3), np.nan)
        for j in range(shape.series):
            zeros = read_constraints(spaces.unit_rows(block[j], shape.size), shape, names)
            if _is_testable(wide, zeros):
                test = constraint_test(wide, zeros, names, bootstrap)
                rows[j], notes = (test.statistic, test.df, test.pvalue), notes + test.notes
        table |= dict(zip((f"{kind}_lr", f"{kind}_df", f"{kind}_pvalue"), rows.T, strict=True))
    warn(*notes)
    return pd.DataFrame(table, index=wide.data.labels)


def order_intervals(fit: Estimation, alpha: float) -> Array:
    """For d and for b, the values around the estimate that the test accepts at level `alpha`."""
    space, orders = fit.spec.orders, fit.top.orders[0]
    ends = np.tile(orders[:, None], 2)
    if space.size == 2:
        ends = np.array([_order_interval(fit, j, alpha) for j in range(2)])
    elif space.size:
        j = int(np.abs(space.directions[0]).argmax())
        moves = _order_interval(fit, j, alpha) - orders[j]
        ends = np.sort(ends + np.outer(space.directions[0], moves), axis=1)
    return ends


def _order_interval(fit: Estimation, order: int, alpha: float) -> Array:
    """Step out from the estimate until the test rejects, or the bounds end."""
    space, row = fit.spec.orders, spaces.unit_rows(np.array(order), fit.shape.size)
    lowest = fit.llf - ChiSquare(1).critical_value(alpha) / 2

    def slack(value: float) -> float:
        fixed = Constraints(Restriction(row, np.array([value])), False)
        return fit.under(fit.settings.with_constraints(fixed)).llf - lowest

    def end(limit: float) -> float:
        # Just inside the limit, where an ordering still leaves the other order some room.
        inner = fit.top.orders[0, order]
        steps = int(abs(limit - inner) / _INTERVAL_STEP) + 2
        for outer in np.linspace(inner, limit + 1e-6 * np.sign(inner - limit), steps)[1:]:
            if slack(outer) < 0:
                return optimize.brentq(slack, inner, outer, xtol=1e-5)
            inner = outer
        return limit

    return np.array(
        [end(x) for x in np.sort(space.orders(np.array([space.lower, space.upper]))[:, order])]
    )


def _is_testable(wide: Estimation, constraints: Constraints) -> bool:
    """Whether the constraints are possible beside the model's own, and add to them."""
    try:
        return wide.under(_narrowed(wide, constraints)).spec.count < wide.spec.count
    except ValueError:
        return False


def _narrowed(wide: Estimation, constraints: Constraints) -> FCVARSettings:
    """The settings of the null, which must lie within the model `wide`."""
    settings = wide.settings
    if constraints.own_normalization and not settings.own_normalization:
        freed = wide.under(replace(settings, own_normalization=True))
        # Beside the fit's own constraints, the normalisation can be a restriction too.
        if freed.spec.count > wide.spec.count:
            settings = settings.with_constraints(Constraints(wide.normalization, True))
    return settings.with_constraints(constraints)


def _chi_square_notes(null: Estimation, wide: Estimation, pvalue: float) -> list[str]:
    """Where the chi-square fails: on an edge of the parameter space, or with both orders free."""
    (d, b), remedy = null.top.orders[0], "Pass bootstrap=999"
    if (
        wide.settings.ordered
        and abs(d - b) < 1e-9
        and null.spec.orders.size < wide.spec.orders.size
    ):
        edge = "The null has d = b, on the edge of ordered=True"
        return [f"{edge}, so the chi-square is conservative. {remedy}, or fit without ordered."]
    if caveats.bounded_orders(null) or caveats.bounded_orders(wide):
        return [f"An order is on a bound, so the chi-square may not apply. {remedy}."]
    if null.spec.orders.size < wide.spec.orders.size == 2 and 0.005 < pvalue <= 0.05:
        return [f"With d and b free, the chi-square rejects true orders too often. {remedy}."]
    return []
