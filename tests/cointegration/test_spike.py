import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from pandas.testing import assert_frame_equal

import statsmodels_fracoint as fc
from statsmodels_fracoint.cointegration.engine.spike import find_jump, without_spikes
from statsmodels_fracoint.cointegration.spikes import spike_warnings
from statsmodels_fracoint.core.exceptions import collected_warnings
from statsmodels_fracoint.studies import screen_measures
from tools.cointegration.coint_test import rejection_rate
from tools.cointegration.relations import Relation

NOBS, AT = 200, 120
TIME, CONSTANT = np.arange(1, NOBS + 1), np.ones((1, NOBS))
WALKS, RELATED = Relation((1, 1), rho=0.3), Relation((0, 1), 1, ar=(0.7, 0))


def draw(design=WALKS, size=1):
    return design.draw(np.random.default_rng(0), size, NOBS)


def spike(height, decay=0.0, at=AT):
    since = np.arange(NOBS) - at
    return height * (since >= 0) * decay ** np.abs(since)


def rows_of(z, terms=CONSTANT):
    return np.flatnonzero(without_spikes(z, terms, TIME).rows).tolist()


@pytest.mark.parametrize("decay", [0, 0.5])
def test_every_series_gets_a_straight_line_across_a_spike_in_one(decay):
    z = draw()[0] + [[0], [1]] * spike(-30, decay)
    series, rows = without_spikes(z, CONSTANT, TIME)
    assert rows[AT : AT + 1 + 3 * bool(decay)].all()
    assert rows.sum() < 10
    assert_array_equal(series[:, ~rows], z[:, ~rows])
    assert_allclose(series, [np.interp(TIME, TIME[~rows], own[~rows]) for own in z])


@pytest.mark.parametrize(
    "move",
    [spike(3), spike(50, 1.0), spike(50, 0.9), spike(50, at=0), spike(50, at=NOBS - 1)],
    ids=["small", "lasting", "slowly undone", "first row", "last row"],
)
def test_other_moves_are_left_alone(move):
    assert not rows_of(draw()[0] + move)


def test_a_spike_may_build_up_over_some_rows():
    changes = np.diff(draw()[0], prepend=0)
    changes[:, AT - 5 : AT + 6] = 0.0
    changes[:, AT - 1 : AT + 4] = 7.5 * np.array([1 / 2, 1 / 2, -1 / 3, -1 / 3, -1 / 3])
    assert AT in rows_of(changes.cumsum(axis=-1))


def test_a_very_short_sample_has_none():
    z = (draw()[0] + spike(50, at=6))[:, :12]
    assert not without_spikes(z, CONSTANT[:, :12], TIME[:12]).rows.any()


def test_in_a_long_sample_a_spike_must_be_higher_to_matter():
    z = WALKS.draw(np.random.default_rng(0), 1, 5000)[0]
    is_found = [
        without_spikes(z + height * (np.arange(5000) == AT), z[:0], np.arange(5000)).rows[AT]
        for height in (20, 30)
    ]
    assert is_found == [False, True]


def test_a_spike_may_show_only_in_the_deviation():
    error, x = draw()[0]
    assert AT in rows_of(np.array([x + (error + spike(20)) / 100, x]))


def test_a_missing_value_code_hides_no_smaller_spike_and_spoils_no_season():
    seasons = np.array([season == TIME % 4 for season in range(4)], float)
    z = draw()[0] + 30 * seasons[1]
    series, rows = without_spikes(z + spike(-99999) + spike(25, at=40), seasons, TIME)
    assert rows[[40, AT]].all()
    assert np.abs(series - z).max() < 4


def test_a_row_with_its_own_dummy_is_no_spike():
    assert not rows_of(draw()[0] + spike(30), np.vstack([CONSTANT, spike(1)]))


@given(st.sampled_from([1e-8, -1.0, 1e8]), st.floats(-1000, 1000), st.floats(-5, 5))
def test_units_levels_and_drifts_do_not_matter(scale, level, drift):
    z = draw()[0] + spike(20, 0.4)
    assert rows_of((z + level + drift * TIME) * [[scale], [1]]) == rows_of(z) != []


