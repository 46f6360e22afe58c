"""Fills the gaps of a table in memory, by the command ``rankfill complete``."""

import csv
import os
import tempfile
from typing import Any, Optional

import numpy as np

from rankfill._columns import Array, library_of
from rankfill._model import run

# How the file is written that carries the table to the command.
_LAYOUT = dict(header=True, row_labels=True, delimiter=",", decimal="point", encoding="UTF-8")


def complete(table: Any, **options: Any) -> Any:
    """A copy of a table or an array in which every gap among the numbers is filled.

    A gap is a NaN or a null; in a sparse matrix, it is a cell that is not stored. Known values, the
    index and columns that are not numbers stay as they are. A column of whole numbers that has gaps
    becomes one of floats. The keywords are the options of ``rankfill complete``, with underscores.
    """
    for name in options.keys() & {*_LAYOUT, "input", "output", "missing", "skip_rows"}:
        raise ValueError(f"{name} applies only to files. In a table, a gap is a NaN or a null.")
    library = library_of(table)
    if library == "pandas" and table.ndim == 2:
        return _complete_pandas(table, options)
    if library == "polars" and hasattr(table, "get_columns"):
        return _complete_polars(table, options)
    if library == "pyarrow" and hasattr(table, "schema"):
        return _complete_arrow(table, options)
    cells = _as_matrix(table)
    filled = _fill(cells, None, None, options)
    return filled.astype(np.float32) if getattr(table, "dtype", None) == np.float32 else filled


def _as_matrix(table: Any) -> Array:
    if library_of(table) == "scipy":
        stored = table.tocsr().tocoo()
        cells = np.full(table.shape, np.nan)
        cells[stored.row, stored.col] = stored.data
        return cells
    try:
        cells = np.asarray(np.ma.filled(np.ma.asarray(table, dtype=np.float64), np.nan))
    except (TypeError, ValueError) as error:
        raise ValueError(f"complete takes a table, or a matrix of numbers: {error}") from None
    if cells.ndim != 2:
        raise ValueError(f"complete takes rows and columns, not an array of shape {cells.shape}.")
    return cells


def _complete_pandas(table: Any, options: dict[str, Any]) -> Any:
    # A column of None and numbers has the type object until it is looked at.
    typed = table.infer_objects()
    columns = {
        place: column.to_numpy(np.float64, na_value=np.nan)
        for place, (_, column) in enumerate(typed.items())
        if column.dtype.kind in "iuf"
    }
    times = [table.index, *(column for _, column in typed.items())]
    labels = _labels(
        [each.to_numpy("datetime64[us]") for each in times[:2] if each.dtype.kind == "M"]
    )
    if labels is None and table.index.dtype.kind in "iuf" and table.index.name is not None:
        labels = [str(label) for label in table.index]
    result = table.copy()
    for place, cells in _fill_columns(columns, list(table.columns), labels, options).items():
        old = typed.iloc[:, place]
        kept = old.dtype if old.dtype.kind == "f" else np.float64
        result.isetitem(place, type(old)(cells, index=table.index).astype(kept))
    return result


def _complete_polars(table: Any, options: dict[str, Any]) -> Any:
    import polars as pl

    given = table.get_columns()
    columns = {
        place: column.cast(pl.Float64).to_numpy()
        for place, column in enumerate(given)
        if column.dtype.is_numeric()
    }
    labels = _labels(
        [each.to_numpy() for each in given[:1] if each.dtype in (pl.Date, pl.Datetime)]
    )
    return table.with_columns(
        pl.Series(given[at].name, cells, given[at].dtype if given[at].dtype.is_float() else None)
        for at, cells in _fill_columns(columns, table.columns, labels, options).items()
    )


def _complete_arrow(table: Any, options: dict[str, Any]) -> Any:
    import pyarrow as pa

    columns = {
        place: np.asarray(column.cast(pa.float64(), safe=False))
        for place, column in enumerate(table.columns)
        if pa.types.is_integer(column.type) or pa.types.is_floating(column.type)
    }
    dated = (pa.types.is_date, pa.types.is_timestamp)
    first = table.columns[:1]
    labels = _labels([np.asarray(each) for each in first if any(f(each.type) for f in dated)])
    for place, cells in _fill_columns(columns, table.column_names, labels, options).items():
        old = table.schema.field(place)
        kind = old.type if pa.types.is_floating(old.type) else pa.float64()
        table = table.set_column(place, old.with_type(kind), pa.array(cells).cast(kind))
    return table


def _labels(times: list[Array]) -> Optional[list[str]]:
    """The rows' dates tell the command how far apart the rows lie."""
    return [str(time) for time in np.datetime_as_string(times[0], unit="s")] if times else None


def _fill_columns(
    columns: dict[int, Array],
    names: list[Any],
    labels: Optional[list[str]],
    options: dict[str, Any],
) -> dict[int, Array]:
    """The columns that had gaps, filled, by their places in the table."""
    if not columns:
        raise ValueError("The table has no column of numbers.")
    cells = np.column_stack(list(columns.values()))
    filled = _fill(cells, [names[place] for place in columns], labels, options)
    return {at: filled[:, k] for k, at in enumerate(columns) if np.isnan(cells[:, k]).any()}


def _fill(
    cells: Array, names: Optional[list[Any]], labels: Optional[list[str]], options: dict[str, Any]
) -> Array:
    gaps = np.isnan(cells)
    if not gaps.any():
        return cells.copy()
    names = names or list(range(cells.shape[1]))
    labels = labels or [f"row {number}" for number in range(len(cells))]
    with tempfile.TemporaryDirectory(prefix="rankfill-") as folder:
        given, made = os.path.join(folder, "table.csv"), os.path.join(folder, "filled.csv")
        with open(given, "w", newline="", encoding="utf-8") as file:
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow(["row", *(n if isinstance(n, str) else f"column {n}" for n in names)])
            for label, row in zip(labels, cells):
                writer.writerow([label, *("" if cell != cell else cell for cell in row.tolist())])
        run("complete", {**options, **_LAYOUT, "input": given, "output": made})
        with open(made, newline="", encoding="utf-8") as file:
            rows = list(csv.reader(file))[1:]
    filled = cells.copy()
    filled[gaps] = [float(rows[row][column + 1] or "nan") for row, column in zip(*np.nonzero(gaps))]
    return filled
