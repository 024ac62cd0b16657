"""Fixtures of all tests that run the built program."""

import json
import os
import pathlib
import subprocess

import pytest

ROOT = pathlib.Path(__file__).resolve().parents[1]
# Only a hang takes this long, even on a loaded machine.
TIMEOUT = 240
# Let Open MPI run as root and on few cores, and spare it the search for network hardware.
MPI_ENVIRONMENT = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
}


class Program:
    """Runs qap in a scratch folder: alone, or under mpirun when `ranks` is given."""

    def __init__(self, folder):
        self.path = os.path.abspath(os.environ.get("QAP_BINARY", ROOT / "build" / "qap"))
        self.folder = folder
        self.started = []

    def start(self, *arguments, ranks=None, env=None, wrapper=(), stdin=subprocess.DEVNULL):
        launcher = ["mpirun", "-n", str(ranks)] if ranks else []
        process = subprocess.Popen(
            [*launcher, *wrapper, self.path, *map(str, arguments)],
            cwd=self.folder, env={**os.environ, **MPI_ENVIRONMENT, **(env or {})},
            stdin=stdin, stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8")
        self.started.append(process)
        return process

    def run(self, *arguments, status=0, input="", **how):
        """Runs to the end, checks the exit status, and returns a CompletedProcess."""
        process = self.start(*arguments, stdin=subprocess.PIPE, **how)
        stdout, stderr = process.communicate(input, timeout=TIMEOUT)
        assert process.returncode == status, stderr
        return subprocess.CompletedProcess(process.args, status, stdout, stderr)

    def json(self, *arguments, **how):
        """Runs with --json, and returns the one object printed."""
        stdout = self.run(*arguments, "--json", **how).stdout
        return json.loads(stdout, parse_constant=pytest.fail)

    def generate(self, kind, size, seed=1):
        path = self.folder / f"{kind}{size}-{seed}.dat"
        path.write_text(self.run("generate", kind, size, "--seed", seed).stdout)
        return path

    def stop_all(self):
        for process in self.started:
            if process.poll() is None:
                process.terminate()
                try:
                    process.communicate(timeout=10)
                except subprocess.TimeoutExpired:
                    process.kill()


@pytest.fixture
def qap(tmp_path):
    program = Program(tmp_path)
    yield program
    program.stop_all()


@pytest.fixture
def qaplib():
    """QAPLIB's folder. Without it the test is skipped."""
    if not os.environ.get("QAPLIB_DIR"):
        pytest.skip("QAPLIB_DIR is not set")
    return pathlib.Path(os.environ["QAPLIB_DIR"]).resolve()
