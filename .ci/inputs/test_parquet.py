"""Rankfill's own Parquet code against three other implementations, in both directions."""

import json
import subprocess
import uuid
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

ROOT = Path(__file__).resolve().parents[2]
ROWS = 1500
RANDOM = np.random.default_rng(1)

# Every type below holds these values exactly. A tenth of the ratings are missing.
FRAME = pd.DataFrame({
    "user": RANDOM.integers(1, 90, ROWS),
    "item": RANDOM.choice(["007", "7", "café", "東京", "a b/c+d"], ROWS),
    "rating": np.where(RANDOM.random(ROWS) < 0.1, np.nan, RANDOM.integers(-4, 11, ROWS) / 2),
    "at": pd.to_datetime(1_700_006_400 + 86_400 * RANDOM.integers(0, 400, ROWS), unit="s"),
})
TABLE = pa.Table.from_pandas(FRAME, preserve_index=False).replace_schema_metadata()
UUIDS = [uuid.uuid5(uuid.NAMESPACE_OID, str(user)) for user in FRAME.user]
HASHES = [2**64 - int(user) for user in FRAME.user]
DECIMALS = [None if np.isnan(rating) else Decimal(str(rating)) for rating in FRAME.rating]
Writer = Callable[[Path], object]


def arrow(table: pa.Table = TABLE, **options: object) -> Writer:
    return lambda path: pq.write_table(
        table, path, data_page_size=700, write_batch_size=200, **options)


def changed(name: str, values: object) -> pa.Table:
    return TABLE.set_column(TABLE.column_names.index(name), name, values)


def cast(name: str, kind: pa.DataType) -> pa.Table:
    return changed(name, TABLE[name].cast(kind))


def duck(fields: str = "*", options: str = "", table: pa.Table = TABLE) -> Writer:
    return lambda path: duckdb.connect().register("t", table).sql(
        f"copy (select {fields} from t) to '{path}' (format parquet{options})")


def polars(**options: object) -> Writer:
    return lambda path: pl.from_arrow(TABLE).write_parquet(path, **options)


def with_index(path: Path) -> None:
    renamed = FRAME.set_axis(["who", "what", "howmuch", "at"], axis=1)
    renamed.set_index(["who", "what"]).to_parquet(path)


TRUTHS = changed("rating", pa.array(FRAME.rating > 2))
HALVES = pa.array(FRAME.rating.to_numpy(np.float16), from_pandas=True)
WRITERS: dict[str, Writer] = {
    **{f"pyarrow-{codec}": arrow(compression=codec)
       for codec in ("none", "snappy", "gzip", "zstd", "lz4")},
    "pyarrow-v2": arrow(data_page_version="2.0", write_page_checksum=True, row_group_size=400),
    "pyarrow-encodings": arrow(use_dictionary=False, compression="none", column_encoding={
        "user": "DELTA_BINARY_PACKED", "item": "DELTA_BYTE_ARRAY", "rating": "BYTE_STREAM_SPLIT"}),
    "pyarrow-int96": arrow(use_deprecated_int96_timestamps=True),
    **{f"pyarrow-{unit}": arrow(cast("at", pa.timestamp(unit, "Europe/Paris")))
       for unit in ("ms", "us", "ns")},
    "pyarrow-date": arrow(cast("at", pa.date32())),
    "pyarrow-half": arrow(changed("rating", HALVES)),
    "pyarrow-decimal": arrow(changed("rating", pa.array(DECIMALS, pa.decimal128(20, 2))),
                             use_dictionary=False, column_encoding={"rating": "DELTA_BYTE_ARRAY"}),
    "pyarrow-uint8": arrow(cast("user", pa.uint8())),
    "pyarrow-hashes": arrow(changed("user", pa.array(HASHES, pa.uint64()))),
    "pyarrow-truth": arrow(TRUTHS),
    "pyarrow-truth-v2": arrow(TRUTHS, data_page_version="2.0"),
    "pyarrow-nested": arrow(TABLE.append_column("extra", pa.array([{"a": 1, "b": [2]}] * ROWS))),
    "pyarrow-partitions": lambda path: pq.write_to_dataset(TABLE, path, partition_cols=["item"]),
    "pandas-index": with_index,
    "pandas-category": FRAME.astype({"item": "category", "user": "float64"}).to_parquet,
    "duckdb": duck(),
    "duckdb-v2": duck(options=", parquet_version v2, compression zstd"),
    "duckdb-types": duck('user::usmallint "user", item, rating::decimal rating, "at"::date "at"'),
    "duckdb-uuid": duck("* replace (user::uuid as user)",
                        table=changed("user", pa.array(map(str, UUIDS)))),
    "duckdb-partitions": duck(options=", partition_by item"),
    "polars": polars(),
    "polars-lz4": polars(compression="lz4", row_group_size=300, data_page_size=500),
    "polars-partitions": polars(partition_by="item"),
}


