"""A system with its estimates: the state behind both kinds of results."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.fractional import fractional_difference
from statsmodels_fracoint.core.numerics.varma import Varma
from statsmodels_fracoint.core.results.plain import record
from statsmodels_fracoint.triangular.engine.fit import Estimates, Fitter
from statsmodels_fracoint.triangular.engine.gaps import Gap, gaps
from statsmodels_fracoint.triangular.engine.orders.dynamics import Dynamics
from statsmodels_fracoint.triangular.engine.sampling.bootstrap import Replicates
from statsmodels_fracoint.triangular.engine.solve_weighted import filter_system
from statsmodels_fracoint.triangular.engine.spec import FitSpec
from statsmodels_fracoint.triangular.engine.system import System
from statsmodels_fracoint.triangular.inputs.fit_options import Settings, check_fit_options
from statsmodels_fracoint.triangular.inputs.layout import Layout
from statsmodels_fracoint.triangular.inputs.system_data import SystemData
from statsmodels_fracoint.triangular.results.data_checks import (
    VarianceShift,
    data_caveats,
    find_burst,
    find_drifts,
    find_shift,
    start_notes,
)
from statsmodels_fracoint.triangular.results.doubts import Doubt, find_doubts
from statsmodels_fracoint.triangular.short_run import ShortRun

record(Replicates)

# These properties need the data, and a fit that nobody reads should not pay for them.
_CHECKS = ("doubts", "drifts", "variance_shift", "burst")


@record
@dataclass(frozen=True, eq=False)
class FittedSystem:
    """The estimates of all equations, and how they were made.

    `settings` are the complete options of the fit. `cov` is the engine's, which scales the
    bootstrap, and `reported_cov` is what `cov_type` makes of it. `var_order` is the lag order
    that a criterion chose. `dynamics` is the short-run model, once it is known. `warnings` are
    those that needed the data. `automatic` has the settings that each sample chooses anew, as the
    options that say so, and `defaults` names the settings and `cov_kwds` that the user left out.
    `profiles` are the confidence sets from inverting tests, where `cov_type` gives them. `notes`
    are like `warnings`, but less grave. `checks` keeps the `_CHECKS` for when the data are gone.
    """

    data: SystemData
    settings: Settings
    spectrum_follows: bool
    params: Array
    cov: Array
    d: Array
    d_bse: Array
    on_bound: Array
    warnings: list[str]
    var_order: int | None
    dynamics: ShortRun | None
    cov_type: str
    cov_kwds: dict[str, Any]
    reported_cov: Array
    replicates: Replicates | None = None
    automatic: dict[str, Any] = field(default_factory=dict)
    defaults: tuple[str, ...] = ()
    profiles: Any = None
    notes: list[str] = field(default_factory=list)
    checks: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def estimate(
        cls, data: SystemData, fitter: Fitter, options: Mapping[str, Any]
    ) -> "FittedSystem":
        """Fit the one sample in `fitter`, with asymptotic standard errors."""
        spec, settings = check_fit_options(data.layout, fitter.system, data.nobs, options)
        with np.errstate(all="ignore"):
            found = fitter.fit(spec)
        _check_success(data.layout, fitter.system, found, spec)
        chosen = chosen_bandwidths(data, spec, settings, found)
        as_given = {"d_kwds": settings.get("d_kwds")}
        automatic = {name: as_given.get(name, options.get(name)) for name in chosen}
        caveats = data_caveats(data, fitter, spec, found)
        return cls(
            data,
            settings | chosen,
            spectrum_follows=options.get("spectrum_bandwidth") is None,
            params=found.params[0],
            cov=found.cov[0],
            d=found.d[0],
            d_bse=found.d_bse[0],
            on_bound=found.on_bound[0],
            warnings=caveats.warnings,
            var_order=None if found.var_order is None else int(found.var_order[0]),
            dynamics=settings.get("short_run") or _first_of(found.short_run),
            cov_type="asymptotic",
            cov_kwds={},
            reported_cov=found.cov[0],
            automatic=automatic,
            notes=caveats.notes + start_notes(data, fitter.system),
            defaults=tuple(name for name in settings if options.get(name) is None),
        )

    @property
    def layout(self) -> Layout:
        """The system's shape and names."""
        return self.data.layout

    @property
    def series(self) -> Array:
        """The series and instruments, as a batch of one."""
        self.data.require_values()
        return self.data.series[None]

    @cached_property
    def system(self) -> System:
        """The equations; without periods once the data are removed."""
        return self.data.system()

    @property
    def options(self) -> Settings:
        """The `settings` for a fit of other data, with the automatic choices left open."""
        return self.settings | self.automatic

    @property
    def given(self) -> Settings:
        """The `options` that the user gave, for a sample of another length."""
        return self.options | {name: None for name in self.defaults if name in self.settings}

    @property
    def given_cov_kwds(self) -> dict[str, Any]:
        """The same of `cov_kwds`, whose default draws and lags follow the length."""
        return {key: value for key, value in self.cov_kwds.items() if key not in self.defaults}

    @cached_property
    def spec(self) -> FitSpec:
        """The settings in the engine's form."""
        self.data.require_own_sample()
        return check_fit_options(self.layout, self.system, self.data.nobs, self.options)[0]

    @cached_property
    def gaps(self) -> list[Gap]:
        """The gaps in orders behind each relation."""
        return gaps(self.layout.regressors, self.d)

    @cached_property
    def errors(self) -> Array:
        """Every equation's error in levels, (r, n)."""
        return self.system.errors(self.series, self.params)[0]

    @cached_property
    def filtered_errors(self) -> Array:
        """The errors after the filter and the burn-in, as a batch of one."""
        burn = self.settings["burn"]
        if self.data.estimated_on:  # The filter would estimate the trends again, from these data.
            return fractional_difference(self.errors, self.d)[None, :, burn:]
        return filter_system(self.system, self.series, self.params[None], self.d[None], burn).u

    @cached_property
    def short_run(self) -> ShortRun:
        """The model behind the GLS weights, or else one fitted to the filtered errors."""
        if self.dynamics is not None:
            return self.dynamics
        order = None if self.var_order is None else np.array([self.var_order])
        model = _first_of(self.spec.dynamics.fit(self.filtered_errors, order)[0])
        assert model is not None
        return model

    @property
    def varma(self) -> Varma:
        """`short_run` in the engine's form."""
        return Varma(self.short_run.cov, self.short_run.ar, self.short_run.ma)

    @property
    def lags(self) -> list[int]:
        """The autoregressive lags of `short_run`."""
        return [j + 1 for j, matrix in enumerate(self.short_run.ar) if matrix.any()]

    @property
    def settled_dynamics(self) -> Dynamics:
        """The kind of short-run model, with any choice of lags made."""
        return Dynamics(tuple(self.lags)) if self.spec.dynamics.criterion else self.spec.dynamics

    @cached_property
    def innovations(self) -> Array:
        """The short-run model's residuals, (r, n - burn)."""
        return self.varma.innovations(self.filtered_errors[0])

    @cached_property
    def doubts(self) -> list[Doubt] | None:
        """The series whose order a relation's error is not clearly below; None if not known."""
        if "doubts" in self.checks or self.data.is_removed:
            return self.checks.get("doubts")
        with np.errstate(all="ignore"):
            return find_doubts(
                self.system, self.data, self.errors, self.settings, self.d, self.gaps
            )

    @cached_property
    def drifts(self) -> list[str]:
        """A sentence on each order that moves with its bandwidth."""
        if "drifts" in self.checks or self.data.is_removed:
            return self.checks.get("drifts", [])
        return find_drifts(self.data, self.system, self.errors, self.spec)

    @cached_property
    def variance_shift(self) -> VarianceShift | None:
        """The clearest change in the innovations' variance, if there is one."""
        if "variance_shift" in self.checks or self.data.is_removed:
            return self.checks.get("variance_shift")
        return find_shift(self.data, self.innovations)

    @cached_property
    def burst(self) -> float | None:
        """By what bursts of large innovations multiply the orders' standard errors, if by much."""
        if "burst" in self.checks or self.data.is_removed:
            return self.checks.get("burst")
        return find_burst(self.innovations)

    def with_data(self, data: SystemData) -> "FittedSystem":
        """The same estimates, short-run model and caveats beside other `data`."""
        return replace(self, data=data, **self._from_the_data())

    def without_data(self) -> "FittedSystem":
        """The estimates alone."""
        return self.with_data(self.data.without_values())

    def _to_fields(self) -> dict[str, Any]:
        stored = {each.name: getattr(self, each.name) for each in fields(self)}
        return stored | self._from_the_data()

    def _from_the_data(self) -> dict[str, Any]:
        checks = {name: getattr(self, name) for name in _CHECKS}
        return {"dynamics": self.short_run, "checks": checks}


