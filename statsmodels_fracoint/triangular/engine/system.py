"""The triangular system: which series and deterministic terms enter which equation."""

from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array, stack_rows
from statsmodels_fracoint.core.numerics.linalg import combine, gram, orthonormalize
from statsmodels_fracoint.core.numerics.spectra import band_coordinates

# A band that holds less than this share of a term's variation cannot estimate its coefficient.
_LEAST_SHARE_IN_BAND = 0.1


@dataclass(frozen=True, eq=False)
class Equation:
    """The right-hand side of one series' equation, in the order of its coefficients.

    `terms`, (k, n), holds `n_trends` powers of t and then the user's own nonrandom columns.
    `regressors` are positions of other series.
    """

    terms: Array
    n_trends: int
    regressors: tuple[int, ...] = ()

    @property
    def size(self) -> int:
        """The number of coefficients."""
        return len(self.terms) + len(self.regressors)

    def rows(self, z: Array) -> Array:
        """The terms and regressors, (..., size, n), from the series `z`, (..., r, n)."""
        return stack_rows(self.terms, z[..., self.regressors, :])

    def outside_band(self, bandwidth: int) -> Array:
        """Which coefficients need all frequencies.

        Those of seasonal dummies do, and the other terms follow them, so that it makes no
        difference how dummies and intercept are coded.
        """
        wide = np.zeros(self.size, dtype=bool)
        own = slice(self.n_trends, len(self.terms))
        if own.stop > own.start:
            in_band = band_coordinates(orthonormalize(self.terms).vectors[own], bandwidth)
            wide[: own.stop] = np.linalg.eigvalsh(gram(in_band))[0] < _LEAST_SHARE_IN_BAND
        return wide


@dataclass(frozen=True, eq=False)
class System:
    """An equation for each series. Parameters are the equations' coefficients, end to end."""

    equations: tuple[Equation, ...]

    def __len__(self) -> int:
        return len(self.equations)

    @cached_property
    def slices(self) -> list[slice]:
        """Where each equation's coefficients lie among the parameters."""
        ends = accumulate((equation.size for equation in self.equations), initial=0)
        return [slice(start, stop) for start, stop in pairwise(ends)]

    @cached_property
    def owner(self) -> Array:
        """The equation of each parameter."""
        return np.repeat(np.arange(len(self)), [equation.size for equation in self.equations])

    @cached_property
    def regressor(self) -> Array:
        """The series that each parameter multiplies; -1 for a deterministic term."""
        return np.array(
            [j for e in self.equations for j in (*[-1] * len(e.terms), *e.regressors)], dtype=int
        )

    @property
    def relations(self) -> list[int]:
        """The equations that have regressors."""
        return [i for i, equation in enumerate(self.equations) if equation.regressors]

    @property
    def terms(self) -> list[Array]:
        """Each equation's deterministic terms."""
        return [equation.terms for equation in self.equations]

    def upsilon(self, params: Array) -> Array:
        """The matrix that turns the series into the equations' left-hand sides, (..., r, r)."""
        slopes = self.regressor >= 0
        matrix = np.tile(np.eye(len(self)), (*params.shape[:-1], 1, 1))
        matrix[..., self.owner[slopes], self.regressor[slopes]] = -params[..., slopes]
        return matrix

    def deterministic(self, params: Array) -> Array:
        """Each equation's deterministic part, (..., r, n)."""
        parts = [
            combine(params[..., where][..., : len(terms)], terms)
            for terms, where in zip(self.terms, self.slices, strict=True)
        ]
        return np.stack(parts, axis=-2)

    def errors(self, z: Array, params: Array) -> Array:
        """The equations' errors in levels, (..., r, n). Rows of `z` beyond r are ignored."""
        return self.upsilon(params) @ z[..., : len(self), :] - self.deterministic(params)