@pytest.fixture(scope="module")
def written(tmp_path_factory: pytest.TempPathFactory) -> Path:
    folder = tmp_path_factory.mktemp("written")
    for name, write in WRITERS.items():
        write(folder / name)
    java = ["java", "-XX:TieredStopAtLevel=1", "-cp", ROOT / "spark-job/target/rankfill.jar"]
    paths = [folder / name for name in WRITERS]
    subprocess.run([*java, ROOT / ".ci/inputs/Entries.java", *paths], check=True)
    return folder


@pytest.mark.parametrize("name", WRITERS)
def test_rankfill_reads_what_others_write(written: Path, name: str) -> None:
    users = UUIDS if "uuid" in name else HASHES if "hashes" in name else FRAME.user
    expected = FRAME.assign(
        user=[str(user) for user in users],
        rating=1.0 * (FRAME.rating > 2) if "truth" in name else FRAME.rating,
        at=(FRAME["at"] - pd.Timestamp(0)).dt.total_seconds()).dropna()
    found = pd.read_csv(
        written / f"{name}.tsv", sep="\t", names=list(FRAME), dtype={"user": str, "item": str})
    assert sorted(found.itertuples(index=False)) == sorted(expected.itertuples(index=False))


@pytest.fixture(scope="module")
def fitted(tmp_path_factory: pytest.TempPathFactory) -> Path:
    folder = tmp_path_factory.mktemp("fitted")
    sample = ROOT / "data/sample.csv.gz"
    for command in (["fit", "--rank", "3", "--output", folder / "model"],
                    ["predict", "--model", folder / "model", "--output", folder / "pairs.parquet"]):
        subprocess.run([ROOT / "submit/rankfill", *command, "--input", sample], check=True)
    return folder


READERS: dict[str, Callable[[list[str]], pd.DataFrame]] = {
    "pyarrow": lambda files: pq.read_table(files, page_checksum_verification=True).to_pandas(),
    "duckdb": lambda files: duckdb.read_parquet(files).df(),
    "polars": lambda files: pl.read_parquet(files).to_pandas(),
}


@pytest.mark.parametrize("name", READERS)
def test_others_read_a_model_and_its_predictions(fitted: Path, name: str) -> None:
    def read(path: Path) -> pd.DataFrame:
        files = sorted(path.glob("*.parquet")) if path.is_dir() else [path]
        return READERS[name]([str(file) for file in files])

    pairs = read(fitted / "pairs.parquet")
    users, items = (read(fitted / f"model/{side}Factors").set_index("id").loc[pairs[side]]
                    for side in ("user", "item"))
    metadata = json.loads((fitted / "model/metadata/part-00000").read_text())
    by_hand = (metadata["mean"] + users.offset.to_numpy() + items.offset.to_numpy()
               + (np.stack(users.features) * np.stack(items.features)).sum(axis=1))
    assert len(pairs) == 60_000
    np.testing.assert_allclose(
        by_hand.clip(metadata["clip"]["min"], metadata["clip"]["max"]), pairs.prediction, atol=1e-9)
