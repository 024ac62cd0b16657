"""What the benchmark tools share: QAPLIB's files, timed commands and Markdown rows."""

import os
import random
import re
import signal
import subprocess
import tempfile
import threading
from dataclasses import dataclass
from pathlib import Path

Matrix = list[list[int]]


@dataclass(frozen=True)
class Instance:
    flow: Matrix
    distance: Matrix

    @staticmethod
    def read(path: Path) -> "Instance":
        size, *entries = map(int, path.read_text().split())
        entries = entries[-2 * size * size:]  # some files state a cost after the size
        rows = [entries[i:i + size] for i in range(0, len(entries), size)]
        return Instance(rows[:size], rows[size:])

    def write(self, path: Path) -> None:
        blocks = ["\n".join(" ".join(map(str, row)) for row in matrix)
                  for matrix in (self.flow, self.distance)]
        path.write_text("\n\n".join([str(len(self.flow)), *blocks]) + "\n")

    def relabelled(self, seed: int) -> "Instance":
        generator = random.Random(seed)

        def shuffled(matrix: Matrix) -> Matrix:
            order = generator.sample(range(len(matrix)), len(matrix))
            return [[matrix[i][j] for j in order] for i in order]

        return Instance(shuffled(self.flow), shuffled(self.distance))

    def cost(self, locations: list[int]) -> int | None:
        """Of a permutation counted from 1; None if it is not one."""
        if sorted(locations) != list(range(1, len(self.flow) + 1)):
            return None
        return sum(self.flow[i][j] * self.distance[k - 1][m - 1]
                   for i, k in enumerate(locations) for j, m in enumerate(locations))


@dataclass(frozen=True)
class Run:
    status: int
    output: str
    cpu_seconds: float  # of the process and its children, start-up included
    timed_out: bool


def measure(command: list[str], stdin: Path, timeout: float | None = None) -> Run:
    with tempfile.TemporaryFile("w+", errors="replace") as output, stdin.open() as source:
        process = subprocess.Popen(command, stdin=source, stdout=output, start_new_session=True)
        expired = threading.Event()

        def expire() -> None:
            expired.set()
            os.killpg(process.pid, signal.SIGKILL)

        timer = threading.Timer(timeout or 0, expire)
        if timeout is not None:
            timer.start()
        try:
            _, status, usage = os.wait4(process.pid, 0)
        except KeyboardInterrupt:
            os.killpg(process.pid, signal.SIGTERM)
            raise
        finally:
            timer.cancel()
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        return Run(process.returncode, output.read(), usage.ru_utime + usage.ru_stime,
                   expired.is_set())


def known_value(folder: Path, name: str) -> int | None:
    """The optimum, or the best value known."""
    if (folder / "values.tsv").exists():
        for line in (folder / "values.tsv").read_text().splitlines():
            if line.startswith(name + "\t"):
                return int(line.split("\t")[2])
    if not (folder / f"{name}.sln").exists():
        return None
    # Some files number from 0, list the inverse, or state a wrong cost.
    _, _, *locations = map(int, re.findall(r"-?\d+", (folder / f"{name}.sln").read_text()))
    locations = [location - min(locations) + 1 for location in locations]
    inverse = sorted(range(1, len(locations) + 1), key=lambda i: locations[i - 1])
    instance = Instance.read(folder / f"{name}.dat")
    costs = (instance.cost(locations), instance.cost(inverse))
    return min((cost for cost in costs if cost is not None), default=None)


def print_row(cells: list[str], widths: list[int]) -> None:
    cells = cells + [""] * (len(widths) - len(cells))
    padded = [cell.ljust(width) if column < 2 else cell.rjust(width)
              for column, (cell, width) in enumerate(zip(cells, widths))]
    print("| " + " | ".join(padded) + " |", flush=True)
