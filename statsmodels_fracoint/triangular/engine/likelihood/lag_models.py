"""Short-run models: autoregressions with only some coefficients free, and own moving averages."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import count, product

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array, diagonal, submatrices, transpose
from statsmodels_fracoint.core.numerics.linalg import inverse
from statsmodels_fracoint.core.numerics.varma import Lags

Entry = tuple[int, int, int]
# A moving average with a unit root would cancel a whole order. Positive ones are left to the lags.
AVERAGE_BOUNDS = -0.8, 0.0
_AVERAGES = np.linspace(*AVERAGE_BOUNDS, 9)
# More lags than these imitate a moving average by themselves.
_SHORT_VAR = 2
# `with_averages_last` multiplies the moving averages, and a longer product loses its digits.
_MOST_AVERAGES = 5


@dataclass(frozen=True)
class LagModel:
    """The free coefficients among `size` equations.

    The `averaged` equations have an MA(1), which is undone before the lags apply. Its coefficients
    come first, and then the `entries`, each as (lag, equation, lagged equation).
    """

    size: int
    entries: tuple[Entry, ...] = ()
    averaged: tuple[int, ...] = ()

    @classmethod
    def full(cls, size: int, lags: Lags) -> "LagModel":
        """A VAR on the `lags`."""
        return cls(size, tuple(product(lags, range(size), range(size))))

    @classmethod
    def own(cls, size: int, lags: Lags, equations: Iterable[int]) -> "LagModel":
        """The `equations` on their own `lags`, and the others white noise."""
        return cls(size, tuple((lag, int(i), int(i)) for lag, i in product(lags, equations)))

    def __len__(self) -> int:
        return len(self.averaged) + len(self.entries)

    def __or__(self, other: "LagModel") -> "LagModel":
        entries, averaged = {*self.entries, *other.entries}, {*self.averaged, *other.averaged}
        return LagModel(self.size, tuple(sorted(entries)), tuple(sorted(averaged)))

    @cached_property
    def is_coupled(self) -> bool:
        """Whether an equation responds to another's past."""
        return any(to != source for _, to, source in self.entries)

    @property
    def is_short_var(self) -> bool:
        """Whether this is a VAR to which moving averages may be added."""
        return self.is_coupled and self.lags[-1] <= _SHORT_VAR and self.size <= _MOST_AVERAGES

    def within(self, lags: Lags, ma_lags: Lags) -> "LagModel":
        """The model without its other lags."""
        entries = tuple(entry for entry in self.entries if entry[0] in lags)
        return LagModel(self.size, entries, self.averaged if ma_lags else ())

    def places_of(self, part: "LagModel") -> Array:
        """Where the coefficients of a `part` of this model lie among its own."""
        own = [*self.averaged, *self.entries]
        return np.array([own.index(each) for each in (*part.averaged, *part.entries)], dtype=int)

    def own_coefficients(self, equation: int) -> Array:
        """Which coefficients tie an `equation` to its own past."""
        on_lags = (self.positions[1:] == equation).all(axis=0)
        return np.r_[np.equal(self.averaged, equation), on_lags]

    def with_first_lag(self, equations: Iterable[int]) -> "LagModel":
        """The model times an AR(1) in some `equations`: a seasonal lag s then brings s + 1."""
        seasonal = [lag for lag in self.lags if lag > 1 and lag - 1 not in self.lags]
        return self | LagModel.own(self.size, (1, *(lag + 1 for lag in seasonal)), equations)

    def next_own_lag(self, equation: int) -> int:
        """The first of its own lags that an `equation` lacks."""
        return next(lag for lag in count(1) if (lag, equation, equation) not in self.entries)

    def matrices(self, coefficients: Array, longest: int) -> tuple[Array, Array]:
        """The autoregressive matrices up to the `longest` lag, and the moving average's one."""
        ar, ma = (np.zeros((len(coefficients), n, self.size, self.size)) for n in (longest, 1))
        lag, to, source = np.array(self.entries, dtype=int).reshape(-1, 3).T
        ma[:, 0, self.averaged, self.averaged] = coefficients[:, : len(self.averaged)]
        ar[:, lag - 1, to, source] = coefficients[:, len(self.averaged) : len(self)]
        return ar, ma

    @cached_property
    def lags(self) -> Lags:
        """The lags that have a free coefficient."""
        return tuple(sorted({lag for lag, _, _ in self.entries}))

    @cached_property
    def positions(self) -> Array:
        """The entries as three rows, with each lag replaced by its place in (0, *lags)."""
        lag, to, source = np.array(self.entries, dtype=int).reshape(-1, 3).T
        return np.array([1 + np.searchsorted(self.lags, lag), to, source])

    @cached_property
    def regressors(self) -> Array:
        """What each entry multiplies, among the errors at lags (0, *lags)."""
        place, _, source = self.positions
        return np.asarray(place * self.size + source)

    def whitener(self, coefficients: Array) -> Array:
        """The matrix (I, -A, ...) on the errors at lags (0, *lags), from the entries' values."""
        out = np.zeros((len(coefficients), self.size, (1 + len(self.lags)) * self.size))
        out[..., : self.size] = np.eye(self.size)
        out[:, self.positions[1], self.regressors] = -coefficients
        return out

    def least_squares(self, moments: Array, lags: Lags) -> tuple[Array, Array]:
        """Each equation's own regression, from the errors' `moments` at lags (0, *`lags`).

        Returns the coefficients, and the sums of squares and products of the innovations.
        """
        size = self.size
        if self.averaged:
            return self._best_averages(moments, lags)
        if not self.entries:
            return np.empty((len(moments), 0)), moments[:, :size, :size]
        place, to, source = self.positions
        blocks = np.r_[0, 1 + np.searchsorted(lags, self.lags)]
        slot, used = self._slots
        index = np.zeros(used.shape, dtype=int)
        index[to, slot] = blocks[place] * size + source
        normal = moments[:, index[:, :, None], index[:, None, :]]
        cross = moments[:, index, np.arange(size)[:, None]]
        coefficients = _solve_for(used, normal, cross)[:, to, slot]
        rows = (size * blocks[:, None] + np.arange(size)).ravel()
        whitener = self.whitener(coefficients)
        return coefficients, whitener @ moments[:, rows[:, None], rows] @ transpose(whitener)

    def refit(self, moments: Array, coefficients: Array, is_free: Array) -> Array:
        """One round of seemingly unrelated regressions: never uphill, and exact for a full VAR.

        The `moments` are the errors' at this model's own lags, and only the entries count.
        """
        to, rows, whitener = self.positions[1], self.regressors, self.whitener(coefficients)
        overlaps = whitener @ moments
        precision = inverse(overlaps @ transpose(whitener))
        normal = submatrices(moments, rows, rows) * submatrices(precision, to, to)
        return coefficients + _solve_for(is_free, normal, (precision @ overlaps)[:, to, rows])

    def _best_averages(self, moments: Array, lags: Lags) -> tuple[Array, Array]:
        """The best moving averages on a grid, each inverted as far as the `lags` run unbroken."""
        size, longest = self.size, max(self.lags, default=0)
        reach = 1 + np.count_nonzero(np.equal(lags, 1 + np.arange(len(lags))))
        moments = moments[:, : reach * size, : reach * size]
        averages, now = np.zeros((len(moments), size)), (-_AVERAGES[:, None]) ** np.arange(reach)
        before = np.pad(now[:, :-1], [(0, 0), (1, 0)])
        for i in self.averaged:
            own, is_lagged = moments[:, i::size, i::size], (1, i, i) in self.entries
            root = np.vecdot(before @ own, now) / np.vecdot(before @ own, before) * is_lagged
            filters = now - root[..., None] * before
            averages[:, i] = _AVERAGES[np.vecdot(filters @ own, filters).argmin(axis=-1)]
        # These rows turn the errors into what is left without the averages, at each of the lags.
        ages = np.arange(reach) - np.arange(1 + longest)[:, None]
        weights = (-averages[:, None, :, None]) ** np.abs(ages[:, None]) * (ages[:, None] >= 0)
        undo = (weights[..., None] * np.eye(size)[:, None]).reshape(len(moments), -1, reach * size)
        coefficients, squares = LagModel(size, self.entries).least_squares(
            undo @ moments @ transpose(undo), tuple(range(1, 1 + longest))
        )
        return np.c_[averages[:, self.averaged], coefficients], squares

    @cached_property
    def _slots(self) -> tuple[Array, Array]:
        """Each entry's place within its equation, and which places each equation uses."""
        belongs = self.positions[1] == np.arange(self.size)[:, None]
        counts = belongs.sum(axis=-1)
        slot = (belongs.cumsum(axis=-1) * belongs).sum(axis=0) - 1
        return slot, np.arange(counts.max()) < counts[:, None]


