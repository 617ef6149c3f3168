"""Run the tests of the report. One that cannot be computed leaves an empty row and a note."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from statsmodels_fracoint.cointegration.classical import Outcome, classical_tests
from statsmodels_fracoint.cointegration.engine.design import Design
from statsmodels_fracoint.cointegration.engine.residual_null import default_alternative
from statsmodels_fracoint.cointegration.engine.residual_order import estimate_near
from statsmodels_fracoint.cointegration.integer.gregory_hansen import gregory_hansen
from statsmodels_fracoint.cointegration.integer.hansen import hansen_test
from statsmodels_fracoint.cointegration.integer.qd_rank import qd_rank_test
from statsmodels_fracoint.cointegration.integer.shin import hao_test, shin_test
from statsmodels_fracoint.cointegration.nulls.integer import random_walks
from statsmodels_fracoint.cointegration.nulls.source import IfUntabulated, finite_draws
from statsmodels_fracoint.cointegration.residual_memory import ResidualTests
from statsmodels_fracoint.cointegration.residual_problem import ResidualProblem
from statsmodels_fracoint.cointegration.tested_series import RelationSample, read_design
from statsmodels_fracoint.core.exceptions import collected_warnings, warn
from statsmodels_fracoint.core.inputs.columns import Columns, read_columns
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.simulation.null import PValue
from statsmodels_fracoint.core.simulation.runner import Experiment, run_draws
from statsmodels_fracoint.memory.caveats import describe_findings
from statsmodels_fracoint.memory.engine.estimate import MemorySpec, estimate_order
from statsmodels_fracoint.memory.engine.examine import examine

T = TypeVar("T")
JOINT = "Joint test"
RESIDUAL_NULLS = (1.0, 0.5, 0.0)
_COLUMNS = ["series", "test", "null", "d", "statistic", "pvalue", "pvalue_bound", "reject"]


@dataclass
class Rows:
    """The `table`, the full `results` and the `notes` of the tests of `data`.

    `given` holds the caller's y and x, and `terms` the options by which `data` was read from them.
    """

    data: RelationSample
    given: tuple[Any, Any]
    trend: str
    terms: dict[str, Any]
    level: float
    draws: int
    simulation: dict[str, Any]
    results: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    _rows: list[list[Any]] = field(default_factory=list)

    @property
    def table(self) -> pd.DataFrame:
        """The rows so far."""
        return pd.DataFrame(self._rows, columns=_COLUMNS)

    def run(self, memory: MemorySpec, rule: str, lags: int | str) -> MemorySpec:
        """Add every test but the joint one. Returns `memory` with the band that `rule` chose."""
        data, series = self.data, self.data.series
        # The order of the simulations and of the rows is that of the first release.
        by_order = self._residual_memory(memory, rule)
        memory, orders = self._orders(series, memory, rule)
        with_break, reversed_null, ranks = self._integer_tests(lags)
        each, (*residual, z_alpha) = classical_tests(
            series, self.trend, read_design(data.sample), lags, self._simulate
        )
        for name, (d, order_test), outcomes in zip(data.names, orders, each, strict=True):
            self.add(name, order_test, d)
            for outcome in outcomes:
                self.add(name, outcome)
        for outcome in (*residual, *with_break, *reversed_null):
            self.add("residuals", outcome)
        for d, outcome in by_order:
            self.add("residuals", outcome, d)
        for outcome in ranks:
            self.add("system", outcome)
        self.add("residuals", z_alpha)
        self.add(
            "residuals",
            self._relation("Hansen Lc", "stable relation", hansen_test, trend=self.trend),
        )
        return memory

    def add(self, about: str, outcome: Outcome, d: float = np.nan) -> None:
        """Add a row."""
        test, null, statistic, (pvalue, bound), failure = outcome
        self._rows.append([about, test, null, d, statistic, pvalue, bound, pvalue <= self.level])
        note = f"The {test} test of {about!r} could not be computed: {failure}"
        if failure and note not in self.notes:
            self.notes.append(note)

    def outcome(self, name: str, null: str, run: Callable[[], Any], key: str = "") -> Outcome:
        """Run one of this package's tests, and keep its result under `key` or its name."""
        result, failure = _attempt(run)
        if result is None:
            return Outcome(name, null, failure=failure)
        self.results[key or name] = result
        return Outcome(name, null, result.statistic, PValue(result.pvalue, result.pvalue_bound))

    def _simulate(self, experiment: Experiment, floats: int) -> Array:
        label = "Null distribution"
        return run_draws(
            experiment, self.draws, floats_per_draw=floats, label=label, **self.simulation
        )

    def _residual_memory(self, memory: MemorySpec, rule: str) -> list[tuple[float, Outcome]]:
        bandwidth = {"default": None, "given": memory.bandwidth}.get(rule, rule)
        rng, rows = np.random.default_rng(self.simulation["rng"].integers(2**63)), []

        def prepare() -> ResidualTests:
            problem = ResidualProblem(self.data, memory.method, bandwidth, 0, None, 1.0, "d_")
            simulation = self.simulation | {"rng": rng}
            return ResidualTests(problem, self.level, self.draws, simulation, quick=True)

        tests, failure = _attempt(prepare)
        if tests:
            self._note(*tests.problem.caveats)
        for d in RESIDUAL_NULLS:
            name, null = "Residual memory", f"d = {d:g}"
            key, outcome = f"{name}, {null}", Outcome(name, null, failure=failure)
            if tests:
                outcome = self.outcome(
                    name, null, partial(tests.test, d, default_alternative(d)), key
                )
            rows.append((self.results[key].d if key in self.results else np.nan, outcome))
        return rows

    def _orders(
        self, series: Array, spec: MemorySpec, rule: str
    ) -> tuple[MemorySpec, list[tuple[float, Outcome]]]:
        """Each series' order, and the test that it is one. A normal p-value is too small."""
        data, design = self.data, read_design(self.data.sample)
        spec = replace(spec, dummies=design.count)
        found = examine(series, data.terms, spec, rule, drift=False)
        spec, season = replace(spec, bandwidth=found.share_band()), data.sample.seasonal_period
        self._note(
            *describe_findings(found, data.names, data.sample.index, prefix="d_", season=season)
        )
        orders, bse = estimate_order(series, data.terms, spec)
        distances = self._simulate(
            partial(_distance_from_one, design, data.terms, spec), len(data.y)
        )
        null, failed = finite_draws(distances, "upper"), "It has no power at the frequencies used."
        return spec, [
            (d, Outcome("Order", "d = 1", (d - 1) / bse, null.pvalue(abs(d - 1))))
            if np.isfinite(d)
            else (d, Outcome("Order", "d = 1", failure=failed))
            for d in orders.tolist()
        ]

    def _integer_tests(self, lags: int | str) -> tuple[list[Outcome], list[Outcome], list[Outcome]]:
        shifted = partial(gregory_hansen, shift="level" if self.trend == "c" else "level_trend")
        with_break = [
            self._relation(
                f"Gregory-Hansen {name}",
                "no cointegration",
                shifted,
                statistic=name.lower(),
                **more,
            )
            for name, more in (("ADF", {"lags": lags}), ("Zt", {}), ("Za", {}))
        ]
        reversed_null = [
            self._relation(name, "cointegration", test, trend=self.trend)
            for name, test in (("Shin", shin_test), ("Hao", hao_test))
        ]
        name, options = "Xiao-Phillips", self._common
        options |= {"trend": self.trend, "alpha": self.level}
        result, failure = _attempt(partial(qd_rank_test, self._system(), **options))
        ranks = [Outcome(name, f"rank {r}", failure=failure) for r in range(len(self.data.names))]
        if result:
            self.results[name] = result
            ranks = [
                Outcome(name, f"rank {rank}", statistic, PValue(pvalue, bound))
                for rank, statistic, pvalue, bound, *_ in result.to_frame().itertuples()
            ]
        return with_break, reversed_null, ranks

    def _relation(self, name: str, null: str, test: Callable[..., Any], **options: Any) -> Outcome:
        return self.outcome(name, null, partial(test, *self.given, **options, **self._common))

    @property
    def _common(self) -> dict[str, Any]:
        return dict(self.terms, draws=IfUntabulated(self.draws), **self.simulation)

    def _system(self) -> Columns:
        """Both sides as one argument, still with their incomplete rows, which mark the true t."""
        y, x = (read_columns(part, name, name) for part, name in zip(self.given, "yx", strict=True))
        values, labelled = np.vstack([y.values, x.values]), x if y.index is None else y
        return replace(labelled, values=values, labels=self.data.names, single=False, header=None)

    def _note(self, warnings: list[str], notes: list[str]) -> None:
        self.notes += warnings + notes
        for message in warnings:
            warn(message)


def _attempt(run: Callable[[], T]) -> tuple[T | None, str]:
    """A result, or why there is none. Its warnings are in its notes, and the report has its own."""
    try:
        with collected_warnings():
            return run(), ""
    except ValueError as error:
        return None, str(error)


def _distance_from_one(
    design: Design, terms: Array, spec: MemorySpec, rng: np.random.Generator, size: int
) -> Array:
    walks = random_walks(rng, size, 1, terms.shape[-1], design)[:, 0]
    return np.abs(estimate_near(walks, terms, spec, 1.0) - 1)