def chosen_bandwidths(
    data: SystemData, spec: FitSpec, settings: Settings, found: Estimates
) -> Settings:
    """The settings that depend on the sample, with the values that would repeat its fit."""
    chosen: Settings = {}
    if found.separate is not None and spec.memory is not None:
        bands = {i: int(own.bandwidth[0]) for i, own in found.separate.findings.items()}
        if bands and (found.separate.chosen.min() < data.nobs or "default" not in spec.band_rules):
            least = min(bands.values())
            if spec.method == "joint_whittle":
                return {"bandwidth": max(least, len(spec.memory) + 1)}
            chosen["d_bandwidth"] = least
            if least < max(bands.values()):
                chosen["d_kwds"] = {
                    name: {"bandwidth": bands.get(i, least)}
                    | settings.get("d_kwds", {}).get(name, {})
                    for i, name in enumerate(data.layout.names)
                }
    is_adapted = chosen or not np.isnan(spec.orders.known[: data.layout.relations]).all()
    if found.spectrum_bandwidth is not None and spec.spectrum_follows and is_adapted:
        chosen["spectrum_bandwidth"] = int(found.spectrum_bandwidth[0])
    return chosen


def _first_of(model: Varma | None) -> ShortRun | None:
    if model is None:
        return None
    if not np.isfinite(model.ar).all() or np.isnan(model.cov).any():
        raise ValueError("The lags of the filtered errors are collinear. Use fewer lags.")
    return ShortRun(model.cov[0], model.ar[0], model.ma[0])


