"""The forms that a problem may take, and the refusal of the others."""

import decimal
import fractions
import re

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from built import brute_force, cost, matrices, qap
from conftest import ROOT

FLOW, DISTANCE = matrices(5)
LINEAR = matrices(5, seed=2)[0] * 9
OPTIMUM = brute_force(FLOW, DISTANCE, LINEAR)
ROOMS, SITES = list("abcde"), list("VWXYZ")
FLOW_FRAME = pd.DataFrame(FLOW, ROOMS, ROOMS)
TRIPS = pd.Series(ROOMS), pd.Series(list("bcdea"))
DISTANCE_FRAME = pd.DataFrame(DISTANCE, SITES, SITES)


def read_only(matrix):
    return np.broadcast_to(matrix, matrix.shape)


@pytest.mark.parametrize("form", [
    np.asfortranarray, read_only, np.ndarray.tolist, np.ma.array, pd.DataFrame,
    lambda m: m[::-1, ::-1].copy()[::-1, ::-1],
    lambda m: np.kron(m, np.ones((2, 3)))[::2, ::3],
    lambda m: tuple(m),
    lambda m: [[fractions.Fraction(int(x)) for x in row] for row in m],
    lambda m: [[decimal.Decimal(int(x)) for x in row] for row in m],
    lambda m: pd.DataFrame(m).astype("Int64"),
    scipy.sparse.csr_matrix, scipy.sparse.coo_array, scipy.sparse.dok_matrix,
    *[lambda m, kind=kind: m.astype(kind)
      for kind in (np.uint8, ">i4", np.uint64, np.float16, np.float32, np.longdouble, object)]])
def test_every_form_of_a_matrix_gives_the_optimum(form):
    result = qap.solve(form(FLOW), form(DISTANCE), form(LINEAR), threads=1)
    assert result.status == "optimal"
    assert result.objective == OPTIMUM == cost(FLOW, DISTANCE, result.permutation, LINEAR)


def test_booleans_decimals_and_spare_locations():
    assert qap.solve(FLOW > 9, DISTANCE).objective == brute_force(FLOW > 9, DISTANCE)
    assert qap.solve(FLOW / 10, DISTANCE).objective == brute_force(FLOW, DISTANCE) / 10
    few = FLOW[:3, :3], DISTANCE, LINEAR[:3]
    assert qap.solve(*few).objective == brute_force(*few)


def test_frames_are_aligned_by_label_and_name_the_answer():
    linear = pd.DataFrame(LINEAR, ROOMS, SITES).loc[list("dabec"), list("ZXVYW")]
    result = qap.solve(FLOW_FRAME[list("edcba")], DISTANCE_FRAME[list("WVZYX")], linear)
    assert result.objective == OPTIMUM
    assert result.assignment == {room: SITES[k] for room, k in zip(ROOMS, result.permutation)}
    assert repr(result) == str(result) == (
        f"Result(status='optimal', objective={OPTIMUM}, assignment={result.assignment})")


def test_labels_may_be_numbers_or_on_one_side_only():
    numbers = [3, 1, 2, 5, 4]
    flow = pd.DataFrame(FLOW, numbers, map(str, numbers)).sort_index(axis=1)
    result = qap.solve(flow, pd.DataFrame(DISTANCE, columns=SITES), fixed={1: "X"})
    assert list(result.assignment) == numbers and result.assignment[1] == "X"
    assert result.objective == brute_force(FLOW, DISTANCE, allowed=lambda p: p[1] == 2)
    shuffled = pd.DataFrame(LINEAR, columns=SITES).iloc[[4, 2, 0, 1, 3]]
    result = qap.solve(FLOW, DISTANCE, shuffled)
    assert result.objective == OPTIMUM and sorted(result.assignment.values()) == SITES


def test_numbers_as_labels_match_by_value():
    flow = pd.DataFrame(FLOW, np.arange(5.0)).iloc[[4, 2, 0, 1, 3]]
    assert qap.solve(flow, DISTANCE).objective == brute_force(FLOW, DISTANCE)


def test_repeats_in_a_sparse_matrix_do_not_overflow():
    flow = scipy.sparse.coo_matrix((np.array([200, 100], np.uint8), ([0, 0], [1, 1])), (2, 2))
    assert qap.solve(flow, [[0, 1], [1, 0]]).objective == 300


@pytest.mark.parametrize("best, mark", [(min, np.inf), (max, np.inf), (max, -np.inf)])
def test_an_infinite_cost_forbids_its_pair(best, mark):
    free = qap.solve(FLOW, DISTANCE, LINEAR, maximize=best is max).permutation
    linear = LINEAR.astype(float)
    linear[range(5), free] = mark
    result = qap.solve(FLOW, DISTANCE, linear, maximize=best is max)
    assert result.objective == brute_force(FLOW, DISTANCE, LINEAR, best, lambda p: all(p != free))
    assert linear[0, free[0]] == mark


def test_pairs_go_by_label_or_by_number():
    optimum = brute_force(FLOW, DISTANCE, allowed=lambda p: p[0] == 4 and p[1] not in (0, 1))
    for fixed, forbidden in [({"a": "Z"}, [("b", "V"), ("b", "W")]),
                             (np.array([[0, 4]]), {(1, 0), (1, "W")})]:
        result = qap.solve(FLOW_FRAME, DISTANCE_FRAME, fixed=fixed, forbidden=forbidden)
        assert result.objective == optimum


def with_entry(value, kind=None):
    rows = FLOW.tolist()
    rows[1][2] = value
    return rows if kind is None else np.array(rows, kind)


