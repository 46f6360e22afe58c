"""Moves tables between a Spark Connect session and this process."""

import os
from typing import Any, Optional

import pyarrow as pa
from pyspark.sql import SparkSession

_LIMIT = "RANKFILL_CLIENT_ROWS"


def row_limit() -> int:
    return int(os.environ.get(_LIMIT, 20_000_000))


def check_rows(rows: int, what: str) -> None:
    if rows > row_limit():
        raise ValueError(
            f"{what} has {rows:,} rows. The server lacks rankfill.jar, so this would run on the "
            f"client, which takes at most {row_limit():,}. Start the server with the jar, or raise "
            f"the environment variable {_LIMIT}."
        )


def column(frame: Any, name: str) -> Any:
    """A column by its plain name, in any case."""
    if name.lower() not in (each.lower() for each in frame.columns):
        raise ValueError(f"There is no column {name}; the columns are {', '.join(frame.columns)}.")
    return frame["`" + name.replace("`", "``") + "`"]


def download(frame: Any, fields: Optional[dict[str, str]] = None) -> Any:
    """All columns, or those that the values name under the names of the keys, as an Arrow table."""
    if frame is None:
        return None
    if fields is not None:
        frame = frame.select([column(frame, name).alias(role) for role, name in fields.items()])
    check_rows(frame.count(), "The DataFrame")
    return frame.toArrow() if hasattr(type(frame), "toArrow") else pa.table(frame.toPandas())


def upload(table: Any) -> Any:
    session = SparkSession.active()
    if hasattr(type(session.range(0)), "toArrow"):
        return session.createDataFrame(table)
    from pyspark.sql.pandas.types import from_arrow_schema

    return session.createDataFrame(table.to_pylist(), from_arrow_schema(table.schema))
