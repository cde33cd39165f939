import os
import socket
import subprocess
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pytest

import abem


def free_ports(count):
    with ExitStack() as stack:
        return [stack.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1] for _ in range(count)]


@pytest.fixture
def cluster(tmp_path):
    redis, *ports = free_ports(4)
    url = f"redis://127.0.0.1:{redis}"
    silo = [Path(os.environ["ABEM"]).with_name("abem-silo"), "--cluster", url]
    for name, port in zip(["silo", "gateway", "http"], ports, strict=True):
        silo += [f"--{name}-port", str(port)]

    with ExitStack() as stack:
        for command, ready in (
            (["redis-server", "--bind", "127.0.0.1", "--port", str(redis), "--save", ""], "Ready to accept"),
            (silo, "is ready"),
        ):
            process = subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
            stack.enter_context(process)
            stack.callback(process.kill)
            assert any(ready.encode() in line for line in process.stdout)
        yield url


def test_an_interpolated_sweep_on_a_cluster_has_the_local_bits_and_leaves_no_job(cluster):
    flags = {"frequency": "log:20:40:12", "velocity_axis": [1, 0], "progress": False}

    remote, local = abem.solve("circle", cluster=cluster, **flags), abem.solve("circle", **flags)

    assert not remote.solved.all()
    np.testing.assert_array_equal(remote.far_field, local.far_field)
    assert subprocess.check_output([os.environ["ABEM"], "jobs", "list", "--json", "--cluster", cluster]) == b""
