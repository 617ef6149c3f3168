"""Size and power of `coint_test`, in percent at the 5% level, and the speed of the report.

Each sample goes through the engine of the public function, with a null world of its own and 19
draws from it. That leaves the level as it is; the power tables use 199. Designs with a season, a
cycle or a break call the public function, which has to find it.
"""

import warnings
from itertools import product

import numpy as np
import pandas as pd

import statsmodels_fracoint as fc
from statsmodels_fracoint.cointegration.engine.classical import ClassicalSpec
from statsmodels_fracoint.cointegration.engine.cycle import find_cycles
from statsmodels_fracoint.cointegration.engine.design import PLAIN
from statsmodels_fracoint.cointegration.engine.no_cointegration.joint import joint_statistics
from statsmodels_fracoint.cointegration.engine.no_cointegration.run import Evidence
from statsmodels_fracoint.cointegration.engine.no_cointegration.unit_roots import (
    UnitRootEvidence,
    needs_unit_roots,
)
from statsmodels_fracoint.cointegration.engine.spike import without_spikes
from statsmodels_fracoint.cointegration.tested_series import default_max_lags
from statsmodels_fracoint.core.exceptions import collected_warnings
from statsmodels_fracoint.core.numerics.arrays import pieces, stack_rows
from statsmodels_fracoint.core.numerics.linalg import residualize
from statsmodels_fracoint.memory.engine.estimate import MemorySpec, estimate_order
from statsmodels_fracoint.memory.options import default_memory_bandwidth
from tools.cointegration import fractional_size, relations
from tools.common import run, show
from tools.lookalikes import Lookalike, held_out, in_view
from tools.timing import cpu_seconds

SAMPLE_SIZES = (100, 250, 1000)


def rejection_rate(z, rng, null_draws=19, bridge_spikes=True):
    """How often `coint_test` rejects in the samples `z`, (size, series, n)."""
    return rejections(z, rng, null_draws, bridge_spikes)[0].mean()


def rejections(z, rng, null_draws=19, bridge_spikes=True):
    """Whether it rejects in each sample, and whether it would without the null of unit roots."""
    found, z = [], _bridged(z).series if bridge_spikes else z
    for part in pieces(len(z), null_draws * z[0].size):
        data = z[part], z[0, :0]
        stands = first = _rejects(Evidence.of(*data, with_odds=True), rng, null_draws)
        if (is_due := first & needs_unit_roots(*data)).any():
            stands = _rejects(UnitRootEvidence.of(*data), rng.spawn(1)[0], null_draws)
        found.append([np.where(is_due, stands, first), first])
    return np.hstack(found)


def _rejects(evidence, rng, draws):
    drawn = evidence.draw(rng, draws)
    statistic, null = joint_statistics(evidence.statistics, drawn, evidence.weights)
    return 1 + (null <= statistic).sum(axis=0) <= 0.05 * (1 + draws)


def rejections_and_unwarned(z, rng):
    """How often the public function rejects, and how often that rests on no break."""
    tests = [fc.coint_test(s[0], s[1:].T, seasonal=False, draws=39, rng=rng) for s in z]
    rate = np.mean([test.cointegrated for test in tests])
    return rate, rate - np.mean([test.rests_on_break for test in tests])


def rival_statistics(z):
    """Engle-Granger with lags by BIC, and the order that `residual_memory_test` tests."""
    _, count, nobs = z.shape
    constant = np.ones((1, nobs))
    adf = ClassicalSpec(PLAIN, (0.0,), default_max_lags(nobs, count - 1), "bic", 0).unit_root(z)
    resid = residualize(z[:, 0], stack_rows(constant, z[:, 1:]))
    spec = MemorySpec("elw", default_memory_bandwidth(nobs))
    return np.array([adf[:, 0], estimate_order(resid, constant, spec)[0]])


