"""What a fixed season or cycle does to the tests and fits that leave it in, and their warning.

The share that earns the warning was set on sine waves. The other patterns came later.
"""

import numpy as np
import pandas as pd

import statsmodels_fracoint as fc
from statsmodels_fracoint.cointegration.seasons import pattern_warnings
from statsmodels_fracoint.core.exceptions import collected_warnings
from tools.cointegration import relations
from tools.cointegration.relations import Relation
from tools.common import run, show

NOBS = 240
MONTHS = np.arange(12)
# One period of each pattern, and its share of the variance of a series' changes.
PATTERNS = {
    "none": (np.arange(4), 0.0),
    "a monthly sine wave, 60%": (np.sin(np.pi * MONTHS / 6), 0.6),
    "a harvest, 15%": (MONTHS, 0.15),
    "a harvest, 60%": (MONTHS, 0.6),
    "a winter peak, 8%": (np.abs(MONTHS - 6) ** 2, 0.08),
    "a winter peak, 40%": (np.abs(MONTHS - 6) ** 2, 0.4),
    "quarters, 70%": (np.array([0, 3, 2, 5]), 0.7),
    "a cycle of 45 periods, 70%": (np.sin(2 * np.pi * np.arange(45) / 45), 0.7),
}
TESTS = {
    "qd_rank_test": lambda z: fc.qd_rank_test(z.T).rank > 0,
    "gregory_hansen": lambda z: fc.gregory_hansen(*z).pvalue <= 0.05,
    "fcvar_rank_test": lambda z: fc.fcvar_rank_test(z.T, k_ar_diff=1).rank > 0,
    "select_structure": lambda z: bool(fc.select_structure(z.T, progress=False).ranks),
}
FITS = {"mle": {"method": "mle", "cov_type": "asymptotic"}, "gls_time": {"method": "gls_time"}}


def with_pattern(z, pattern, share):
    """Each of the series `z` with the `pattern`, at that `share` of its changes."""
    scale = np.diff(z).std(axis=-1, keepdims=True) / np.std(pattern - np.roll(pattern, 1))
    return z + np.sqrt(share / (1 - share)) * scale * np.resize(pattern, z.shape[-1])


def tests(draws):
    """How often two unrelated walks with a pattern are found related, and how often unwarned."""

    def outcome(test, z):
        with collected_warnings() as messages:
            found = test(z)
        return found, found and not _names_a_pattern(messages)

    walks, rows = Relation((1, 1), rho=0.3).draw(np.random.default_rng(0), draws, NOBS), {}
    for name, pattern in PATTERNS.items():
        for column, test in TESTS.items():
            rates = np.mean([outcome(test, with_pattern(z, *pattern)) for z in walks], axis=0)
            rows.setdefault(name, {})[column] = " / ".join(f"{100 * rate:.0f}" for rate in rates)
    show(pd.DataFrame(rows).T.rename_axis("Pattern"))


def slopes(draws):
    """The slope's median error with a pattern in x alone, and how often the fit warns of it."""

    def outcome(y, x, options):
        with collected_warnings() as messages:
            slope = fc.FractionalCointModel(y, x).fit(**options).params[-1]
        return abs(slope - 1), _names_a_pattern(messages)

    related = Relation((0.2, 1), 1, rho=0.3, ar=(0.3, 0))
    samples, rows = related.draw(np.random.default_rng(0), draws, NOBS), {}
    for name, pattern in PATTERNS.items():
        for method, options in FITS.items():
            found = [outcome(y, with_pattern(x, *pattern), options) for y, x in samples]
            errors, warned = np.transpose(found)
            rows.setdefault(name, {}).update({method: np.median(errors), "warned": warned.mean()})
    show(pd.DataFrame(rows).T.rename_axis("Pattern")[[*FITS, "warned"]])


def alarms(draws):
    """How often undated series without a pattern get the warning: on average, and at worst."""
    designs = relations.CHECKED_NULLS | relations.HELD_OUT_NULLS | relations.STALE_NULLS
    rows = {}
    for nobs in (60, 250):
        time, rng = np.arange(1, nobs + 1), np.random.default_rng(nobs)
        rates = [
            np.mean([bool(pattern_warnings(z, time[None] ** 0, time, None)) for z in samples])
            for samples in (d.draw(rng, draws, nobs) for d in designs.values() if not d.season)
        ]
        rows[nobs] = {"mean": np.mean(rates), "highest": max(rates)}
    show(pd.DataFrame(rows).T.rename_axis("n"))


def _names_a_pattern(messages):
    return any("seasonal" in message or "cycle" in message for message in messages)


if __name__ == "__main__":
    run(__doc__, {study.__name__: study for study in (tests, slopes, alarms)}, draws=100)
