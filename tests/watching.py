"""Watches a running search from outside: its checkpoint and its processes."""

import contextlib
import json
import pathlib
import time

import h5py

from conftest import TIMEOUT


def wait_for(condition, interval=0.05):
    """Returns the first true value of condition()."""
    deadline = time.monotonic() + TIMEOUT
    while not (value := condition()):
        assert time.monotonic() < deadline, "timed out"
        time.sleep(interval)
    return value


def saved(checkpoint):
    """The attributes of a checkpoint's result; nothing before the file exists."""
    if not checkpoint.exists():
        return {}
    with open(checkpoint, "rb") as stream, h5py.File(stream, "r") as file:
        return dict(file["result"].attrs)


def rank_ids(mpirun):
    """The process id of each live rank that this mpirun has started, by rank."""
    ids = {}
    with contextlib.suppress(OSError):
        children = pathlib.Path(f"/proc/{mpirun.pid}/task").glob("*/children")
        for child in [child for listing in children for child in listing.read_text().split()]:
            for entry in pathlib.Path(f"/proc/{child}/environ").read_bytes().split(b"\0"):
                if entry.startswith(b"OMPI_COMM_WORLD_RANK="):
                    ids[int(entry.partition(b"=")[2])] = int(child)
    return ids


def result_of(process):
    """Waits for a run that was started with --json to end well, and returns what it printed."""
    stdout, stderr = process.communicate(timeout=TIMEOUT)
    assert process.returncode == 0, stderr
    return json.loads(stdout)
