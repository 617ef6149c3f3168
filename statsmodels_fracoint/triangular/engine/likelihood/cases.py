"""The tables that a search works on: the problems to solve, and the descents made on them."""

from typing import NamedTuple

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.restriction import Restriction
from statsmodels_fracoint.triangular.engine.likelihood.samples import Samples


class Cases(NamedTuple):
    """Problems to solve: whose sample each is, its `known` orders, and the others' lower bounds.

    Its coordinates are confined to ``projector @ anything + offset``. Its lag models get their
    rebates only if it `may_be_rich`.
    """

    rows: Array
    known: Array
    lower: Array
    projector: Array
    offset: Array
    may_be_rich: Array

    def take(self, which: Array) -> "Cases":
        """Some of the cases, or some several times."""
        return Cases(*(part[which] for part in self))

    def restricted(self, samples: Samples, restriction: Restriction) -> "Cases":
        """The cases under a further restriction on the parameters, which may differ by case."""
        matrix = restriction.matrix @ samples.to_params[self.rows]
        values = restriction.values - np.vecdot(restriction.matrix, samples.origin[self.rows, None])
        projector, offset, everyone = self.projector, self.offset, np.arange(len(self.rows))
        # Elimination, unlike an orthogonal basis, leaves the other coordinates' scales unmixed.
        for row, value in zip(matrix.swapaxes(0, 1), values.T, strict=True):
            weights = (row[:, None] @ projector)[:, 0]
            pivot = np.abs(weights).argmax(axis=-1)
            # A row that the earlier ones imply changes nothing.
            is_new = np.abs(weights[everyone, pivot]) > 1e-10 * np.abs(row).max(axis=-1)
            divisor = np.where(is_new, weights[everyone, pivot], np.inf)
            column = projector[everyone, :, pivot] / divisor[:, None]
            offset = offset + column * (value - np.vecdot(row, offset))[:, None]
            projector = projector - column[..., None] * weights[:, None]
            projector[is_new, :, pivot[is_new]] = 0.0
        return self._replace(projector=projector, offset=offset)


class Fits(NamedTuple):
    """Descents: the case and candidate of each, its point, its criterion, and a bound on that.

    Points are padded to the largest lag model. In a start, NaN asks for least squares.
    """

    case: Array
    model: Array
    pattern: Array
    points: Array
    criterion: Array
    hope: Array

    def take(self, which: Array) -> "Fits":
        """Some of the fits."""
        return Fits(*(part[which] for part in self))

    def join(self, *others: "Fits") -> "Fits":
        """These fits followed by the `others`."""
        return Fits(*map(np.concatenate, zip(self, *others, strict=True)))

    def leaders(self, groups: Array | None = None) -> Array:
        """The position of the best fit of each case, or of each of other `groups`."""
        groups = self.case if groups is None else groups
        ranked = np.lexsort((self.criterion, groups))
        return ranked[np.diff(groups[ranked], prepend=-1) > 0]

    def best(self) -> "Fits":
        """The best fit of each case."""
        return self.take(self.leaders())

    def distinct(self, tolerance: float) -> "Fits":
        """The best of each run of one candidate's fits whose criteria lie within `tolerance`."""
        ranked = self.take(np.lexsort((self.criterion, self.pattern, self.model, self.case)))
        is_same = ~np.diff(ranked[:3]).any(axis=0) & (np.diff(ranked.criterion) < tolerance)
        return ranked.take(np.r_[True, ~is_same])

    def for_cases(self, which: Array) -> "Fits":
        """The fits renumbered for `Cases.take(which)`."""
        ranked = np.argsort(self.case, kind="stable")
        first, stop = (
            np.searchsorted(self.case[ranked], which, side) for side in ("left", "right")
        )
        case = np.repeat(np.arange(len(which)), stop - first)
        within = np.arange(len(case)) - np.searchsorted(case, case)
        return self.take(ranked[first[case] + within])._replace(case=case)
