"""The installed files, the Debian package and the library, used from outside the checkout."""

import json
import os
import pathlib
import shutil
import subprocess

import pytest
from conftest import MPI_ENVIRONMENT, ROOT

BUILD = pathlib.Path(os.environ.get("QAP_BINARY", ROOT / "build" / "qap")).resolve().parent
# Of its six permutations, SOLUTION alone has the least cost.
INSTANCE = "3\n0 6 1\n2 0 8\n7 0 3\n0 5 4\n9 0 2\n7 6 0\n"
OPTIMUM, SOLUTION = 110, "3 1 2"


def run(*command, status=0, **how):
    result = subprocess.run([*map(str, command)], capture_output=True, text=True,
                            env={**os.environ, **MPI_ENVIRONMENT}, **how)
    assert result.returncode == status, result.stdout + result.stderr
    return result


@pytest.fixture(autouse=True)
def outside_the_checkout(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pathlib.Path("plant.dat").write_text(INSTANCE)


def build_consumer(*definitions):
    shutil.copytree(ROOT / "tests" / "install" / "consumer", "consumer")
    run("cmake", "-S", "consumer", "-B", "build", *definitions)
    run("cmake", "--build", "build", "--parallel",
        os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", len(os.sched_getaffinity(0))))


def check_consumer():
    result = run("build/on_threads", input=INSTANCE)
    assert (result.stdout, result.stderr) == (f"3 {OPTIMUM}\n{SOLUTION}\n", "")
    assert "line 2" in run("build/on_threads", input="3\n0 x", status=2).stderr
    result = run("mpirun", "-n", 2, "build/on_ranks", "plant.dat", input="")
    assert result.stdout.splitlines() == [f"{OPTIMUM} on 2"] * 2


def test_a_moved_installation_serves_find_package(tmp_path):
    run("cmake", "--install", BUILD, "--prefix", tmp_path / "first")
    prefix = (tmp_path / "first").rename(tmp_path / "moved")
    assert str(OPTIMUM) in run(prefix / "bin" / "qap", "solve", "plant.dat").stdout
    build_consumer(f"-DCMAKE_PREFIX_PATH={prefix}")
    check_consumer()


@pytest.mark.skipif(not shutil.which("dpkg-shlibdeps"), reason="needs Debian's dpkg-dev")
def test_the_unpacked_package_solves_under_mpirun_and_draws():
    run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", pathlib.Path.cwd())
    (package,) = pathlib.Path().glob("qap_*.deb")
    depends = run("dpkg-deb", "--field", package, "Depends").stdout
    for name in ("openmpi-bin", "libopenmpi", "libhdf5", "libopenblas", "libnauty", "libgmp"):
        assert name in depends
    assert "-dev" not in depends
    assert "python3-matplotlib" in run("dpkg-deb", "--field", package, "Recommends").stdout

    run("dpkg-deb", "--extract", package, "root")
    result = run("mpirun", "-n", 2, "root/usr/bin/qap", "solve", "plant.dat", "--json",
                 "--checkpoint", "run.h5", input="")
    answer = json.loads(result.stdout)
    assert (answer["status"], answer["objective"], answer["workers"]) == ("optimal", OPTIMUM, 2)
    assert "run-progress.png" in run("root/usr/bin/qap-plot", "run.h5").stdout
    notice = pathlib.Path("root/usr/share/doc/qap/copyright").read_text()
    assert (ROOT / "LICENSE").read_text() in notice and "HDF5" in notice
    assert os.access("root/usr/share/qap/jobs/submit-array", os.X_OK)


def settings_of_the_main_build():
    cache = (BUILD / "CMakeCache.txt").read_text().splitlines()
    names = ("CMAKE_BUILD_TYPE:", "CMAKE_CXX_COMPILER_LAUNCHER:", "QAP_WERROR:")
    return [f"-D{line}" for line in cache if line.startswith(names)]


def test_fetch_content_builds_the_library_alone(tmp_path, monkeypatch):
    # A repository of the working tree, so that changes not yet committed are tested too.
    for folder in ("cmake", "include", "src"):
        shutil.copytree(ROOT / folder, tmp_path / "origin" / folder)
    shutil.copy(ROOT / "CMakeLists.txt", "origin")
    pathlib.Path("origin/build").mkdir()
    pathlib.Path("origin/build/.keep").touch()
    git = ("git", "-C", "origin", "-c", "user.name=test", "-c", "user.email=test@example.invalid")
    run(*git, "init", "--initial-branch=main")
    run(*git, "add", ".")
    run(*git, "commit", "--no-gpg-sign", "--message", "Snapshot")
    # With the main build's flags and relative paths, ccache has the library's objects already.
    monkeypatch.setenv("CCACHE_BASEDIR", str(tmp_path))
    build_consumer(f"-DQAP_GIT_URL=file://{tmp_path}/origin", *settings_of_the_main_build(),
                   f"-DQAP_FETCH_OPTIONS=SOURCE_DIR;{tmp_path}/qap;BINARY_DIR;{tmp_path}/qap/build")
    check_consumer()
    assert not pathlib.Path("qap/build/qap").exists()


def test_configuring_names_every_missing_library():
    result = run("cmake", "-S", ROOT, "-B", "build", "-DCMAKE_DISABLE_FIND_PACKAGE_fmt=ON",
                 "-DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON", status=1)
    assert "libfmt-dev" in result.stderr and "libopenmpi-dev" in result.stderr


def test_configuring_needs_no_pkg_config():
    result = run("cmake", "-S", ROOT, "-B", "build", "-DCMAKE_DISABLE_FIND_PACKAGE_PkgConfig=ON",
                 "-DQAP_BUILD_TESTS=OFF")
    assert "Generating done" in result.stdout
