"""Views any kind of table or matrix as named columns."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Optional

import numpy as np

from rankfill._columns import Array, as_objects, library_of


@dataclass
class Frame:
    """Columns of one length, each still in its own library's form."""

    names: list[str]
    columns: list[Any]
    library: str

    def __len__(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def column(self, name: str) -> Any:
        return self.columns[self.names.index(name)]

    def head(self, index: int, rows: int) -> Any:
        column = self.columns[index]
        return column.iloc[:rows] if library_of(column) == "pandas" else column[:rows]

    def select(self, fields: dict[str, str]) -> "Frame":
        """The columns that the values name, under the names of the keys."""
        return Frame(list(fields), [self.column(name) for name in fields.values()], self.library)

    def where(self, name: str, wanted: list[Any]) -> "Frame":
        """The rows whose cell in one column is among a few values of that column's type."""
        rows = np.flatnonzero(_is_among(self.column(name), wanted))
        taken = [each.take(rows) if hasattr(each, "take") else each[rows] for each in self.columns]
        return Frame(self.names, taken, self.library)


def _is_among(column: Any, wanted: list[Any]) -> Array:
    library = library_of(column)
    dtype = getattr(column, "dtype", None)
    if library == "numpy" or (isinstance(dtype, np.dtype) and dtype.kind in "iu"):
        return np.asarray(np.any([np.asarray(column) == value for value in wanted], axis=0))
    if library == "pyarrow":
        import pyarrow as pa
        import pyarrow.compute as pc

        return np.asarray(pc.is_in(column, pa.array(wanted)))
    if library == "polars":
        return np.asarray(column.is_in(wanted).fill_null(False))
    return np.asarray(column.isin(wanted), dtype=bool)


def field_name(label: Any) -> str:
    """A column's label as text that cannot be taken for a field's number."""
    return label if isinstance(label, str) else f"column {label}"


def as_frame(data: Any, implicit: bool = False) -> Frame:
    """A table as it is, and a matrix as its entries. With ``implicit``, a 0 is no entry."""
    library = library_of(data)
    if isinstance(data, Frame):
        return data
    if library == "pyspark":
        raise ValueError("This takes a table in memory. For Spark's DataFrames, use rankfill.ml.")
    if library == "pandas":
        return _from_pandas(data)
    if library == "polars":
        table = data.collect() if hasattr(data, "collect") else data
        table = table.to_frame() if hasattr(table, "to_frame") else table
        return Frame(table.columns, table.get_columns(), library)
    if library == "pyarrow" and hasattr(data, "schema"):
        import pyarrow as pa

        table = pa.table(data)
        return Frame(table.column_names, table.columns, library)
    if library == "scipy":
        stored = data.tocoo()
        return _entries(stored.row, stored.col, stored.data)
    if isinstance(data, Mapping):
        return _from_mapping(data)
    if isinstance(data, np.ndarray) and data.dtype.names:
        return _from_mapping({name: data[name] for name in data.dtype.names})
    if isinstance(data, np.ndarray) and data.ndim == 2:
        return _from_array(data, implicit)
    if isinstance(data, Iterable) and library not in ("numpy", "pyarrow"):
        return _from_rows(list(data))
    raise ValueError(f"A table or a matrix is needed, not this {type(data).__name__}.")


def _from_pandas(data: Any) -> Frame:
    """The index counts among the columns if it has names, or if the data is a Series."""
    if data.ndim == 1:
        data = data.rename("value" if data.name is None else data.name).reset_index()
    elif all(name is not None and name not in data.columns for name in data.index.names):
        data = data.reset_index()
    names = [field_name(label) for label in data.columns]
    return Frame(names, [column for _, column in data.items()], "pandas")


def _from_mapping(data: Mapping[Any, Any]) -> Frame:
    if all(isinstance(value, str) for value in data.values()):
        data = {"id": list(data), "label": list(data.values())}
    columns = [as_column(cells) for cells in data.values()]
    if len({len(column) for column in columns}) > 1:
        raise ValueError("The columns differ in length.")
    return Frame([field_name(label) for label in data], columns, "numpy")


def _from_rows(rows: list[Any]) -> Frame:
    if rows and isinstance(rows[0], Mapping):
        return _from_mapping({name: [row.get(name) for row in rows] for name in rows[0]})
    if not all(isinstance(row, (tuple, list)) and len(row) == len(rows[0]) for row in rows):
        raise ValueError("The rows must be tuples of one length, such as (user, item, rating).")
    return _from_mapping(dict(enumerate(zip(*rows))) or {"user": [], "item": []})


def _from_array(data: Array, implicit: bool) -> Frame:
    cells = np.ma.getdata(data).view(np.ndarray)
    if cells.dtype.kind not in "biuf":
        return _from_mapping(dict(enumerate(cells.T)))
    known = ~(np.ma.getmaskarray(data) | np.isnan(cells))
    # With few columns, no gaps, and whole numbers in the first two, the rows are entries.
    if 2 <= cells.shape[1] <= 4 and known.all() and (cells[:, :2] % 1 == 0).all():
        ids = cells[:, :2].astype(np.int64) if cells.dtype.kind == "f" else cells[:, :2]
        return _from_mapping(dict(enumerate([*ids.T, *cells[:, 2:].T])))
    return matrix_entries(cells, known & (cells != 0) if implicit else known)


def matrix_entries(cells: Array, known: Array, first_row: int = 0) -> Frame:
    """The known cells, with the numbers of their rows and columns as ids."""
    rows, columns = np.nonzero(known)
    return _entries(rows + first_row, columns, cells[rows, columns])


def _entries(rows: Array, columns: Array, values: Array) -> Frame:
    return Frame(["user", "item", "rating"], [rows, columns, values.astype(np.float64)], "numpy")


def as_column(cells: Any) -> Any:
    """One or more values as a column. NumPy would turn mixed values into text."""
    if library_of(cells) in ("pandas", "polars", "pyarrow", "numpy") and hasattr(cells, "__len__"):
        if not isinstance(cells, str):
            return cells.to_series() if hasattr(cells, "nlevels") else cells
    single = isinstance(cells, (str, bytes)) or not isinstance(cells, Iterable)
    values = [cells] if single else list(cells)
    if all(type(value) is float for value in values):
        return np.array(values, dtype=np.float64)
    return as_objects(values)


def as_ids(given: Any, field: Optional[str]) -> Frame:
    """Some ids as a table. Of a table, this takes the named field if it has it, else the first."""
    if len(getattr(given, "shape", ())) == 2:
        frame = as_frame(given)
        return frame.select({"id": field if field and field in frame.names else frame.names[0]})
    return Frame(["id"], [as_column(given)], "numpy")
