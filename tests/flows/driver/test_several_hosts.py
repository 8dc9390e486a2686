"""A sweep across two hosts, which are network namespaces that cannot see each other's folders."""

import os
import subprocess
import uuid
from contextlib import ExitStack

import pytest

from flows.services.process import Service
from tests.flows.harness import BIN, CALM_DASK, checkpoints, rows, write_spec

ADDRESSES = {"head": "10.0.0.1", "node": "10.0.0.2"}
SCHEDULER = "tcp://10.0.0.1:8786"
PRIVATE = ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def hosts():
    """For each host, the start of a command that runs there. They are joined only to each other."""
    names = {host: f"mdrsp-{host}-{uuid.uuid4().hex[:8]}" for host in ADDRESSES}

    def ip(*arguments):
        subprocess.run(["ip", *arguments], check=True, capture_output=True)

    with ExitStack() as stack:
        try:
            for name in names.values():
                ip("netns", "add", name)
                stack.callback(ip, "netns", "delete", name)
            ip(
                "-n",
                names["head"],
                "link",
                "add",
                "wire",
                "type",
                "veth",
                "peer",
                "wire",
                "netns",
                names["node"],
            )
        except (OSError, subprocess.CalledProcessError):
            pytest.skip("network namespaces need root and iproute2")
        for host, name in names.items():
            ip("-n", name, "address", "add", f"{ADDRESSES[host]}/24", "dev", "wire")
            for device in ("lo", "wire"):
                ip("-n", name, "link", "set", device, "up")
        yield {host: ["ip", "netns", "exec", name] for host, name in names.items()}


@pytest.mark.slow
def test_cells_and_checkpoints_cross_the_network_alone(hosts, launch, tmp_path, tmp_path_factory, faults):
    elsewhere = tmp_path_factory.mktemp("node")
    blinded = ["sh", "-c", 'mount -t tmpfs none "$0" && cd "$1" && shift && exec "$@"', tmp_path, elsewhere]

    def dask(start, *arguments):
        command = [*map(str, [*start, BIN / "dask", *arguments, *PRIVATE])]
        settings = CALM_DASK | faults.environment | {"TMPDIR": str(elsewhere), "PREFECT_HOME": str(elsewhere)}
        return Service("dask", command, elsewhere / f"{arguments[0]}.log", environment=settings)

    with (
        dask(hosts["head"], "scheduler", "--host", ADDRESSES["head"]) as scheduler,
        dask([*hosts["node"], *blinded], "worker", SCHEDULER, "--nthreads", 1),
    ):
        scheduler.wait_for(lambda: "Scheduler at" in scheduler.log.read_text())
        spec = write_spec(tmp_path, "gate", "a")
        sweep = launch("sweep", spec, "--out", "out", "--scheduler", SCHEDULER, prefix=hosts["head"])
        sweep.wait_for(lambda: "gate" in checkpoints(tmp_path / "out"))
        assert os.listdir(f"/proc/{faults.solves()[0]['pid']}/root{tmp_path}") == []
        faults.open("gate")
        sweep.finish()
    assert "cannot reach the Prefect API" in sweep.err, "the sweep's own server is on the head's loopback"
    assert [row["status"] for row in rows(tmp_path / "out").values()] == ["optimal"] * 2
