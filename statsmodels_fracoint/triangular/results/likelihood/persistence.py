"""How sure a half-life is."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from statsmodels_fracoint.core.exceptions import warn
from statsmodels_fracoint.core.inputs.options import check_level, normal_reach
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.triangular.engine.forecast import own_half_life
from statsmodels_fracoint.triangular.engine.likelihood.half_lives import half_life_range
from statsmodels_fracoint.triangular.engine.likelihood.maximum import sandwich_factors
from statsmodels_fracoint.triangular.engine.likelihood.persistence import order_curve
from statsmodels_fracoint.triangular.results.likelihood.profiles import LEVEL
from statsmodels_fracoint.triangular.results.likelihood.refits import can_refit
from statsmodels_fracoint.triangular.results.responses import ResponseMixin


class PersistenceMixin(ResponseMixin):
    """Results with intervals for their half-lives."""

    def half_life(self) -> Any:
        """The periods until a deviation from each relation stays below half its first size.

        The deviation is the error's response to its own innovation, interpolated between periods.
        The half-life is infinite for an order above one, and where it exceeds 100,000 periods. A
        warning says if `half_life_conf_int` reaches beyond the sample, or lies far from it.
        """
        lives = super().half_life()
        for sentence in self._half_life_warnings(lives.to_numpy()):
            warn(sentence)
        return lives

    def half_life_conf_int(self, alpha: float = 0.05) -> Any:
        """Intervals of level 1 - `alpha` for ``half_life()``; an upper end may be infinite.

        Parameters
        ----------
        alpha : float
            One less the level.

        Returns
        -------
        DataFrame
            The lower and the upper end for each relation.

        Notes
        -----
        After any method, this is the range of the half-life over the orders and short-run models
        that the joint likelihood does not reject. It takes in both a high order without lags and
        a low one with a root near one, if the data cannot tell them apart.

        References
        ----------
        Rossi, B. (2005). Confidence intervals for half-life deviations from purchasing power
        parity. Journal of Business and Economic Statistics 23, 432-442.

        Examples
        --------
        >>> import statsmodels_fracoint as fc
        >>> slow = fc.ShortRun([[1, 0], [0, 1]], ar=[[0.8, 0], [0, 0]])
        >>> z = fc.simulate_system(500, [0, 1], upsilon=[[1, -1], [0, 1]], short_run=slow, rng=0)
        >>> results = fc.MultiCointSystem(z, ranks=1).fit("mle", cov_type="asymptotic")
        >>> lower, upper = results.half_life_conf_int().iloc[0]
        >>> lower < 3.1 < upper < 10
        True
        """
        alpha, layout = check_level("alpha", alpha), self._fitted.layout
        self._fitted.data.require_own_sample()
        ends = self._half_life_ends if alpha == LEVEL else self._half_life_range(alpha)
        return pd.DataFrame(ends, layout.names[: layout.relations], copy=True)

    def _half_life_warnings(self, lives: Array) -> list[str]:
        """A sentence for each of the `lives` that the data do not bound, or speak against."""
        fitted, sentences = self._fitted, []
        if not can_refit(fitted):
            return []
        for name, life, (lower, upper) in zip(
            fitted.layout.names, lives, self._half_life_ends, strict=False
        ):
            interval = f"half_life_conf_int() gives {lower:.3g} to {upper:.3g}"
            if upper > fitted.data.nobs:
                sentences.append(
                    f"These {fitted.data.nobs} periods cannot bound the half-life of the {name} "
                    f"error: {interval}. Report that interval."
                )
            elif self.method != "mle" and not lower / 2 <= life <= 2 * upper:
                sentences.append(
                    f"The likelihood rejects a half-life of {life:.3g} for the {name} error: "
                    f"{interval}. Two-step orders confound memory and lags; use fit('mle')."
                )
        return sentences

    @cached_property
    def _half_life_ends(self) -> Array:
        return self._half_life_range(LEVEL)

    def _half_life_range(self, alpha: float) -> Array:
        fitted, likelihood, target = self._fitted, self._refits.likelihood, normal_reach(alpha)
        orders, ends = likelihood.choice.orders, []
        stored = fitted.profiles.orders if fitted.profiles and alpha == LEVEL else {}
        with np.errstate(all="ignore"):
            factors = sandwich_factors(likelihood)[0, len(fitted.params) :]
            for i in range(fitted.layout.relations):
                curve = stored.get(i)
                if curve is None and orders.parameter[i] >= 0:
                    members = orders.members[orders.parameter[i]]
                    curve = order_curve(likelihood, members, factors[i], target)
                lives = list(half_life_range(likelihood, i, curve, factors[i], target))
                if self.method == "mle":
                    lives.append(own_half_life(fitted.varma, fitted.d, i))
                ends.append([min(lives), max(lives)])
        return np.array(ends)
