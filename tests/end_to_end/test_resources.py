"""Ranks use no more of the processor than their work needs. Load cannot make these fail."""

import os
import pathlib
import time

from watching import rank_ids, result_of, wait_for


def cpu_seconds(pid):
    fields = pathlib.Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def test_a_waiting_rank_sleeps(qap):
    text = qap.generate("grid", 5).read_text()
    os.mkfifo(qap.folder / "slow.dat")
    process = qap.start("solve", "slow.dat", "--json", ranks=2)
    with open(qap.folder / "slow.dat", "w") as pipe:  # opens once rank 0 has begun to read
        waiting = wait_for(lambda: rank_ids(process).get(1))
        before, start = cpu_seconds(waiting), time.monotonic()
        time.sleep(1.5)
        share = (cpu_seconds(waiting) - before) / (time.monotonic() - start)
        pipe.write(text)
    assert share < 0.2
    assert result_of(process)["status"] == "optimal"


def test_one_worker_uses_one_core_whatever_blas_is_told(qap):
    result = qap.json("solve", qap.generate("grid", 20), "--bound", "dnn", "--no-heuristic",
                      "--threads", 1, "--time-limit", 1.5, env={"OPENBLAS_NUM_THREADS": "8"})
    assert result["bounds"]["dnn"]["calls"] > 0
    assert result["cpu_seconds"] < 1.4 * result["wall_seconds"]
