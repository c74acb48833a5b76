"""Writes one table with five Parquet writers, in each page version, encoding and codec that they offer.

Usage: write.py FOLDER [--sample]. docs/parquet.md says how to install the writers, and how to test what they wrote.
"""
import itertools
import json
import subprocess
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import duckdb
import fastparquet
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

from table import build

Files = Iterator[tuple[str, Callable[[Path], object]]]

# The few small files that the repository keeps: between them they have every writer, encoding and codec.
SAMPLE = {
    "arrow-rs v1 lz4 plain", "arrow-rs v2 none delta", "arrow-rs v2 brotli split", "duckdb v1 snappy dictionary",
    "duckdb v2 none direct", "fastparquet v1 gzip int96", "polars v1 lz4 default", "pyarrow v2 zstd delta-length",
}

INTEGERS, BYTES = ["INT32", "INT64"], ["BYTE_ARRAY", "FIXED_LEN_BYTE_ARRAY"]

# For each choice, the encoding of each physical type. The rest are plain.
ENCODINGS: dict[str, dict[str, str]] = {
    "plain": {},
    "dictionary": {},
    "delta": {
        "BOOLEAN": "RLE", **dict.fromkeys(INTEGERS, "DELTA_BINARY_PACKED"), **dict.fromkeys(BYTES, "DELTA_BYTE_ARRAY")},
    "delta-length": {"BOOLEAN": "RLE", "BYTE_ARRAY": "DELTA_LENGTH_BYTE_ARRAY"},
    "split": dict.fromkeys([*INTEGERS, "FLOAT", "DOUBLE", "FIXED_LEN_BYTE_ARRAY"], "BYTE_STREAM_SPLIT"),
}


def column_encodings(table: pa.Table, choice: str) -> dict[str, str]:
    sink = pa.BufferOutputStream()
    pq.write_table(table, sink)
    leaves = pq.ParquetFile(sink.getvalue()).schema
    return {leaf.path: ENCODINGS[choice].get(leaf.physical_type, "PLAIN") for leaf in leaves}


def group_rows(table: pa.Table) -> int:
    return 2500 if len(table) > 2500 else len(table)


def by_pyarrow(table: pa.Table) -> Files:
    codecs = ["none", "snappy", "gzip", "brotli", "lz4", "zstd"]
    for version, codec, choice in itertools.product([1, 2], codecs, ENCODINGS):
        is_dictionary = choice == "dictionary"
        yield f"pyarrow v{version} {codec} {choice}", partial(
            pq.write_table, table, data_page_version=f"{version}.0", compression=codec, use_dictionary=is_dictionary,
            column_encoding=None if is_dictionary else column_encodings(table, choice), write_page_checksum=True,
            row_group_size=group_rows(table), data_page_size=2000, write_batch_size=300, store_schema=False)


def by_arrow_rs(table: pa.Table) -> Files:
    def write(version: int, codec: str, choice: str, path: Path) -> None:
        stream = pa.BufferOutputStream()
        with pa.ipc.new_stream(stream, plain.schema) as writer:
            writer.write_table(plain)
        encodings = {} if choice == "dictionary" else column_encodings(plain, choice)
        settings = dict(path=str(path), version=version, codec=codec, encodings=encodings, rows=group_rows(table))
        script = Path(__file__).with_name("arrow-rs.cjs")
        subprocess.run(["node", script, json.dumps(settings)], input=stream.getvalue().to_pybytes(), check=True)

    # It stores a decimal as an integer where that fits, and knows no UUID.
    plain = table.drop_columns("uuid")
    codecs = ["uncompressed", "snappy", "gzip", "brotli", "lz4", "lz4_raw", "zstd"]
    for version, codec, choice in itertools.product([1, 2], codecs, ENCODINGS):
        yield f"arrow-rs v{version} {codec} {choice}", partial(write, version, codec, choice)


def by_duckdb(table: pa.Table) -> Files:
    def write(options: str, path: Path) -> None:
        connection = duckdb.connect()

        # It has no such types, or would convert them.
        connection.register("source", table.drop_columns(["float16", "decimal76", "time_ms", "time_ns"]))
        connection.execute(f"COPY (SELECT *, INTERVAL 1 DAY AS interval FROM source) TO '{path}' ({options})")

    codecs = ["uncompressed", "snappy", "gzip", "brotli", "lz4", "lz4_raw", "zstd"]
    for version, codec, (choice, limit) in itertools.product([1, 2], codecs, [("dictionary", 100_000), ("direct", 0)]):
        options = f"PARQUET_VERSION V{version}, COMPRESSION {codec}, DICTIONARY_SIZE_LIMIT {limit}, ROW_GROUP_SIZE 2048"
        yield f"duckdb v{version} {codec} {choice}", partial(write, f"FORMAT parquet, {options}")


def by_polars(table: pa.Table) -> Files:
    # It stores every time of day in nanoseconds.
    frame = pl.DataFrame(table.drop_columns(["decimal76", "uuid", "json", "time_ms", "time_us"]))
    codecs: list[Any] = ["uncompressed", "snappy", "gzip", "brotli", "lz4", "zstd"]
    for codec in codecs:
        yield f"polars v1 {codec} default", partial(
            frame.write_parquet, compression=codec, row_group_size=group_rows(table), data_page_size=2000)


def by_fastparquet(table: pa.Table) -> Files:
    def write(version: int, codec: str, choice: str, path: Path) -> None:
        fastparquet.writer.DATAPAGE_VERSION = version
        source = frame.astype({"string": "category"}) if choice == "dictionary" else frame

        # It takes every timestamp for nanoseconds when it writes 96 bits.
        source = source.drop(columns=["timestamp_ms", "timestamp_us"]) if choice == "int96" else source
        fastparquet.write(
            str(path), source, compression=codec, row_group_offsets=group_rows(table), write_index=False,
            times="int96" if choice == "int96" else "int64")

    pd.set_option("future.infer_string", False)
    nullable = {pa.from_numpy_dtype(name.lower()): pd.api.types.pandas_dtype(name)
                for name in [f"{sign}Int{bits}" for sign in ["", "U"] for bits in [8, 16, 32, 64]]}
    kinds = ("boolean", "int", "uint", "float32", "float64", "string", "binary", "timestamp")
    known = table.select([name for name in table.column_names if name.startswith(kinds)])
    frame = known.to_pandas(types_mapper={pa.bool_(): pd.BooleanDtype(), **nullable}.get).astype({"string": object})
    codecs = ["uncompressed", "snappy", "gzip", "brotli", "lz4", "lz4_raw", "zstd"]
    for version, codec, choice in itertools.product([1, 2], codecs, ["plain", "dictionary", "int96"]):
        yield f"fastparquet v{version} {codec} {choice}", partial(write, version, codec, choice)


def main() -> None:
    folder, is_sample = Path(sys.argv[1]), "--sample" in sys.argv
    table, expected = build(rows=40 if is_sample else 6000)
    folder.mkdir(parents=True, exist_ok=True)
    lines = ["\t".join([name, *cells]) + "\n" for name, cells in expected.items()]
    (folder / "expected.tsv").write_text("".join(lines), encoding="utf-8")
    for writer in [by_arrow_rs, by_duckdb, by_fastparquet, by_polars, by_pyarrow]:
        named = [(name.replace("uncompressed", "none"), write) for name, write in writer(table)]
        files = [(name, write) for name, write in named if name in SAMPLE or not is_sample]
        for name, write in files:
            write(folder / f"{name.replace(' ', '.')}.parquet")
        print(f"{writer.__name__}: {len(files)} files")


if __name__ == "__main__":
    main()
