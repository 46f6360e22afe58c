"""One program and the notebook, on a classic session and on both kinds of Spark Connect server."""

import contextlib
import json
import os
import pathlib
import re
import signal
import socket
import subprocess
import sys
import time

import pytest

import rankfill

PROGRAM = pathlib.Path(__file__).with_name("every_method.py")


def run(project, folder, **settings):
    environment = {**os.environ, **settings, "PYSPARK_PYTHON": sys.executable}
    environment["PYTHONPATH"] = os.path.dirname(rankfill.__path__[0])
    words = [sys.executable, PROGRAM, folder, project / "submit" / "databricks" / "explore.py"]
    done = subprocess.run(
        words, cwd=folder, env=environment, capture_output=True, text=True, timeout=600
    )
    assert done.returncode == 0, re.sub(r"(?m)^\s+at .*\n", "", done.stderr)[-3000:]
    assert "Rank 2 after" in done.stdout
    assert float(re.search(r"Test RMSE (\S+)", done.stdout)[1]) < 0.34
    return json.loads((folder / "found.json").read_text())


@contextlib.contextmanager
def connect_server(folder, *options):
    from pyspark.find_spark_home import _find_spark_home

    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    words = [
        os.path.join(_find_spark_home(), "bin", "spark-submit"),
        "--master",
        "local[2]",
        *options,
    ]
    for setting in (
        "ui.enabled=false",
        "connect.grpc.binding.address=127.0.0.1",
        f"connect.grpc.binding.port={port}",
    ):
        words += ["--conf", "spark." + setting]
    words += [
        "--class",
        "org.apache.spark.sql.connect.service.SparkConnectServer",
        "spark-internal",
    ]
    log = folder / "server.log"
    with log.open("w") as file:
        server = subprocess.Popen(
            words, cwd=folder, stdout=file, stderr=file, start_new_session=True
        )
    try:
        while "Spark Connect server started" not in log.read_text():
            assert server.poll() is None, log.read_text()
            time.sleep(0.5)
        yield f"sc://127.0.0.1:{port}"
    finally:
        os.killpg(server.pid, signal.SIGKILL)
        server.wait()


def assert_close(found, expected, place):
    if isinstance(expected, dict):
        assert list(found) == list(expected), place
        for key in expected:
            assert_close(found[key], expected[key], f"{place}/{key}")
    elif isinstance(expected, list):
        assert len(found) == len(expected), place
        for k, (one, other) in enumerate(zip(found, expected)):
            assert_close(one, other, f"{place}/{k}")
    else:
        assert found == pytest.approx(expected, rel=1e-6, abs=1e-9), place


@pytest.fixture(scope="module", autouse=True)
def same_kernels():
    """Without the Vector API, Spark's JVM would round otherwise than the client's."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SPARK_SUBMIT_OPTS", "--add-modules=jdk.incubator.vector -XX:+UseSerialGC")
        yield


@pytest.fixture(scope="module")
def classic(jar, project, tmp_path_factory):
    return run(project, tmp_path_factory.mktemp("classic"))


def test_a_classic_session_needs_no_jars(classic):
    assert classic["results"]["best"] == classic["results"]["facts"][0] == 2
    unused = [message.split()[0] for message in classic["warnings"] if "has no effect" in message]
    assert unused == ["regParam", "alpha"]


@pytest.mark.parametrize("server_has_jar", [True, False])
def test_connect_gives_the_same_results(classic, jar, project, tmp_path, server_has_jar):
    pytest.importorskip("grpc")
    with connect_server(tmp_path, *(["--jars", jar] if server_has_jar else [])) as address:
        found = run(project, tmp_path, SPARK_REMOTE=address)
    assert_close(found["results"], classic["results"], "")
    assert any("runs on this client" in each for each in found["warnings"]) != server_has_jar
