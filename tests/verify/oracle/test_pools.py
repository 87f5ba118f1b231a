"""Dask, on a real cluster of processes on the loopback interface."""

import logging
import os
import socket
import sys
import time

import pytest

import reference
from verify.enclosure import Point
from verify.errors import InputError
from verify.oracle import Oracle, pools
from verify.oracle.balls import pack

distributed = pytest.importorskip("distributed")


def local_cluster(count):
    return distributed.LocalCluster(
        n_workers=count,
        threads_per_worker=2,
        processes=True,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        silence_logs=logging.CRITICAL,
    )


def test_a_cluster_gives_the_same_balls_though_a_worker_is_lost_midway(tmp_path):
    class KillsAWorker:
        key = "lossy"

        def exact(self, function, point, **precision):
            (tmp_path / f"worker-{os.getpid()}").touch()
            if point.beta.real == 1.25 and not (tmp_path / "lost").exists():
                (tmp_path / "lost").touch()
                os._exit(1)
            return reference.wigner(*point, **precision)

    points = [Point(2 + 1j, n / 16 - 1j, 0.3) for n in range(40)]
    with (
        local_cluster(2) as cluster,
        Oracle(cache=False, scheduler=cluster.scheduler_address) as oracle,
    ):
        remote = oracle.values("wigner", points, convention=KillsAWorker())
    assert (tmp_path / "lost").exists() and not (tmp_path / f"worker-{os.getpid()}").exists()
    assert len(list(tmp_path.glob("worker-*"))) >= 2
    local = Oracle(cache=False, jobs=1).values("wigner", points)
    assert list(map(pack, remote)) == list(map(pack, local))


def test_an_empty_cluster_is_waited_for_and_a_lost_scheduler_is_named(monkeypatch):
    monkeypatch.setattr(pools, "CONNECT_SECONDS", 1)
    cluster = local_cluster(0)
    submit = pools.DaskPool.submit

    def submit_and_lose_the_scheduler(pool, *arguments):
        future = submit(pool, *arguments)
        time.sleep(0.1)
        cluster.close()
        return future

    monkeypatch.setattr(pools.DaskPool, "submit", submit_and_lose_the_scheduler)
    with (
        Oracle(scheduler=cluster.scheduler_address) as oracle,
        pytest.warns(UserWarning, match="no workers yet"),
        pytest.raises(InputError, match="no Dask scheduler answers"),
    ):
        oracle.map(abs, [-1])


def test_an_address_with_no_scheduler_is_refused(monkeypatch):
    monkeypatch.setattr(pools, "CONNECT_SECONDS", 0.2)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        for address in (f"tcp://127.0.0.1:{reserved.getsockname()[1]}", "nonsense://"):
            with pytest.raises(InputError, match="no Dask scheduler answers"):
                Oracle(scheduler=address).map(abs, [-1])


def test_a_missing_dask_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match="cluster"):
        Oracle(scheduler="nonsense://").map(abs, [-1])