def test_a_batch_is_its_members():
    z = draw(size=3) + np.array([spike(0), spike(20), spike(-40, 0.5, at=9)])[:, None]
    for own, *together in zip(z, *without_spikes(z, CONSTANT, TIME), strict=True):
        for alone, part in zip(without_spikes(own, CONSTANT, TIME), together, strict=True):
            assert_array_equal(alone, part)


@pytest.mark.simulation
def test_clean_series_seldom_have_one():
    designs = WALKS, Relation((1.4, 1.4), ar=0.3), Relation((1, 1), shocks="t4", stale=0.5)
    z = np.concatenate([draw(design, 200) for design in designs])
    assert without_spikes(z, CONSTANT, TIME).rows.any(axis=-1).mean() < 0.03


@pytest.mark.simulation
def test_a_shared_spike_hides_no_relation():
    z = draw(RELATED, 40) + np.array([spike(-30, 0.3), spike(-30, 0.55)])
    bridged, left_in = (
        rejection_rate(z, np.random.default_rng(1), bridge_spikes=each) for each in (True, False)
    )
    assert bridged > 0.9 > 0.75 > left_in


def test_the_test_is_that_of_the_bridged_series_and_names_the_date():
    dates = pd.period_range("1990Q1", periods=NOBS, freq="Q")
    z = draw(RELATED)[0] + spike(-30, 0.5)
    series, rows = without_spikes(z, CONSTANT, TIME)
    y, x = (pd.Series(own, dates) for own in z)
    test, left_in = (fc.coint_test(y, x, draws=19, bridge_spikes=each) for each in (True, False))
    assert_frame_equal(test.components, fc.coint_test(*series, draws=19).components)
    assert test.spikes.equals(dates[rows])
    assert f"a spike at 2020Q1 (from {dates[rows][0]} to {dates[rows][-1]})," in test.notes[1]
    assert left_in.spikes.empty
    assert left_in.statistic != test.statistic


def test_positions_count_the_missing_rows_before_them():
    z = draw()[0] + spike(30)
    test = fc.coint_test(*np.pad(z, [(0, 0), (5, 0)], constant_values=np.nan), draws=19)
    assert (test.spikes - 5).tolist() == rows_of(z)
    assert f"a spike in row {AT + 5}" in test.notes[1]


def test_a_copy_with_one_bad_tick_and_a_dummy_stay_as_they_are():
    y, x = draw()[0]
    assert fc.coint_test(x + spike(30), x, draws=19).spikes.empty
    assert not rows_of(np.array([y, spike(1)]))


def test_every_test_of_the_report_sees_the_bridged_series():
    z = draw()[0] + [[1], [0]] * spike(60)
    padded = np.pad(z, [(0, 0), (2, 0)], constant_values=np.nan)
    report = fc.coint_report(*padded, draws=99)
    by_hand = fc.coint_report(*without_spikes(z, CONSTANT, TIME).series, draws=99)
    assert_frame_equal(report.table, by_hand.table)
    assert any("a spike in row 122" in note for note in report.notes)
    assert padded[0, AT + 2] == z[0, AT]


LEAVE_IT_IN = {
    "mle": lambda z, **o: fc.FractionalCointModel(*z, **o).fit("mle", cov_type="asymptotic"),
    "gls_time": lambda z, **o: fc.FractionalCointModel(*z, **o).fit("gls_time"),
    "known orders": lambda z, **o: fc.FractionalCointModel(*z, **o).fit(d_resid=0, d_exog=1),
    "fcvar": lambda z, **o: fc.FCVAR(z.T, rank=1, k_ar_diff=0, **o).fit(d=1, b=1),
    "fcvar rank": lambda z, **o: fc.fcvar_rank_test(z.T, k_ar_diff=0, d=1, b=1, **o),
    "qd rank": lambda z, **o: fc.qd_rank_test(z.T, draws=99, **o),
    "shin": lambda z, **o: fc.shin_test(*z, draws=99, **o),
    "residual memory": lambda z, **o: fc.residual_memory_test(*z, draws=99, **o),
}


