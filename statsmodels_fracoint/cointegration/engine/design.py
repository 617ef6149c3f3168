"""What is nonrandom in a sample: the period of each row, and the user's own columns."""

from dataclasses import dataclass

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.linalg import gram, norm, orthonormalize
from statsmodels_fracoint.core.numerics.trends import Powers, power_trends, trends_at

# A change of this share in a variance moves the size of a 5% test by less than the tables' error.
_NEGLIGIBLE = 0.02


@dataclass(frozen=True, eq=False)
class Design:
    """`time` is None if no period is absent, and `columns`, (k, n), if there are none."""

    time: Array | None = None
    columns: Array | None = None

    @property
    def count(self) -> int:
        """The number of columns."""
        return 0 if self.columns is None else len(self.columns)

    @property
    def is_plain(self) -> bool:
        """Whether there are neither gaps nor columns."""
        return self.time is None and self.columns is None

    def terms(self, powers: Powers, nobs: int) -> Array:
        """The `powers` of the true t, then the columns."""
        trends = power_trends(powers, nobs) if self.time is None else trends_at(powers, self.time)
        return trends if self.columns is None else np.vstack([trends, self.columns])

    def walks(self, shocks: Array) -> Array:
        """Random walks from standard normal `shocks`, (..., n). They go on through a gap."""
        return np.cumsum(shocks * self._step_sizes, axis=-1)

    def cleared(self, x: Array, powers: Powers) -> Array:
        """Integrated series less the terms, as far as their differences reveal them.

        A dummy fitted to the levels would take up a whole swing of the series, and leave a jump.
        """
        terms = self.terms(powers, x.shape[-1])
        steps = 1.0 if self.time is None else self._step_sizes[1:]
        basis = orthonormalize(np.diff(terms) / steps, 1e-3 * norm(terms))
        return x - (np.diff(x) / steps) @ basis.vectors.T @ basis.transform @ terms

    def is_negligible(self, powers: Powers) -> bool:
        """Whether null distributions stay, in effect, those of a plain design.

        They do with short gaps, and with seasonal dummies in a long sample. With a step or an
        impulse they never do.
        """
        if self.time is not None:
            elapsed = (self.time - self.time[0]) / (self.time[-1] - self.time[0])
            if np.ptp(elapsed - np.linspace(0, 1, len(elapsed))) > _NEGLIGIBLE:
                return False
        if self.columns is None:
            return True
        nobs = self.columns.shape[-1]
        basis = orthonormalize(np.vstack([power_trends(powers, nobs), self.columns])).vectors
        basis = basis[len(powers) :]
        # The shares that the columns' fit takes of a walk's variance, and adds to its steps'.
        fit = gram(np.cumsum(basis[:, ::-1], axis=-1))
        shares = np.trace(fit) / (nobs**2 / 15), np.sum(fit * gram(np.diff(basis))) / nobs
        return bool(max(shares) < _NEGLIGIBLE)

    @property
    def _step_sizes(self) -> Array:
        return np.ones(1) if self.time is None else np.sqrt(np.diff(self.time, prepend=0))


PLAIN = Design()
