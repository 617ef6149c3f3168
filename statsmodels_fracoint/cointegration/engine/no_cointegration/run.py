"""The whole test: what the data show, and the same in draws of unrelated series."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from statsmodels_fracoint.cointegration.engine.no_cointegration.adjustment import (
    adjustment_ratios,
    observed_ratios,
)
from statsmodels_fracoint.cointegration.engine.no_cointegration.lags import (
    choose_lags,
    highest_lags,
    most_lags,
)
from statsmodels_fracoint.cointegration.engine.no_cointegration.moments import (
    adjustment_moments,
    loosened,
)
from statsmodels_fracoint.cointegration.engine.no_cointegration.null import (
    LONGEST_DRAW,
    AgainstNull,
    thinned,
)
from statsmodels_fracoint.cointegration.engine.no_cointegration.odds import Odds
from statsmodels_fracoint.cointegration.engine.no_cointegration.shared import shared_order
from statsmodels_fracoint.cointegration.engine.no_cointegration.terms import Terms
from statsmodels_fracoint.cointegration.engine.no_cointegration.world import UnrelatedWorld
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.diagnostics import stale_delays


@dataclass(frozen=True)
class Evidence(AgainstNull):
    """The evidence against unrelated series with the data's own orders.

    With `odds`, the `statistics` of the data and of each draw have the log odds after the ratios.
    Those are zero throughout for a relation that `has_odds` denies them.
    """

    odds: Odds | None
    has_odds: Array

    @classmethod
    def of(
        cls,
        z: Array,
        deterministic: Array,
        time: Array | None = None,
        lags: int | str = "auto",
        with_odds: bool = False,
        quotes: Array | None = None,
    ) -> Self:
        """For the series `z` around a constant and `deterministic`, with `lags` or a criterion.

        The odds know only simple dynamics, and their null distribution does not settle. So they
        serve only where a criterion chooses one lag, and the draws are not thinned. If `z` has
        lost any terms, the `quotes` as they were observed show whether it is stale.
        """
        nobs = z.shape[-1]
        # A stale series' lags decline as a fractional adjustment does, so no criterion sees them.
        delay = stale_delays(z if quotes is None else quotes).max(axis=-1)
        fewest = np.minimum(delay, highest_lags(nobs)) * (lags == "auto")
        with np.errstate(all="ignore"):
            terms = Terms.fit(z, deterministic, time)
            z = loosened(z, terms)
            shared = shared_order(z, terms)
            longest = most_lags(nobs) if isinstance(lags, str) else lags
            moments = adjustment_moments(z, terms, fewest.max(initial=longest), shared.order)
            chosen = np.full(z.shape[:-2], longest)
            if isinstance(lags, str):
                is_noisy = shared.is_noisy & (lags == "auto")
                chosen = np.where(is_noisy, longest, choose_lags(moments.up_to(longest), lags))
                chosen = np.maximum(chosen, fewest)
            statistics = observed_ratios(moments, chosen, may_drop_lags=isinstance(lags, str))
            odds = None
            may_have_odds = with_odds and isinstance(lags, str) and nobs <= LONGEST_DRAW
            has_odds = (chosen == 1) & may_have_odds
            if has_odds.any():
                odds = Odds(terms)
                found = odds(z)
                has_odds &= np.isfinite(found)
                statistics = _beside(statistics, found, has_odds)
            world = UnrelatedWorld.fit(z, terms, chosen, sparing=has_odds)
            return cls(statistics, chosen, *thinned(terms, world), odds, has_odds)

    def draw(self, rng: np.random.Generator, size: int) -> Array:
        """The `statistics` of `size` draws of unrelated series, with orders estimated anew."""
        samples = self.world.samples(rng, size)
        moments = adjustment_moments(samples, self.terms, int(self.lags.max()))
        ratios = adjustment_ratios(moments, self.lags)
        return ratios if self.odds is None else _beside(ratios, self.odds(samples), self.has_odds)


def _beside(ratios: Array, log_odds: Array, has_odds: Array) -> Array:
    return np.concatenate([ratios, np.where(has_odds, log_odds, 0.0)[..., None]], axis=-1)