def bootstrapped_rival_rates(z, rng, null_draws):
    """Engle-Granger, and the residuals' order less y's, against the draws of `coint_test`."""

    def statistics(z):
        spec = MemorySpec("elw", default_memory_bandwidth(z.shape[-1]))
        adf, order = rival_statistics(z)
        return np.array([adf, order - estimate_order(z[:, 0], np.ones((1, z.shape[-1])), spec)[0]])

    rejected = []
    for part in pieces(len(z), null_draws * z[0].size):
        draws = Evidence.of(z[part], z[0, :0], with_odds=True).world.samples(rng, null_draws)
        null = statistics(draws.reshape(-1, *z.shape[1:])).reshape(2, null_draws, -1)
        below = (null <= statistics(z[part])[:, None]).sum(axis=1)
        rejected.append(1 + below <= 0.05 * (1 + null_draws))
    return np.hstack(rejected).mean(axis=1)


def _bridged(z):
    return without_spikes(z, z[0, :0], np.arange(z.shape[-1]))


def _samples(draws, nobs):
    return draws if nobs < 1000 else draws // 2


def _show_size(designs, draws):
    rows = {}
    for name, design in designs.items():
        rng, rows[name] = np.random.default_rng(list(name.encode())), {}
        for nobs in SAMPLE_SIZES:
            z = design.draw(rng, _samples(draws, nobs), nobs)
            if design.season or design.cycles:
                tests = (fc.coint_test(s[0], s[1:].T, draws=19, rng=rng) for s in z)
                rate = np.mean([test.cointegrated for test in tests])
            else:
                rate = rejection_rate(z, rng)
            rows[name][f"n = {nobs:,}"] = 100 * rate
    show(pd.DataFrame(rows).T.rename_axis("Orders of y and x"), 1)


def _show_power(alternatives, sizes, draws):
    """Beside the better rival, if that is told the series' order."""
    rows, critical = {}, {}
    for nobs in sizes:
        for name, design in alternatives(nobs).items():
            rng, size = np.random.default_rng([nobs, *name.encode()]), _samples(draws, nobs) // 2
            z, orders = design.draw(rng, size, nobs), (design.d[1], *design.d[1:])
            if (nobs, orders) not in critical:
                unrelated = relations.Relation(orders).draw(rng, 4 * draws, nobs)
                critical[nobs, orders] = np.quantile(rival_statistics(unrelated), 0.05, axis=1)
            rival = (critical[nobs, orders] >= rival_statistics(z).T).mean(axis=0).max()
            cell = f"{100 * rejection_rate(z, rng, 199):.0f} / {100 * rival:.0f}"
            rows.setdefault(name, {})[f"n = {nobs:,}"] = cell
    show(pd.DataFrame(rows).T.rename_axis("Orders of the error and x"))


def _textbook(_):
    errors = {"I(0.7)": (0.7, 0), "I(0.4)": (0.4, 0), "AR 0.9": (0, 0.9), "AR 0.8": (0, 0.8)}
    return {
        f"{name} error, correlation {rho}": relations.Relation((d, 1), 1, rho, ar=(root, 0))
        for name, (d, root) in errors.items()
        for rho in (0, 0.5)
    }


def size(draws):
    _show_size(relations.HELD_OUT_NULLS, draws)


def checked_size(draws):
    _show_size(relations.CHECKED_NULLS, draws)


def hard_size(draws):
    _show_size(relations.HARD_NULLS, draws)


def shared_size(draws):
    _show_size(relations.SHARED_NULLS, draws)
    _show_size(relations.HELD_OUT_SHARED_NULLS, draws)


def delayed_size(draws):
    _show_size(relations.DELAYED_NULLS, draws)


def stale_size(draws):
    _show_size(relations.STALE_NULLS, draws)