@pytest.mark.parametrize("change, cause", [
    ({"flow": with_entry(2**53 + 1, np.int64)}, "flow[1, 2] is 9007199254740993: a double cannot"),
    ({"linear": with_entry(2**64 - 1, np.uint64)}, "a double cannot"),
    ({"linear": [[0.5] * 4 + [2**53 + 1]] * 5}, "a double cannot"),
    ({"linear": pd.DataFrame({k: [0.5 if k else 2**53 + 1] * 5 for k in range(5)})}, "a double"),
    ({"flow": with_entry(10**400)}, "a double cannot"),
    ({"flow": with_entry(2**53)}, "2^53"),
    ({"flow": with_entry(np.nan)}, "flow[1, 2] is nan"),
    ({"distance": with_entry(np.inf)}, "distance[1, 2] is inf"),
    ({"linear": with_entry(-np.inf)}, "it takes inf"),
    ({"linear": [[np.inf] * 5] + [[0] * 5] * 4}, "count from 1"),
    ({"flow": with_entry("3")}, "real numbers, but has a str"),
    ({"flow": with_entry(None)}, "real numbers"),
    ({"flow": FLOW * 1j}, "real numbers, but has a complex"),
    ({"flow": np.ma.masked_equal(FLOW, FLOW[0, 0])}, "masked"),
    ({"flow": [[1, 2], [3]]}, "rows of one length"),
    ({"flow": "plant.dat"}, "must be a matrix"),
    ({"flow": FLOW[:4]}, "square"),
    ({"flow": np.zeros((0, 0))}, "no facilities"),
    ({"flow": scipy.sparse.coo_matrix((10**6, 10**6))}, "size limit"),
    ({"distance": DISTANCE[:4, :4]}, "do not fit"),
    ({"distance": None}, "missing"),
    ({"linear": LINEAR[:4]}, "linear has the shape (4, 5)"),
    ({"flow": pd.DataFrame(FLOW, ROOMS, list("abcdf"))}, "flow has no column labelled 'e'"),
    ({"flow": pd.DataFrame(FLOW, range(5), range(1, 6))}, "flow has no column labelled 0"),
    ({"flow": pd.DataFrame([[1, 2], [3, 4]], [0, 1], [2, 3])}, "no row of flow has a column's"),
    ({"flow": pd.DataFrame([[1, 2], [3, 4]], [2, 3], [0, 1])}, "no row of flow has a column's"),
    ({"flow": pd.crosstab(*TRIPS, margins=True)}, "totals, labelled 'All'"),
    ({"flow": pd.crosstab(*TRIPS, margins=True, margins_name="Sum")}, "totals"),
    ({"distance": DISTANCE_FRAME.where(np.tri(5) > 0)}, "mirror a triangle"),
    ({"flow": pd.DataFrame(FLOW, list("abcda"), ROOMS)}, "label 'a' twice"),
    ({"flow": FLOW_FRAME, "linear": pd.DataFrame(LINEAR, SITES)}, "no row labelled 'a'"),
    ({"fixed": {5: 0}}, "fixed names the facility 5, which does not exist"),
    ({"forbidden": [(0, -1)]}, "location -1"),
    ({"fixed": {0: 1, 2: 1}}, "location 1 twice"),
    ({"fixed": (0, 1)}, "pairs"),
    ({"start": [0, 1, 2]}, "3 of the 5"),
    ({"start": [0, 1, 2, 3, 3]}, "location 3 twice"),
    ({"bound": "best"}, "'best'"),
    ({"time_limit": -1}, "time limit"),
    ({"time_limit": "1h"}, "time_limit cannot be '1h'"),
    ({"seed": -1}, "seed cannot be -1"),
    ({"comm": "world"}, "mpi4py")])
def test_a_refusal_names_its_cause(change, cause):
    with pytest.raises(ValueError, match=re.escape(cause)):
        qap.solve(**{"flow": FLOW, "distance": DISTANCE, **change})


def test_numbered_columns_name_the_rows_that_pandas_counted():
    flow = pd.DataFrame(FLOW, columns=range(101, 106))
    assert list(qap.solve(flow, DISTANCE).assignment) == list(flow.columns)


def test_read_keeps_the_matrices_and_the_forbidden_pairs(tmp_path):
    path = tmp_path / "plant.dat"
    path.write_text("2\n0 1\n2 0\n0 3\n5 0\n0 X\n4 1\n")
    with pytest.warns(UserWarning, match="linear cost"):
        problem = qap.read(path)
    assert (problem.flow.tolist(), problem.distance.tolist(), problem.linear.tolist()) == (
        [[0, 1], [2, 0]], [[0, 3], [5, 0]], [[0, np.inf], [4, 1]])
    assert qap.solve(problem).objective == 14
    path.write_text("2\n0 1\n2 zero\n")
    with pytest.raises(ValueError, match="line 3"):
        qap.read(path)
    with pytest.raises(ValueError, match="missing"):
        qap.read(tmp_path / "missing\udcff.dat")


def test_read_keeps_the_labels_of_tables():
    paths = [ROOT / f"configs/examples/workshop-{kind}.csv" for kind in ("flow", "distance")]
    result = qap.solve(qap.read(*paths), fixed={"Goods in": "A1"})
    frames = [pd.read_csv(path, index_col=0).fillna(0) for path in paths]
    assert result.objective == qap.solve(*frames, fixed={"Goods in": "A1"}).objective
    assert result.assignment["Goods in"] == "A1"
