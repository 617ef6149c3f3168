"""The chunked runner: workers, clusters, progress and interrupts."""

import multiprocessing
import sys
import threading

import joblib
import numpy as np
import pytest
from numpy.testing import assert_array_equal

import statsmodels_fracoint as fc
from statsmodels_fracoint.core.simulation import runner
from tests.samples import model_of, pair
from tools.common import equicorrelated


def run(experiment, floats=1, **options):
    return runner.run_draws(
        experiment, 1001, floats_per_draw=floats, rng=np.random.default_rng(0), **options
    )


def work(**options):
    """A bootstrap and a study, each of several chunks."""
    test = model_of(pair(64)).fit().wald_test("x = 2", bootstrap=599, rng=3, **options)
    study = fc.monte_carlo(equicorrelated(64, (0, 1)), draws=600, rng=3, **options)
    return np.r_[test.null_distribution, study["bias"], study["size"]]


@pytest.mark.slow
def test_workers_give_the_same_draws():
    assert_array_equal(work(n_jobs=2), work())


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_draws():
    from dask.distributed import Client, LocalCluster, get_task_stream

    loopback = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as cluster,
        Client(cluster),
        get_task_stream() as stream,
        joblib.parallel_config(backend="dask"),
    ):
        on_cluster = work()
    assert len(stream.data) >= 6
    assert_array_equal(on_cluster, work())


def test_chunks_shrink_as_samples_grow_and_never_share_a_stream():
    rows = run(lambda rng, size: np.c_[np.full(size, size), rng.random(size)], floats=20_000)
    assert rows[:, 0].max() * 20_000 <= 2**17
    assert len(np.unique(rows[:, 1])) == 1001


def test_only_long_work_shows_progress(monkeypatch, capsys):
    run(lambda rng, size: rng.random(size))
    assert not capsys.readouterr().err
    monkeypatch.setattr(runner, "_SECONDS_BEFORE_PROGRESS", 0)
    run(lambda rng, size: rng.random(size), progress=False)
    assert not capsys.readouterr().err
    run(lambda rng, size: rng.random(size), label="Bootstrap")
    assert "Bootstrap" in capsys.readouterr().err


@pytest.mark.parametrize("n_jobs", [1, 2])
def test_an_interrupt_stops_the_work_and_leaves_the_runner_usable(n_jobs):
    started = []

    def experiment(rng, size):
        started.append(size)
        if len(started) == 3:
            raise KeyboardInterrupt
        return rng.random(size)

    with joblib.parallel_config(backend="threading"):
        with pytest.raises(KeyboardInterrupt):
            run(experiment, floats=2**17, n_jobs=n_jobs)
        assert len(started) < 1001
        assert len(run(experiment, n_jobs=n_jobs)) == 1001


def uniforms(rng, size):
    return rng.random(size)


@pytest.mark.parametrize("backend", ["threading", "multiprocessing", "sequential"])
def test_each_joblib_backend_gives_the_same_draws(backend):
    with joblib.parallel_config(backend=backend):
        assert_array_equal(run(uniforms, n_jobs=2), run(uniforms, n_jobs=1))


@pytest.mark.parametrize("n_jobs", [None, 2])
def test_a_run_needs_no_stderr_and_leaves_no_start_method(monkeypatch, n_jobs):
    monkeypatch.setattr(runner, "_SECONDS_BEFORE_PROGRESS", 0)
    monkeypatch.setattr(sys, "stderr", None)
    multiprocessing.set_start_method(None, force=True)
    with joblib.parallel_config(backend="threading"):
        assert len(run(uniforms, n_jobs=n_jobs)) == 1001
    assert multiprocessing.get_start_method(allow_none=True) is None


def test_progress_leaves_no_thread_behind(monkeypatch):
    monkeypatch.setattr(runner, "_SECONDS_BEFORE_PROGRESS", 0)
    before = set(threading.enumerate())
    run(uniforms)
    assert set(threading.enumerate()) <= before


def test_runs_too_large_for_memory_are_refused_at_once():
    options = {"floats_per_draw": 1, "rng": np.random.default_rng(0)}
    with pytest.raises(ValueError, match="at most 10,000,000"):
        runner.run_draws(uniforms, 10**9, **options)
    with pytest.raises(ValueError, match="at most 100,000"):
        runner.run_draws(lambda rng, size: np.ones((size, 1000)), 10**6, **options)


def test_parts_cover_the_range_in_order():
    items = np.arange(10)
    assert_array_equal(runner.run_parts(items.__getitem__, 10, size=4), items)
