"""The shape of a user's system: its series in triangular order, its blocks and its names."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from statsmodels_fracoint.core.inputs.options import check_integer, is_sequence, trend_names
from statsmodels_fracoint.core.inputs.terms import seasonal_dummies, seasonal_names
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.trends import Powers, trends_at
from statsmodels_fracoint.core.results.plain import record
from statsmodels_fracoint.triangular.engine.system import Equation, System

Regressors = list[tuple[int, ...]]


@record
@dataclass(frozen=True)
class Layout:
    """Who is regressed on what. Each list but the last two has an item for each equation.

    `deterministic` names the user's nonrandom columns. They enter every equation, after dummies
    for `seasonal` seasons.
    """

    names: list[str]
    regressors: Regressors
    powers: list[Powers]
    intercept: str
    deterministic: list[str]
    instruments: list[str]
    seasonal: int | None = None

    @property
    def relations(self) -> int:
        """The number of cointegrating relations, which come first."""
        return sum(map(bool, self.regressors))

    @property
    def blocks(self) -> Array:
        """Each equation's depth: 0 for a common trend, 1 for a relation among those, and so on."""
        return _depths(self.regressors)

    @property
    def ranks(self) -> tuple[int, ...]:
        """Hualde and Robinson's (r1, ..., rs)."""
        blocks = self.blocks
        return tuple(int((blocks >= depth).sum()) for depth in range(1, blocks.max() + 1))

    @property
    def extra_names(self) -> list[str]:
        """The names of the `extra_terms`."""
        return seasonal_names(self.seasonal or 1) + self.deterministic

    @property
    def needs_time(self) -> bool:
        """Whether a relation's value at a row depends on the row's t."""
        return bool(self.seasonal) or any(map(any, self.powers[: self.relations]))

    def extra_terms(self, deterministic: Array, time: Array) -> Array:
        """The rows that follow the powers of t: seasonal dummies, then the user's own."""
        if not self.seasonal:
            return deterministic
        return np.concatenate([seasonal_dummies(time, self.seasonal), deterministic])

    def term_names(self, equation: int) -> list[str]:
        """The names of one equation's coefficients."""
        return [
            *trend_names(self.powers[equation], self.intercept),
            *self.extra_names,
            *(self.names[j] for j in self.regressors[equation]),
        ]

    @property
    def param_names(self) -> list[str]:
        """The names of all coefficients, as equation.term."""
        return [
            f"{name}.{term}" for i, name in enumerate(self.names) for term in self.term_names(i)
        ]

    def system(self, deterministic: Array, time: Array | None = None) -> System:
        """The equations over the periods `time`, by default 1 to n."""
        time = np.arange(1, deterministic.shape[-1] + 1) if time is None else time
        extra = self.extra_terms(deterministic, time)
        return System(
            tuple(
                Equation(terms_at(powers, extra, time), len(powers), regressors)
                for powers, regressors in zip(self.powers, self.regressors, strict=True)
            )
        )


def terms_at(powers: Powers, extra: Array, time: Array) -> Array:
    """The powers of t, followed by the `extra` rows."""
    return np.concatenate([trends_at(powers, time), extra])


def regressors_from_ranks(ranks: Any, size: int) -> Regressors:
    """The regressors of Hualde and Robinson's equation (4): all series of the later blocks."""
    listed = list(ranks) if is_sequence(ranks) else [ranks]
    if not listed:
        raise ValueError(
            "ranks is empty: without a cointegrating relation there is nothing to fit."
        )
    checked = [
        check_integer("Each of ranks", r, 1, size - 1, f"with {size} series") for r in listed
    ]
    if any(later >= earlier for earlier, later in pairwise(checked)):
        raise ValueError(
            f"ranks must decrease, as (2, 1) does: each counts the relations of a smaller "
            f"subspace; got {tuple(checked)}."
        )
    ends = [min((rank for rank in checked if rank > i), default=size) for i in range(size)]
    return [tuple(range(end, size)) for end in ends]


def triangular_order(equations: Mapping[str, Sequence[str]]) -> tuple[list[str], Regressors]:
    """Order the series of {left side: regressors} so that each depends on later ones alone."""
    names = list(dict.fromkeys([*equations, *(x for xs in equations.values() for x in xs)]))
    depth: dict[str, int] = {}

    def visit(name: str, path: list[str]) -> int:
        if name in path:
            circle = " -> ".join(map(repr, [*path[path.index(name) :], name]))
            raise ValueError(
                f"The equations are circular: {circle}. A series cannot depend on itself; "
                "remove one of these regressors."
            )
        if name not in depth:
            below = [visit(x, [*path, name]) for x in equations.get(name, ())]
            depth[name] = 1 + max(below, default=-1)
        return depth[name]

    ordered = sorted(names, key=lambda name: -visit(name, []))
    return ordered, [tuple(ordered.index(x) for x in equations.get(y, ())) for y in ordered]


def _depths(regressors: Regressors) -> Array:
    depths = np.zeros(len(regressors), dtype=int)
    for i in reversed(range(len(regressors))):
        depths[i] = 1 + max((depths[j] for j in regressors[i]), default=-1)
    return depths
