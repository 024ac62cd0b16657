"""Turns whatever holds a matrix into doubles and labels, without importing SciPy or pandas."""

import decimal
import numbers
import re
from collections.abc import Hashable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _core

# An array, nested lists, a SciPy sparse matrix or a pandas frame.
Table: TypeAlias = Any
Doubles: TypeAlias = NDArray[np.float64]
Labels: TypeAlias = Sequence[Hashable]

# From here on, a double skips some integers.
EXACT_LIMIT = 2.0**53


def is_frame(table: Table) -> bool:
    return hasattr(table, "columns") and hasattr(table, "index")


def refuse_entries(wrong: NDArray[np.bool_], entries: NDArray[Any], name: str, cause: str) -> None:
    if wrong.any():
        row, column = np.argwhere(wrong)[0]
        raise ValueError(f"{name}[{row}, {column}] is {entries[row, column]}: {cause}")


def to_dense(sparse: Table) -> Any:
    """SciPy adds up repeated entries in their own type, in which integers can overflow."""
    if not hasattr(sparse, "tocoo") or sparse.dtype.kind not in "iu" or sparse.ndim != 2:
        return sparse.toarray()
    listed = sparse.tocoo()
    entries = np.zeros(sparse.shape, object)
    np.add.at(entries, (listed.row, listed.col), listed.data.astype(object))
    return entries


def entries_of(table: Table, name: str) -> NDArray[Any]:
    """Lists and frames stay objects, since a common type of number could round some of them."""
    if max(getattr(table, "shape", ()), default=0) > _core.MAX_SIZE:
        raise ValueError(f"{name} has the shape {table.shape}, "
                         f"over the size limit of {_core.MAX_SIZE}")
    if np.ma.isMaskedArray(table) and table.mask.any():  # type: ignore[no-untyped-call]
        raise ValueError(f"{name} has masked entries: fill them in")
    if hasattr(table, "toarray"):
        table = to_dense(table)
    elif is_frame(table):
        table = table.to_numpy(dtype=object)
    entries = np.asarray(table, object if isinstance(table, Sequence) else None)
    if entries.ndim != 2:
        raise ValueError(f"{name} must be a matrix with rows of one length, "
                         f"but has the shape {entries.shape}")
    return entries


def to_doubles(table: Table, name: str) -> Doubles:
    """A new array with the same numbers. They may be infinite, but never NaN."""
    entries = entries_of(table, name)
    for kind in set(map(type, entries.flat)) if entries.dtype == object else {entries.dtype.type}:
        is_number = issubclass(kind, (numbers.Real, np.bool_, decimal.Decimal))
        if not is_number or kind is np.timedelta64:
            raise ValueError(f"{name} must hold real numbers, but has a {kind.__name__}")
    try:
        with np.errstate(over="ignore"):
            values = entries.astype(np.float64)
    except OverflowError:
        raise ValueError(f"{name} has an integer that a double cannot hold") from None
    refuse_entries(np.isnan(values), entries, name,
                   "mirror a triangle, as d.fillna(d.T) does, and write 0 on the diagonal"
                   if name == "distance" else "write 0 in a blank cell")
    rounded = abs(values) >= EXACT_LIMIT
    rounded[rounded] = [differ(*pair) for pair in zip(entries[rounded], values[rounded].tolist())]
    refuse_entries(rounded, entries, name, "a double cannot hold that exactly")
    return values


def differ(entry: Any, value: float) -> bool:
    """Python compares an integer with a double exactly, which NumPy does not."""
    return bool((int(entry) if isinstance(entry, numbers.Integral) else entry) != value)


def key_of(label: Hashable) -> str:
    """pandas reads a heading as text, and an index as integers or floats: "2", 2 and 2.0 match."""
    return re.sub(r"^(-?\d+)\.0+$", r"\1", str(label))


def labels_of(table: Table, axis: int, name: str) -> Labels | None:
    """Those of a frame's rows or columns, unless they only count from 0."""
    if not is_frame(table):
        return None
    labels = list(table.columns if axis else table.index)
    keys = list(map(key_of, labels))
    if len(set(keys)) < len(keys):
        twice = next(label for label in labels if keys.count(key_of(label)) > 1)
        raise ValueError(f"{name} has the label {twice!r} twice")
    return None if labels == list(range(len(labels))) else labels


def align(values: Doubles, table: Table, axis: int, wanted: Labels | None,
          name: str) -> tuple[Doubles, Labels | None]:
    """Puts the rows or columns in the order of `wanted`, and returns their labels too.

    Where no label matches and only one side has any, the order stays and those serve both.
    """
    if not is_frame(table):
        return values, wanted
    own = labels_of(table, axis, name)
    counting = range(values.shape[axis])
    position = {key_of(label): index for index, label in enumerate(own or counting)}
    missing = [label for label in wanted or counting if key_of(label) not in position]
    if not missing:
        return values.take([position[key_of(label)] for label in wanted or counting], axis), wanted
    # The rows of a square frame are labels even if they count from 0, which an array's are not.
    if (own and wanted) or (len(missing) < len(counting) and (wanted or name != "linear")):
        raise ValueError(f"{name} has no {'column' if axis else 'row'} labelled {missing[0]!r}: "
                         "reindex() it, or pass its to_numpy() to go by position")
    return values, own or wanted


def ends_in_totals(values: Doubles, labels: Labels) -> bool:
    """Whether the last row and column are margins: by pandas' name for them, or by their sums."""
    if labels[-1] == "All":
        return True
    return isinstance(labels[-1], str) and np.count_nonzero(values[-1]) > 2 and all(
        np.allclose(side[:-1].sum(axis=0), side[-1], rtol=1e-9, atol=0)
        for side in (values, values.T))


def is_numbered(axis: Any) -> bool:
    """Whether a frame's index or columns are numbers of its own, and not pandas' default."""
    default = type(axis).__name__ == "RangeIndex" and axis.name is None and axis.start == 0
    return not default and all(re.fullmatch(r"-?\d+", key_of(label)) for label in axis)


def to_square(table: Table, name: str) -> tuple[Doubles, Labels | None]:
    values = to_doubles(table, name)
    if values.shape[0] != values.shape[1]:
        raise ValueError(f"{name} must be square, but has the shape {values.shape}")
    refuse_entries(np.isinf(values), values, name, "only a linear cost may be infinite")
    if is_frame(table) and is_numbered(table.index) and is_numbered(table.columns) \
            and set(map(key_of, table.index)).isdisjoint(map(key_of, table.columns)):
        raise ValueError(f"no row of {name} has a column's number: reindex() both alike, "
                         "or pass its to_numpy() to go by position")
    values, labels = align(values, table, 1, labels_of(table, 0, name), name)
    if labels and ends_in_totals(values, labels):
        raise ValueError(f"{name} seems to end in totals, labelled {labels[-1]!r}: drop that row "
                         "and column, or pass its to_numpy() if they are data")
    return values, labels