@pytest.mark.parametrize("call", LEAVE_IT_IN.values(), ids=LEAVE_IT_IN)
def test_other_calls_warn_of_a_dominant_spike_until_it_has_a_dummy(call):
    def warnings(z, **options):
        with collected_warnings() as messages:
            notes = call(z, **options).notes
        found = [message for message in messages if f"a spike in row {AT}" in message]
        assert set(found) <= set(notes)
        return len(found)

    z = draw(RELATED)[0]
    assert warnings(z + [[0], [1]] * spike(30)) == 1
    assert warnings(z + [[0], [1]] * spike(30), deterministic=spike(1)) == 0


@pytest.mark.parametrize(
    ("move", "row", "remedy"),
    [
        (spike(50, 1.0), AT, "rebased"),
        (spike(-50, 0.9), AT, "rebased"),
        (spike(50, at=0), 1, "the first row"),
        (spike(50, at=NOBS - 1), NOBS - 1, "the last row"),
    ],
    ids=["lasting", "slowly undone", "first row", "last row"],
)
def test_a_dominant_move_that_is_no_spike_is_a_jump_until_it_has_a_dummy(move, row, remedy):
    z = draw()[0] + [[0], [1]] * move
    (warning,) = spike_warnings(z, CONSTANT, TIME, None)
    assert f"a jump in row {row}." in warning
    assert remedy in warning
    assert find_jump(z, np.vstack([CONSTANT, move]), TIME) is None


def test_a_jump_may_show_only_in_the_deviation():
    error, x = draw()[0]
    assert find_jump(np.array([x + (error + spike(30, 1.0)) / 100, x]), CONSTANT, TIME) == AT


def test_a_small_step_a_spike_a_gap_and_a_dummy_are_no_jumps():
    z, step = draw()[0], spike(1, 1.0)
    assert find_jump(z + 8 * step, CONSTANT, TIME) is None
    assert all(find_jump(z + spike(height), CONSTANT, TIME) is None for height in (1e4, -1e4))
    with_gaps = TIME + sum(spike(3600, 1.0, at) for at in (30, 60, AT))
    assert find_jump(z + 60 * step, CONSTANT, with_gaps) is None
    assert find_jump(np.array([z[0], step]), CONSTANT, TIME) is None


@pytest.mark.parametrize(
    "call",
    [
        *LEAVE_IT_IN.values(),
        lambda z: fc.FractionalCointModel(*z).fit(),
        lambda z: fc.coint_test(*z, draws=19),
        lambda z: fc.coint_report(*z, draws=99),
    ],
    ids=[*LEAVE_IT_IN, "weighted", "coint_test", "coint_report"],
)
def test_every_call_names_the_row_at_which_a_series_was_rebased(call):
    notes = call(draw(RELATED)[0] + [[0], [1]] * spike(40, 1.0)).notes
    assert sum(f"a jump in row {AT}" in note for note in notes) == 1


def test_the_joint_test_warns_of_a_jump_only_if_it_rejects():
    for design, count in ((RELATED, 1), (WALKS, 0)):
        with collected_warnings() as messages:
            fc.coint_test(*(draw(design)[0] + spike(20, 1.0)), draws=39)
        assert sum("a jump" in message for message in messages) == count


def test_a_spike_that_is_worth_a_bridge_need_not_be_worth_a_warning():
    z = draw()[0] + spike(7)
    assert rows_of(z)
    assert not spike_warnings(z, CONSTANT, TIME, None)


def test_a_huge_spike_hides_neither_a_season_nor_a_cycle(monkeypatch):
    monkeypatch.setattr(screen_measures, "_POOLED_DRAWS", 20)
    z = draw()[0] + 5 * (TIME % 4 == 0) + 40 * np.sin(2 * np.pi * TIME / 41) + spike(-99999)
    frame = pd.DataFrame(z.T, pd.period_range("1970Q1", periods=NOBS, freq="Q"))
    test, screen = fc.coint_test(frame[0], frame[1], draws=19), fc.screen_pairs(frame)
    assert (test.seasonal, test.cycles) == (4, [pytest.approx(41, rel=0.02)])
    assert ["seasonal pattern" in screen.notes[0], "fixed cycle" in screen.notes[1]] == [True] * 2
