"""tools/get-qaplib, on a package of our own making."""

import shutil
import subprocess

import pytest
from conftest import ROOT


@pytest.fixture
def get_qaplib(tmp_path):
    if not shutil.which("dpkg-deb"):
        pytest.skip("needs dpkg-deb")
    for name, text in {
        "DEBIAN/control": "Package: sample\nVersion: 1\nArchitecture: all\nDescription: sample\n",
        "usr/lib/qaplib/one.dat": "1\n2\n3\n",
        "usr/lib/qaplib/one.sln": "1 6\n1\n",
        "usr/lib/INDEX": "",
    }.items():
        path = tmp_path / "package" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    subprocess.run(["dpkg-deb", "--nocheck", "--build", "package", "sample.deb"], cwd=tmp_path,
                   check=True)
    return lambda: subprocess.run([ROOT / "tools" / "get-qaplib", "my data", "sample.deb"],
                                  cwd=tmp_path, capture_output=True, text=True)


def test_copies_instances_and_solutions_and_can_run_again(get_qaplib, tmp_path):
    assert get_qaplib().returncode == 0
    assert get_qaplib().returncode == 0
    assert sorted(path.name for path in (tmp_path / "my data").iterdir()) == ["one.dat", "one.sln"]


def test_overwrites_no_changed_file(get_qaplib, tmp_path):
    get_qaplib()
    (tmp_path / "my data" / "one.sln").write_text("mine")
    assert "differs" in get_qaplib().stderr
    assert (tmp_path / "my data" / "one.sln").read_text() == "mine"
