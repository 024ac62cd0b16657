"""bound, heuristic, check, estimate and generate."""

import pytest
from oracle import Problem


@pytest.mark.parametrize("kind", ["auto", "glb", "cr1", "cr2", "dnn", "cr2 --separable"])
def test_a_bound_lies_on_its_side_of_the_optimum(qap, kind):
    problem = Problem(5)
    command = ["bound", problem.write(qap.folder), "--fix", "2:3", "--bound", *kind.split()]
    costs = problem.costs([(2, 3)])
    low = qap.json(*command)
    assert low["lower_bound"] <= low["rounded_bound"] <= min(costs)
    high = qap.json(*command, "--maximize")
    assert high["upper_bound"] >= high["rounded_bound"] >= max(costs)
    assert high["lower_bound"] in costs


def test_a_local_minimum_is_not_called_a_bound(qap):
    command = ["bound", Problem(5).write(qap.folder), "--bound", "cr1-local"]
    result = qap.json(*command)
    assert "lower_bound" not in result and result["value"] is not None
    assert "not a bound" in qap.run(*command).stdout


@pytest.mark.parametrize("method", ["auto", "ddc", "random", "local"])
def test_a_heuristic_repeats_under_an_iteration_limit(qap, method):
    problem = Problem(14)
    command = ["heuristic", problem.write(qap.folder), "--method", method, "--iterations", 3,
               "--threads", 1, "--seed", 5, "--fix", "1:14"]
    first, second = qap.json(*command), qap.json(*command)
    assert first["permutation"] == second["permutation"] and first["permutation"][0] == 14
    assert first["objective"] == problem.cost(first["permutation"])
    assert (first["status"], first["stop_reason"]) == ("heuristic", "finished")


@pytest.mark.parametrize("flags, best", [([], min), (["--maximize"], max)])
def test_the_heuristic_stops_at_its_target(qap, flags, best):
    problem = Problem(6, seed=2)
    target = best(problem.costs())
    result = qap.json("heuristic", problem.write(qap.folder), "--target", target,
                      "--time-limit", "1h", *flags)
    assert (result["objective"], result["stop_reason"]) == (target, "target")


def test_the_heuristic_ends_with_no_limit_given(qap):
    assert qap.json("heuristic", Problem(4).write(qap.folder))["stop_reason"] == "time-limit"


@pytest.mark.parametrize("command", ["solve", "heuristic"])
def test_a_start_solution_is_kept_when_there_is_no_time(qap, command):
    file = Problem(20).write(qap.folder)
    good = qap.json("heuristic", file, "--iterations", 5000, "--output", "good.sln")
    result = qap.json(command, file, "--start", "good.sln", "--time-limit", 0)
    assert result["objective"] <= good["objective"]


def test_check_recomputes_the_cost(qap):
    problem = Problem(4)
    file = problem.write(qap.folder)
    cost = problem.cost([2, 3, 4, 1])

    def check(text, *flags, status):
        return qap.json("check", file, "-", *flags, input=text, status=status)

    passed = check(f"4 {cost}\n2 3 4 1\n", status=0)
    assert passed["valid"] and (passed["objective"], passed["permutation"]) == (cost, [2, 3, 4, 1])
    assert check(f"4 {cost}\n1 2 3 0\n", status=0)["numbered_from_zero"]
    assert check(f"4 {cost}\n4 1 2 3\n", status=0)["inverted"]
    wrong = check("4 999999\n2 3 4 1\n", status=1)
    assert not wrong["valid"] and (wrong["objective"], wrong["stated_cost"]) == (cost, 999999)
    assert check(f"4 {cost}\n2 2 4 1\n", status=1)["objective"] is None
    assert "fixed at 1" in check(f"4 {cost}\n2 3 4 1\n", "--fix", "1:1", status=1)["fault"]


@pytest.mark.parametrize("size", [2, 10, 40])
def test_an_estimate_lies_in_its_range(qap, size):
    result = qap.json("estimate", qap.generate("grid", size), "--time-limit", 0.3)
    assert 0 <= result["cpu_seconds_low"] <= result["cpu_seconds"] <= result["cpu_seconds_high"]


@pytest.mark.parametrize("kind", ["grid", "uniform", "sparse"])
def test_generate_follows_its_seed(qap, kind):
    text = qap.run("generate", kind, 8, "--seed", 3).stdout
    assert text != qap.run("generate", kind, 8, "--seed", 4).stdout
    qap.run("generate", kind, 8, "--seed", 3, "--output", "same.dat")
    assert (qap.folder / "same.dat").read_text() == text
    assert qap.json("solve", "-", input=text)["status"] == "optimal"
