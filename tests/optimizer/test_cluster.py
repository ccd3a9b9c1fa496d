"""A Dask cluster that is not as it should be ends the run with one clear error, and stores nothing wrong."""

import io
import pickle
from contextlib import ExitStack

import cloudpickle
import numpy as np
import pytest
from distributed import Client, LocalCluster
from samples import assert_as_unbroken, lightest, saved, stored_count

import critload
from critload.search.evaluation.cluster import Cluster, ClusterError, _checked_task

LOOPBACK = {"host": "127.0.0.1", "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}, "dashboard_address": None}
OTHER_INSTALLATIONS = [
    "import critload.version as v; v.__version__ = '0.0.9'",
    "import critload.models.solver_version as e; e.SOLVER_VERSION -= 1",
    "import sys; sys.modules['critload.search.evaluation.pool'] = None",
]


@pytest.mark.slow
def test_a_worker_with_another_critload_is_refused_even_if_it_joins_later(cli, tmp_path):
    with LocalCluster(n_workers=1, threads_per_worker=1, **LOOPBACK) as cluster, Client(cluster) as client:
        critload.run(lightest(), scheduler=cluster.scheduler_address, trials=32)
        for change in OTHER_INSTALLATIONS:
            client.run(exec, change, {})
            done = cli("run", saved(lightest(), tmp_path), "--scheduler", cluster.scheduler_address)
            assert done.status == 1 and "install the same critload" in done.err and "Traceback" not in done.err
            assert stored_count("lightest", None) == 32
            client.restart()
        critload.run(lightest(), scheduler=cluster.scheduler_address)
    assert_as_unbroken(lightest(), None, tmp_path)


def test_a_task_can_be_unpickled_without_critload():
    class WithoutCritload(pickle.Unpickler):
        def find_class(self, module, name):
            assert not module.startswith("critload")
            return super().find_class(module, name)

    assert callable(WithoutCritload(io.BytesIO(cloudpickle.dumps(_checked_task()))).load())


def test_a_closed_client_is_a_lost_scheduler():
    chunk = np.zeros((1, 1))
    with LocalCluster(n_workers=0, **LOOPBACK) as scheduler, ExitStack() as closing:
        cluster = Cluster("{}", None, scheduler.scheduler_address, closing, lambda: None)
        waiting = cluster.submit(chunk)
        closing.close()
        with pytest.raises(ClusterError, match="lost the Dask scheduler"):
            cluster.submit(chunk)
        with pytest.raises(ClusterError, match="lost the Dask scheduler"):
            cluster.gather([waiting], [chunk])