def lookalikes(draws):
    """Series with the dynamics of real pairs: with both nulls, and with estimated orders alone."""
    for pairs in (in_view(), held_out()):
        rows = {}
        for (name, pair), nobs in product(pairs.items(), SAMPLE_SIZES):
            rng = np.random.default_rng([nobs, *name.encode()])
            designs = {f"n = {nobs:,}": Lookalike.unrelated(pair)}
            designs |= {"Power, n = 250": Lookalike.cointegrated(pair)} if nobs == 250 else {}
            for column, design in designs.items():
                z = design.draw(rng, _samples(draws, nobs) // 2, nobs)
                rates = 100 * rejections(z, rng).mean(axis=-1)
                rows.setdefault(name, {})[column] = "{:.0f} / {:.0f}".format(*rates)
        frame = pd.DataFrame(rows).T.rename_axis("Like")
        show(frame[sorted(frame, key=lambda column: column.startswith("Power"))])


def cycles(draws):
    """The size beside a shared cycle, and how often one is found in series that have none."""
    _show_size(relations.CYCLICAL_NULLS, draws // 2)
    rng, shares = np.random.default_rng(0), {}
    for nobs in SAMPLE_SIZES:
        designs = [design for design in relations.HELD_OUT_NULLS.values() if not design.season]
        samples = [z for design in designs for z in design.draw(rng, draws // 6, nobs)]
        time, constant = np.arange(1, nobs + 1), np.ones((1, nobs))
        shares[f"n = {nobs:,}"] = np.mean([bool(find_cycles(z, time, constant)) for z in samples])
    show(100 * pd.DataFrame([shares]), 1)


def spikes(draws):
    """With the spikes bridged and left in, and how often one is found in series that have none."""
    for title, designs in (
        ("Unrelated: y, x", relations.SPIKED_NULLS),
        ("Related: error, x", relations.SPIKED_ALTERNATIVES),
    ):
        rows = {}
        for (name, design), nobs in product(designs.items(), SAMPLE_SIZES):
            rng = np.random.default_rng([nobs, *name.encode()])
            z = design.draw(rng, _samples(draws, nobs), nobs)
            rates = (100 * rejection_rate(z, rng, bridge_spikes=each) for each in (True, False))
            rows.setdefault(name, {})[f"n = {nobs:,}"] = "{:.0f} / {:.0f}".format(*rates)
        show(pd.DataFrame(rows).T.rename_axis(title))
    rng, shares = np.random.default_rng(0), {}
    for nobs in SAMPLE_SIZES:
        designs = [design for design in relations.HELD_OUT_NULLS.values() if not design.season]
        found = [_bridged(design.draw(rng, draws, nobs)).rows.any(axis=-1) for design in designs]
        shares[f"n = {nobs:,}"] = np.mean(found)
    show(100 * pd.DataFrame([shares]), 2)


def breaks(draws):
    """Beside the rejections, those that rest on no break."""
    for title, designs in (
        ("Unrelated: y, x", lambda _: relations.BROKEN_NULLS),
        ("Related: error, x", relations.held_out_alternatives),
    ):
        rows = {}
        for nobs in SAMPLE_SIZES:
            for name, design in designs(nobs).items():
                rng = np.random.default_rng([nobs, *name.encode()])
                z = design.draw(rng, _samples(draws, nobs) // 2, nobs)
                rates = 100 * np.array(rejections_and_unwarned(z, rng))
                rows.setdefault(name, {})[f"n = {nobs:,}"] = "{:.0f} / {:.0f}".format(*rates)
        show(pd.DataFrame(rows).T.rename_axis(title))


def tuning(draws):
    _show_size(relations.TUNING_NULLS, draws)
    _show_power(relations.tuning_alternatives, SAMPLE_SIZES, draws)


def power(draws):
    _show_power(_textbook, [250], draws)
    _show_power(relations.held_out_alternatives, SAMPLE_SIZES, draws)


def far_start_power(draws):
    _show_power(relations.far_start_alternatives, SAMPLE_SIZES[:2], draws)


def bootstrapped_rivals(draws, nobs=250):
    """Size and power if the rivals do not know the orders either, with 39 draws for all."""
    rows = {}
    for name, design in (relations.HELD_OUT_NULLS | relations.held_out_alternatives(nobs)).items():
        if not design.season:
            rng = np.random.default_rng(list(name.encode()))
            z = design.draw(rng, draws // 2, nobs)
            rows[name] = [rejection_rate(z, rng, 39), *bootstrapped_rival_rates(z, rng, 39)]
    table = pd.DataFrame(rows, ["`coint_test`", "Engle-Granger", "Gap"]).T
    show(100 * table.rename_axis("Orders"), 0)


def rivals(draws):
    """Every test as its user would call it, on the designs that the fractional tests share."""
    nobs, rng = fractional_size.NOBS, np.random.default_rng(list(b"rivals"))
    nulls = fractional_size.SEEN | fractional_size.FRESH
    pairs = {name: d for name, d in nulls.items() if len(d.d) == 2 and not d.season}
    pairs["(1, 1), MA -0.6 in y"] = relations.Relation((1, 1), ma=(-0.6, 0), rho=0.5)
    related = {name: d for name, d in fractional_size.RELATED.items() if len(d.d) == 2}
    walks = relations.Relation((1, 1)).draw(rng, 4 * draws, nobs)
    critical = np.quantile(rival_statistics(walks), 0.05, axis=1)
    columns = [
        "`coint_test`",
        "Engle-Granger",
        "Residual memory",
        "Gregory-Hansen",
        "Xiao-Phillips",
    ]
    for title, designs in (("Unrelated: y, x", pairs), ("Related: error, x", related)):
        rows = {}
        for name, design in designs.items():
            z = design.draw(rng, draws // 2, nobs)
            pvalues = [(fc.gregory_hansen(*s).pvalue, fc.qd_rank_test(s.T).pvalue[0]) for s in z]
            rows[name] = [
                rejection_rate(z, rng, 39 if design.slope else 19),
                *(critical >= rival_statistics(z).T).mean(axis=0),
                *(np.array(pvalues) <= 0.05).mean(axis=0),
            ]
        show(100 * pd.DataFrame(rows, columns).T.rename_axis(title), 0)


def alarms(draws):
    """How often the report warns about series that deserve no warning."""
    designs = {
        "Unrelated (1, 1)": relations.Relation((1, 1)),
        "Unrelated (0.4, 1.3), AR 0.4": relations.Relation((0.4, 1.3), ar=0.4, rho=0.5),
        "Related (0.3, 1), drift 0.3": relations.Relation((0.3, 1), 1, 0.5, drift=(0, 0.3)),
    }

    def warns(y, x):
        with collected_warnings() as messages:
            fc.coint_report(y, x, draws=99)
        return bool(messages)

    rows = {}
    for name, design in designs.items():
        rng = np.random.default_rng(list(name.encode()))
        rows[name] = {
            f"n = {nobs}": 100 * np.mean([warns(*z) for z in design.draw(rng, draws // 6, nobs)])
            for nobs in (100, 500)
        }
    show(pd.DataFrame(rows).T.rename_axis("Orders"), 0)


def speed(_):
    from pyelw import ELW

    rows = []
    for nobs in (250, 5000):
        y, x = relations.Relation((0.4, 1), 1, 0.5).draw(np.random.default_rng(0), 1, nobs)[0]
        peer, *ours = cpu_seconds(
            lambda x=x: ELW().fit(x),
            *(
                lambda f=f, y=y, x=x: f(y, x, progress=False)
                for f in (fc.coint_test, fc.coint_report)
            ),
            turns=3,
        )
        rows.append([nobs, *ours, round(ours[1] / peer)])
    columns = ["n", "`coint_test`, s", "`coint_report`, s", "The report in pyelw estimates"]
    show(pd.DataFrame(rows, columns=columns), 2)


if __name__ == "__main__":
    warnings.simplefilter("ignore", fc.InferenceWarning)
    studies = size, checked_size, hard_size, shared_size, delayed_size, stale_size, cycles
    studies += lookalikes, spikes, breaks, tuning, alarms, speed
    studies += power, far_start_power, bootstrapped_rivals, rivals
    run(__doc__, {study.__name__: study for study in studies}, draws=600)
