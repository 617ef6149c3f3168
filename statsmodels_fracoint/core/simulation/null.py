"""Null distributions. Each gives a test both its p-value and its critical values."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, Protocol

import numpy as np
from scipy import special

from statsmodels_fracoint.core.numerics.arrays import Array

Tail = Literal["lower", "upper"]


class PValue(NamedTuple):
    """A p-value. `bound` is "<" or ">" if the true one lies beyond `value`, and otherwise ""."""

    value: float
    bound: str = ""


class NullDistribution(Protocol):
    """The distribution of a statistic that rejects in one tail."""

    def pvalue(self, statistic: float) -> PValue:
        """The probability of a statistic at least as extreme."""

    def critical_value(self, level: float) -> float:
        """The statistic beyond which the p-value is at most `level`."""


@dataclass(frozen=True)
class ChiSquare:
    """Chi-square with `df` degrees of freedom, times a `scale`, rejecting in the upper tail."""

    df: int
    scale: float = 1.0

    def pvalue(self, statistic: float) -> PValue:
        """The upper tail probability."""
        return PValue(float(special.chdtrc(self.df, max(statistic / self.scale, 0.0))))

    def critical_value(self, level: float) -> float:
        """The upper quantile."""
        return float(self.scale * special.chdtri(self.df, level))

    def describe(self) -> str:
        """The distribution, for summaries."""
        factor = "" if self.scale == 1 else f"{self.scale:.3f} x "
        return f"{factor}chi2({self.df})"


@dataclass(frozen=True)
class FisherF:
    """F with `df` and `df_denom` degrees of freedom, rejecting in the upper tail."""

    df: int
    df_denom: int

    def pvalue(self, statistic: float) -> PValue:
        """The upper tail probability."""
        return PValue(float(special.fdtrc(self.df, self.df_denom, max(statistic, 0.0))))

    def critical_value(self, level: float) -> float:
        """The upper quantile."""
        return float(special.fdtri(self.df, self.df_denom, 1 - level))


@dataclass(frozen=True)
class Simulated:
    """Finite draws of the statistic. The observed one counts as a draw, so the level is exact."""

    draws: Array
    tail: Tail = "upper"

    def pvalue(self, statistic: float) -> PValue:
        """(1 + draws at least as extreme) / (1 + draws)."""
        beyond = np.count_nonzero(self._sign * self.draws >= self._sign * statistic)
        return PValue(float((1 + beyond) / (1 + len(self.draws))))

    def pvalue_error(self, statistic: float) -> float:
        """The Monte Carlo standard error of the p-value."""
        pvalue = self.pvalue(statistic).value
        return (pvalue * (1 - pvalue) / len(self.draws)) ** 0.5

    def critical_value(self, level: float) -> float:
        """An order statistic; infinite if there are too few draws ever to reject at `level`."""
        rank = int(level * (1 + len(self.draws)) + 1e-9)
        return float(self._sign * (np.sort(self._sign * self.draws)[-rank] if rank else np.inf))

    @property
    def _sign(self) -> int:
        return 1 if self.tail == "upper" else -1
