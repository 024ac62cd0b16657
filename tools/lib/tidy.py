"""Runs clang-tidy on the given files, several of one folder to a translation unit.

    tidy.py BUILD_FOLDER FILE...

Nearly all of clang-tidy's time goes on the standard headers, which files that are joined share.
A batch that fails is split until single files remain, so every report is of a file as it is.
"""

import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

# Larger batches save little more, and take longer to split.
BATCH_SIZE = 12
# At the start of a line: the name of a type, or of a function or constant after its type.
DEFINITION = re.compile(
    r"^(?:(?:class|struct|enum class|enum|using) (\w+)|\w[^=({\n]* (\w+)(?:\(| =|\{|;))", re.M)
UNNAMED_NAMESPACE = re.compile(r"^namespace \{$(.*?)^\}  // namespace$", re.M | re.S)


@dataclass
class Batch:
    flags: list[str] | None  # None: the file must stand alone
    files: list[Path]
    names: set[str]

    def admits(self, other: "Batch") -> bool:
        return (self.flags is not None and self.flags == other.flags
                and self.files[0].parent == other.files[0].parent
                and len(self.files) < BATCH_SIZE and not self.names & other.names)


def compile_flags(build: Path) -> dict[Path, list[str]]:
    flags = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        words = shlex.split(entry["command"])
        flags[Path(entry["file"]).resolve()] = words[1:words.index("-o")]
    return flags


def private_names(text: str) -> set[str]:
    """The names that could clash with another file's. Missing one only costs time."""
    private = "".join(UNNAMED_NAMESPACE.findall(text))
    return {"".join(groups) for groups in DEFINITION.findall(private)}


def make_batches(build: Path, files: list[Path]) -> list[Batch]:
    flags = compile_flags(build)
    batches: list[Batch] = []
    for file in sorted(files):
        text = file.read_text()
        alone = re.search(r'^(#define |extern "C"|int main\(|BENCHMARK_MAIN)', text, re.M)
        own = Batch(None if alone else flags.get(file), [file], private_names(text))
        host = next((batch for batch in batches if batch.admits(own)), None)
        if host is None:
            batches.append(own)
        else:
            host.files += own.files
            host.names |= own.names
    return batches


def run_tidy(*arguments: str | Path) -> str:
    """The complaints, or nothing."""
    result = subprocess.run(["clang-tidy", "--quiet", "--config-file=.clang-tidy", *arguments],
                            capture_output=True, text=True, check=False)
    return "" if result.returncode == 0 else result.stdout + result.stderr or "clang-tidy failed\n"


def complaints(build: Path, files: list[Path], flags: list[str]) -> str:
    if len(files) == 1:
        return run_tidy("-p", build, files[0])
    with tempfile.NamedTemporaryFile("w", suffix=".cpp") as joined:
        joined.write("".join(file.read_text() for file in files))
        joined.flush()
        # One file's constants may share a name with another's variables.
        if not run_tidy(joined.name, "--", *flags, f"-iquote{files[0].parent}", "-Wno-shadow"):
            return ""
    half = len(files) // 2
    return complaints(build, files[:half], flags) + complaints(build, files[half:], flags)


def main() -> int:
    build, *files = (Path(word).resolve() for word in sys.argv[1:] if word != "--")
    batches = sorted(make_batches(build, files), key=lambda batch: -len(batch.files))
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        report = "".join(pool.map(lambda b: complaints(build, b.files, b.flags or []), batches))
    print(report, end="")
    return 1 if report else 0


if __name__ == "__main__":
    sys.exit(main())