def with_averages_last(ar: Array, ma: Array) -> tuple[Array, Array]:
    """A lag model's `matrices` as those of the usual VARMA, whose lags apply first.

    The order matters only to coupled lags. Each own moving average becomes one of all equations,
    which the others' lags cancel.
    """
    batch, _, size, _ = ar.shape
    unit = np.broadcast_to(np.eye(size), (batch, 1, size, size))
    left, right = np.concatenate([unit, -ar], axis=1), unit
    for i in np.flatnonzero(np.nan_to_num(ma).any(axis=(0, 1, 2))):
        average = ma[:, :, i, i, None, None]
        left, right = (np.concatenate([side, 0 * unit], axis=1) for side in (left, right))
        left[:, 1:] += left[:, :-1] * average * (np.arange(size) != i)
        right[:, 1:] += right[:, :-1] * average
    return -left[:, 1:], right[:, 1:]


def _solve_for(wanted: Array, normal: Array, cross: Array) -> Array:
    """Solve normal equations for the `wanted` coefficients, with the others at zero."""
    normal = normal * (wanted[..., None, :] & wanted[..., None])
    ridge = np.where(wanted, 1e-12 * diagonal(normal) + 1e-300, 1.0)
    normal += ridge[..., None] * np.eye(wanted.shape[-1])
    return np.linalg.solve(normal, (cross * wanted)[..., None])[..., 0]