def _check_success(layout: Layout, system: System, found: Estimates, spec: FitSpec) -> None:
    """Turn the engine's NaN into an error that says where it came from."""
    slopes = system.regressor >= 0
    failed = ~np.isfinite(found.params[0]) | (slopes & ~(np.diag(found.cov[0]) > 0))
    if not failed.any():
        return
    if np.isnan(found.start[0]).any():
        name = layout.names[system.owner[np.isnan(found.start[0]).argmax()]]
        cause = (
            "its instruments do not span its regressors. Choose others"
            if spec.method == "iv"
            else "its regressors and terms are collinear within the band. Raise the bandwidth"
        )
        raise ValueError(f"The equation of {name!r} is not identified: {cause}.")
    if spec.method == "joint_whittle" and np.isfinite(found.d[0]).all():
        raise ValueError(
            "The local likelihood has no maximum in the slopes: the orders of the error and the "
            "regressors are too close to identify them. See coint_test, or use method='weighted'."
        )
    if np.isnan(found.d[0]).any():
        name = layout.names[np.isnan(found.d[0]).argmax()]
        raise ValueError(
            f"No order can be estimated for the equation of {name!r}: its errors, or their lags, "
            "are collinear or exactly periodic. Check the series, or use fewer lags."
        )
    raise ValueError(
        f"The filtered errors of {', '.join(layout.names)} are collinear, so they cannot be "
        "weighted. Remove a series, use fewer lags or a smaller burn, or widen the bandwidths."
    )
