"""Turns the columns of pandas, Polars, Arrow and NumPy into plain arrays, and back.

None of the three table libraries is imported unless a column of its own has been seen.
"""

import datetime
import decimal
import importlib
import math
import numbers
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Optional, Sequence

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from typing_extensions import TypeAlias

Array: "TypeAlias" = NDArray[Any]

# The encodings of rankfill.internal.pipe.ColumnBatch.
DTYPES = {"int": "<i4", "long": "<i8", "double": "<f8", "time": "<i8", "coded": "<i4"}
DTYPES["vector"] = "<f8"
_LARGEST_LONG = 2**63 - 1


@dataclass
class Encoded:
    """A column as an array. The cells of a coded one are indices into its distinct values."""

    encoding: str
    cells: Array
    gaps: Array
    values: list[Any] = field(default_factory=list)


def library_of(thing: Any) -> str:
    """The top package of the thing's class, or of the first known one among its parents."""
    packages = [kind.__module__.partition(".")[0] for kind in type(thing).__mro__]
    known = ("pandas", "polars", "pyarrow", "scipy", "pyspark", "numpy")
    return next((name for name in packages if name in known), packages[0])


def encode(column: Any, as_ids: bool) -> Encoded:
    readers = {"pandas": _from_pandas, "polars": _from_polars, "pyarrow": _from_arrow}
    encoded = readers.get(library_of(column), _from_numpy)(column)
    if as_ids and encoded.encoding == "time":
        return _from_objects(_objects(column))
    if as_ids and encoded.encoding == "double":
        # pandas turns whole numbers into floats as soon as one is missing.
        whole = np.where(encoded.gaps, 0, encoded.cells)
        if np.all(np.abs(whole) < 2**63) and np.all(whole == np.rint(whole)):
            return Encoded("long", whole.astype(np.int64), encoded.gaps)
    return encoded


def _from_numpy(cells: Array, gaps: Optional[Array] = None) -> Encoded:
    gaps = np.ma.getmaskarray(cells) if gaps is None else np.asarray(gaps, dtype=bool)
    cells, kind = np.ma.getdata(cells), cells.dtype.kind
    if kind in "iu" and (kind == "i" or cells.max(initial=0) <= _LARGEST_LONG):
        return Encoded("int" if np.can_cast(cells.dtype, np.int32) else "long", cells, gaps)
    if kind == "f":
        return Encoded("double", cells, gaps | np.isnan(cells))
    if kind == "M":
        micros = cells.astype("datetime64[us]").view(np.int64)
        return Encoded("time", micros, gaps | np.isnat(cells))
    return _from_objects([None if gap else cell for cell, gap in zip(cells.tolist(), gaps)])


def _from_pandas(column: Any) -> Encoded:
    import pandas as pd

    if column.dtype.kind == "M":
        return _from_numpy(pd.to_datetime(column, utc=True).to_numpy("datetime64[us]"))
    if column.dtype.kind in "iuf":
        if isinstance(column.dtype, np.dtype):
            return _from_numpy(column.to_numpy())
        plain = getattr(column.dtype, "numpy_dtype", np.float64)
        return _from_numpy(column.to_numpy(plain, na_value=0), column.isna())
    try:
        codes, values = pd.factorize(column)
    except (TypeError, NotImplementedError):  # Lists cannot be hashed.
        return _from_objects(_objects(column))
    return Encoded("coded", codes, codes < 0, values.tolist())


def _from_polars(column: Any) -> Encoded:
    import polars as pl

    gaps = column.is_null().to_numpy()
    if column.dtype in (pl.Datetime, pl.Date):
        return _from_numpy(column.to_numpy())
    if column.dtype.is_integer() or column.dtype.is_float():
        return _from_numpy(column.fill_null(0).to_numpy(), gaps)
    if column.dtype in (pl.String, pl.Categorical, pl.Enum):
        texts = column.cast(pl.String)
        values = texts.drop_nulls().unique()
        codes = texts.cast(pl.Enum(values)).to_physical().fill_null(0).to_numpy()
        return Encoded("coded", codes, gaps, values.to_list())
    return _from_objects(_objects(column))


