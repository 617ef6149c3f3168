"""Whether a relation lacks a term: a shift in its level, or a linear trend.

Left out, either passes for memory in the error and biases the slopes. A regression picks the date
and looks first, but it finds such a term far too often. So the likelihood decides, as it estimates
the orders and the lags both with and without the term.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import special

from statsmodels_fracoint.cointegration.engine.drift import term_pvalues
from statsmodels_fracoint.cointegration.engine.no_cointegration.orders import orders_beside
from statsmodels_fracoint.cointegration.engine.shared_break import periods_before_shift
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.linalg import orthonormalize
from statsmodels_fracoint.triangular.engine.likelihood.maximum import Likelihood, log_likelihood
from statsmodels_fracoint.triangular.engine.system import System

# The levels of the likelihood ratio, before Bonferroni's allowance, and of the first look.
_LEVEL, _FIRST_LOOK = 0.01, 0.001


class OmittedTerm(NamedTuple):
    """A shift after so many `periods`, or a trend if that is None, with its likelihood `ratio`."""

    periods: int | None
    ratio: float


def find_omitted_term(likelihood: Likelihood, relation: int, time: Array) -> OmittedTerm | None:
    """The more significant of the two in a `relation` of one sample, if either is significant."""
    z = likelihood.samples.z[0] - likelihood.samples.z[0, :, :1]
    y = z[relation, None]
    given = np.vstack([np.ones(len(time)), likelihood.system.equations[relation].rows(z)])
    periods = periods_before_shift(y, given)
    found = [
        OmittedTerm(date, _ratio(likelihood, relation, term))
        for date, term in ((periods, time > time[periods - 1]), (None, time - time[0]))
        if _is_suspect(y, given, term.astype(float), time)
    ]

    def excess(term: OmittedTerm) -> float:
        dates_tried = len(time) if term.periods else 1
        return term.ratio - special.chdtri(1, _LEVEL / dates_tried)

    return max((term for term in found if excess(term) > 0), key=excess, default=None)


def _is_suspect(y: Array, given: Array, term: Array, time: Array) -> bool:
    wider = np.vstack([given, term])
    if not orthonormalize(wider).independent[-1]:
        return False
    d = orders_beside(y, wider, time, diff=0)
    return bool(term_pvalues(y, given, term[None], time, d)[0] < _FIRST_LOOK)


def _ratio(likelihood: Likelihood, relation: int, term: Array) -> float:
    """What the `term` takes off the penalised deviance."""
    equations, samples = list(likelihood.system.equations), likelihood.samples
    own = equations[relation]
    equations[relation] = replace(own, terms=np.vstack([own.terms, term]))
    wider = Likelihood(System(tuple(equations)), samples.z, likelihood.choice, samples.burn)
    return _criterion(likelihood) - _criterion(wider)


def _criterion(likelihood: Likelihood) -> float:
    """The best fit's, in the data's units."""
    search, best = likelihood.search, likelihood.best
    return float((search.penalties(best) - 2 * log_likelihood(search, best))[0])
