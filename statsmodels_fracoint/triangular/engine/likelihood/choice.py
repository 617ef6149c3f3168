"""The candidates among which the likelihood chooses: lag models, and free or integer orders."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.varma import AKAIKE_PENALTY, Lags
from statsmodels_fracoint.triangular.engine.likelihood.lag_models import LagModel
from statsmodels_fracoint.triangular.engine.orders.search import OrderSearch
from statsmodels_fracoint.triangular.engine.system import System

# A Newton step costs the cube of the number of coefficients.
MAX_LAG_COEFFICIENTS = 400


@dataclass(frozen=True, eq=False)
class Choice:
    """Every lag model, smallest first, with every row of `patterns`.

    A pattern has the orders that it fixes, and NaN for the rest; the first fixes only the known
    ones. Each free order and lag coefficient adds `penalty` to the deviance, but the first lag
    coefficients, as many as there are equations, at most `first_penalty`. A choice that
    `is_bridge` gives `rebates`. Without `has_floors`, the orders may go all the way down to their
    bounds.
    """

    models: tuple[LagModel, ...]
    patterns: Array
    orders: OrderSearch
    penalty: float
    has_floors: bool = True
    first_penalty: float = np.inf
    is_bridge: bool = False

    @cached_property
    def free_orders(self) -> Array:
        """The number of orders that each pattern leaves to be estimated."""
        leaders = [members[0] for members in self.orders.members]
        return np.isnan(self.patterns[:, leaders]).sum(axis=-1)

    @cached_property
    def penalties(self) -> Array:
        """What each candidate pays, (models, patterns)."""
        counts = np.array(list(map(len, self.models)))[:, None]
        discount = max(self.penalty - self.first_penalty, 0.0) * counts.clip(0, self.models[0].size)
        return self.penalty * (counts + self.free_orders) - discount

    @cached_property
    def rebates(self) -> Array:
        """What each model gets back, if beyond two lag coefficients an equation it pays as by AIC.

        Real series often have many small lags, which BIC drops although together they move the
        slope. Simple dynamics stay BIC's choice, as a large model still pays for its first lags.
        """
        later = np.array([max(len(model) - 2 * model.size, 0) for model in self.models])
        return self.is_bridge * max(self.penalty - AKAIKE_PENALTY, 0.0) * later

    @cached_property
    def lags(self) -> Lags:
        """All lags that some model has."""
        return tuple(sorted({lag for model in self.models for lag in model.lags}))

    @cached_property
    def first_lagged(self) -> int:
        """The number of the smallest model with a lag in every equation, or else zero."""
        return int(np.argmax([len(set(model.positions[1])) == model.size for model in self.models]))

    @cached_property
    def covering_vars(self) -> Array:
        """For each model, the number of the smallest VAR with all its lags, or else its own."""
        lags = {k: set(model.lags) for k, model in enumerate(self.models) if model.is_coupled}
        return np.array(
            [
                next((k for k in lags if lags[k] >= set(model.lags)), own)
                for own, model in enumerate(self.models)
            ]
        )

    def with_free_orders(self) -> "Choice":
        """The same lag models, without the integer orders."""
        return replace(self, patterns=self.patterns[:1])

    def as_lenient(self) -> "Choice":
        """The choice for a test of coefficients: Akaike's criterion admits a lag an equation.

        A lag too small for BIC to notice still biases the slopes, if the shocks are correlated.
        """
        return replace(self, first_penalty=AKAIKE_PENALTY)

    def as_sieve(self) -> "Choice":
        """The choice for a bootstrap's draws, where a lag too few does more harm than one too many.

        A lag an equation is free of charge, and Akaike's criterion decides on more. A VAR(1) may
        also have moving averages, as noise leaves them.
        """
        var = LagModel.full(self.models[0].size, (1,))
        averages = [model for model in self.models if model.averaged and not model.entries]
        mixed = [var | average for average in averages if var in self.models and var.is_short_var]
        wider = self.with_models([*self.models, *mixed])
        return replace(wider, penalty=AKAIKE_PENALTY, first_penalty=0.0)

    def with_models(self, models: list[LagModel]) -> "Choice":
        """The same orders with other `models`, of which repeats count once."""
        return replace(self, models=tuple(sorted(dict.fromkeys(models), key=len)))


def lag_candidates(
    system: System, longest: int, season: int | None, own_lags: bool | None
) -> list[LagModel]:
    """No lags; own lags or moving averages; and VARs, up to the `longest` lag.

    `own_lags` keeps only the one kind or the other. A `season` adds that lag, alone, beside the
    first, and as their product in all equations or in the relations alone.
    """
    size, lag_sets = len(system), [tuple(range(1, order + 1)) for order in range(1, longest + 1)]
    relations = system.relations
    regressors = sorted(set(range(size)) - set(relations))
    seasonal = [(season,), (1, season), (1, season, season + 1)] if season else []
    models = [LagModel(size)]
    if own_lags is not False:
        models += [LagModel.own(size, lags, relations) for lags in lag_sets[:2]]
        # Left to its order, a regressor's root spoils the correction for endogeneity.
        models += [LagModel.own(size, lags, regressors) for lags in lag_sets[:1]]
        models += [LagModel.own(size, lags, range(size)) for lags in lag_sets + seasonal]
    if own_lags is not False and season:
        models += [LagModel.own(size, (season,), range(size)).with_first_lag(relations)]
    if own_lags is not False and longest:
        models += [LagModel(size, averaged=tuple(group)) for group in (regressors, range(size))]
        # Without this, only a high order could stand for slow adjustment beside a moving average.
        models += [models[-1] | LagModel.own(size, (1,), relations)]
    if own_lags is not True:
        models += [LagModel.full(size, lags) for lags in lag_sets + seasonal[1:2]]
    return [model for model in models if len(model) <= MAX_LAG_COEFFICIENTS]


def classical_orders(system: System) -> Array:
    """Zero for an equation whose series is no regressor, and one more for each step up."""
    orders = np.zeros(len(system))
    for i, equation in enumerate(system.equations):
        sources = list(equation.regressors)
        orders[sources] = np.maximum(orders[sources], orders[i] + 1)
    return orders


def order_patterns(system: System, orders: OrderSearch) -> Array:
    """Free orders, and the classical ones for the errors, the regressors, or both.

    Patterns are left out if they break a bound, split a pool or close a gap.
    """
    classical, is_free = classical_orders(system), np.isnan(orders.known)
    is_allowed = (orders.bounds[:, 0] <= classical) & (classical <= orders.bounds[:, 1])
    for members in orders.members:
        is_allowed[members] = is_allowed[members].all() and np.ptp(classical[members]) == 0
    slopes, patterns = system.regressor >= 0, dict[bytes, Array]()
    for fixed in (False, classical == 0, classical > 0, True):
        pattern = np.where(is_free & is_allowed & fixed, classical, orders.known)
        closes = pattern[system.regressor[slopes]] <= pattern[system.owner[slopes]]
        if not patterns or not closes.any():
            patterns[np.isnan(pattern).tobytes()] = pattern
    return np.array(list(patterns.values()))