def _from_arrow(column: Any) -> Encoded:
    import pyarrow as pa

    if pa.types.is_dictionary(column.type):
        column = column.cast(column.type.value_type)
    kind, gaps = column.type, np.asarray(column.is_null())
    if pa.types.is_timestamp(kind) or pa.types.is_date(kind):
        return _from_numpy(np.asarray(column))
    if pa.types.is_integer(kind) or pa.types.is_floating(kind):
        return _from_numpy(np.asarray(column.fill_null(0)), gaps)
    if pa.types.is_string(kind) or pa.types.is_large_string(kind):
        coded = pa.chunked_array(column).combine_chunks().dictionary_encode()
        codes = np.asarray(coded.indices.fill_null(0))
        return Encoded("coded", codes, gaps, coded.dictionary.to_pylist())
    return _from_objects(_objects(column))


def _objects(column: Any) -> list[Any]:
    """A column's cells as Python's objects, with None in the gaps."""
    if library_of(column) == "pandas":
        return [None if gap else cell for cell, gap in zip(column.tolist(), column.isna())]
    names = {"polars": "to_list", "pyarrow": "to_pylist"}
    return list(getattr(column, names.get(library_of(column), "tolist"))())


def _from_objects(cells: Sequence[Any]) -> Encoded:
    places: dict[Any, int] = {}
    codes = np.full(len(cells), -1, dtype=np.int32)
    for row, cell in enumerate(cells):
        if isinstance(cell, (list, set, np.ndarray)):
            cell = tuple(cell)
        if cell is not None and not (isinstance(cell, float) and math.isnan(cell)):
            codes[row] = places.setdefault(
                str(cell) if isinstance(cell, dict) else cell, len(places)
            )
    return Encoded("coded", codes, codes < 0, list(places))


def id_key(value: Any) -> Any:
    """An id as a model stores it: a number of 64 bits, or else text."""
    if isinstance(value, (numbers.Real, decimal.Decimal)) and not isinstance(value, bool):
        if math.isfinite(value) and value == int(value) and abs(int(value)) <= _LARGEST_LONG:
            return int(value)
    return str(value)


def cell_value(value: Any) -> Any:
    """Any other cell as JSON can hold it."""
    if isinstance(value, tuple):
        return [str(element) for element in value]
    if isinstance(value, (bool, np.bool_)):
        return int(value)
    if isinstance(value, datetime.date):
        return value.isoformat()
    return id_key(value)


@dataclass
class IdFormat:
    """How the ids of one side were given, so that results can have them in the same form."""

    name: Optional[str] = None
    dtype: Any = None
    # The ids that the model holds as text, but that were not given as text.
    originals: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, name: str, column: Any, encoded: Encoded) -> "IdFormat":
        others = [value for value in encoded.values if not isinstance(value, str)]
        dtype = column.type if library_of(column) == "pyarrow" else column.dtype
        return cls(name, dtype, {str(id_key(value)): value for value in others})

    def restore(self, ids: Array) -> Array:
        if not self.originals or ids.dtype != object:
            return ids
        return as_objects([self.originals.get(text, text) for text in ids])


def as_objects(values: Sequence[Any]) -> Array:
    """An array of objects in which a tuple stays one cell."""
    return np.fromiter(values, dtype=object, count=len(values))


def build_frame(library: str, columns: dict[str, Array], dtypes: dict[str, Any]) -> Any:
    """A table of the library, whose columns have the given types wherever those hold them."""
    build = {"pandas": _pandas_column, "polars": _polars_column, "pyarrow": _arrow_column}
    if library not in build:
        return columns
    built = {name: build[library](cells, dtypes.get(name)) for name, cells in columns.items()}
    module = importlib.import_module(library)
    return module.table(built) if library == "pyarrow" else module.DataFrame(built)


def _pandas_column(cells: Array, dtype: Any) -> Any:
    import pandas as pd

    if cells.ndim > 1:
        return list(cells)
    if dtype is None or dtype == cells.dtype:
        return cells
    plain = pd.Series(cells)
    if isinstance(dtype, pd.CategoricalDtype) and not plain.isin(dtype.categories).all():
        return plain
    try:
        typed = plain.astype(dtype)
    except (TypeError, ValueError, OverflowError):
        return plain
    return typed if cells.dtype == object or (typed == plain).all() else plain


def _polars_column(cells: Array, dtype: Any) -> Any:
    import polars as pl

    plain = pl.Series(cells.tolist() if cells.dtype == object else cells, strict=False)
    try:
        return plain if dtype is None else plain.cast(dtype)
    except pl.exceptions.PolarsError:
        return plain


def _arrow_column(cells: Array, dtype: Any) -> Any:
    import pyarrow as pa

    plain = pa.array(list(cells) if cells.ndim > 1 else cells)
    try:
        return plain if dtype is None else plain.cast(dtype)
    except pa.ArrowException:
        return plain
