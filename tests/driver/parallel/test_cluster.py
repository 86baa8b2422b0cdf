"""Jobs on a real Dask cluster of worker processes, on loopback."""

import os
import signal
import socket
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import pytest
import yaml
from support.comparing import SITES, assert_same_results, loaded_region, region

import crownwise
from crownwise import CrownwiseError, InputError
from crownwise.driver.parallel.cluster import RETRIES, open_pool
from crownwise.driver.parallel.job import run_job
from crownwise.driver.parallel.store import code_fingerprint
from crownwise.driver.run import run_to_end

dask, distributed = pytest.importorskip("dask"), pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def client():
    with (
        distributed.LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        client.run(code_fingerprint)  # imports crownwise, so that neither worker starts late
        yield client


def test_a_region_equals_the_serial_run_though_a_worker_is_killed_in_a_block(client):
    victim, killed = min(client.run(os.getpid).values()), []

    def kill_once(done, total):
        """With two drafts being written, each worker is in the middle of a block."""
        while done and not killed:
            assert len(list(Path("cluster").glob("blocks-*/member_*"))) < total, "the job outran the test"
            if len(list(Path("cluster").glob("blocks-*/draft_*"))) == 2:
                os.kill(victim, signal.SIGKILL)
                killed.append(done)
            time.sleep(0.005)

    report = run_job(loaded_region("cluster"), (), scheduler=client.scheduler.address, progress=kill_once)
    assert killed and report.blocks == len(SITES)
    assert victim not in client.run(os.getpid).values()
    run_to_end(loaded_region("serial"), ())
    assert_same_results("cluster", "serial")


def test_a_passing_fault_is_retried_and_bad_input_is_not(client, tmp_path):
    def failing(log, failures, error):
        with log.open("a") as file:
            file.write("x")
        if len(log.read_text()) <= failures:
            raise error("the disk is away")
        return "done"

    with open_pool(None, client.scheduler.address) as pool:
        assert list(pool.run([partial(failing, tmp_path / "a", RETRIES, OSError)])) == [(0, "done")]
        with pytest.raises(CrownwiseError, match="gave up.*the disk is away"):
            list(pool.run([partial(failing, tmp_path / "b", RETRIES + 1, OSError)]))
        with pytest.raises(InputError, match="the disk is away"):
            list(pool.run([partial(failing, tmp_path / "c", 1, InputError)]))


def test_an_ensemble_of_regions_on_local_workers_equals_the_serial_one(monkeypatch):
    monkeypatch.setattr("crownwise.driver.parallel.job.BLOCKS_PER_WORKER", 1)  # the serial members stay whole
    sections = {
        "grid": {"sites": SITES[:2]},
        "output": {"monthly": ["GPP"]},
        "ensemble": {"grid": {"forcing.co2": [300, 600]}},
    }
    Path("config.yaml").write_text(yaml.safe_dump(region("", **sections)))
    command = [
        sys.executable,
        "-m",
        "crownwise",
        "run",
        "config.yaml",
        "--workers",
        "2",
        "--output",
        "workers",
    ]
    finished = subprocess.run(command, capture_output=True, text=True)
    assert finished.returncode == 0, finished.stderr
    assert "Blocks: 4" in finished.stdout
    crownwise.run(region("", **sections), output="serial")
    assert_same_results("workers", "serial", restarts=False)


def test_a_scheduler_that_does_not_answer_is_named():
    with socket.socket() as silent, dask.config.set({"distributed.comm.timeouts.connect": "0.2s"}):
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(InputError, match=f"no Dask scheduler answers at {address}"):
            crownwise.run(region("out"), scheduler=address)
