"""QAPLIB's small instances, through tools/benchmark, which checks each answer."""

import pathlib
import subprocess
import sys

from oracle import Problem

BENCHMARK = pathlib.Path(__file__).resolve().parents[2] / "tools" / "benchmark"


def benchmark(qap, folder, *arguments, status=0):
    """The rows of the table, as dictionaries."""
    run = subprocess.run(
        [sys.executable, BENCHMARK, "--qap", qap.path, "--qaplib", folder, *arguments],
        capture_output=True, text=True, check=False)
    assert run.returncode == status, run.stdout + run.stderr
    heading, _, *rows = ([cell.strip() for cell in line.split("|")]
                         for line in run.stdout.splitlines())
    return [dict(zip(heading, row)) for row in rows]


def test_every_instance_up_to_size_12_is_proved(qap, qaplib):
    rows = benchmark(qap, qaplib, "n12")
    assert {"chr12a", "had12", "nug12", "tai12b"} <= {row["Instance"] for row in rows}
    assert {row["Result"] for row in rows} == {"optimal"}


def test_relabelling_and_exchanging_keep_the_optimum(qap, qaplib):
    rows = benchmark(qap, qaplib, "nug12", "tai12b", "--relabel", "1", "--exchange")
    assert [row["Result"] for row in rows] == ["optimal"] * 2


def test_the_benchmark_reports_a_wrong_answer_and_times_a_peer(qap):
    problem = Problem(5)
    problem.write(qap.folder)
    best = min(problem.costs())
    (qap.folder / "values.tsv").write_text(f"problem\t5\t{best}\toptimal\n")
    [row] = benchmark(qap, qap.folder, "problem", "--peer", "echo {value}")
    assert row["Result"] == "optimal" and float(row["Peer CPU s"]) >= 0
    (qap.folder / "values.tsv").write_text(f"problem\t5\t{best - 1}\toptimal\n")
    [row] = benchmark(qap, qap.folder, "problem", "--peer", "echo", status=1)
    assert row["Result"].startswith("WRONG") and "not printed" in row["Peer CPU s"]
