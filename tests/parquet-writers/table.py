"""One table with a column of every type, and what Plumb should read in it. Both come from plain Python values."""
import datetime as dt
import random
import struct
import uuid
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import pyarrow as pa

EPOCH = dt.datetime(1970, 1, 1)
WORDS = ["north", "south", "north-east", "Zürich", "東京", "a, b", "x" * 200]


@dataclass
class Column:
    type: pa.DataType
    draw: Callable[[random.Random], Any]
    spell: Callable[[Any], str]


def number(value: Any) -> str:
    return repr(float(value))


def integers(kind: pa.DataType, low: int, high: int) -> Column:
    return Column(kind, lambda r: r.choice([low, high, 0, r.randint(low, high), r.randint(0, 100)]), number)


def floats(kind: pa.DataType, code: str) -> Column:
    return Column(kind, lambda r: struct.unpack(code, struct.pack(code, r.gauss(0, 100)))[0], number)


def decimals(kind: pa.DataType) -> Column:
    def draw(r: random.Random) -> Decimal:
        largest = 10 ** r.randint(1, kind.precision) - 1
        return Decimal(f"{r.randint(-largest, largest)}e-{kind.scale}")
    return Column(kind, draw, number)


def fraction(units: int, digits: int) -> str:
    return f".{units % 10 ** digits:0{digits}}".rstrip("0").rstrip(".")


def times(kind: pa.DataType, digits: int) -> Column:
    return Column(kind, lambda r: r.randrange(86400 * 10 ** digits), number)


def timestamps(kind: pa.DataType, digits: int) -> Column:
    def spell(units: int) -> str:
        return str(EPOCH + dt.timedelta(seconds=units // 10 ** digits)) + fraction(units, digits)
    return Column(kind, lambda r: r.randint(-10 ** (9 + digits), 2 * 10 ** (9 + digits)), spell)


COLUMNS = {
    "boolean": Column(pa.bool_(), lambda r: r.random() < 0.5, number),
    "int8": integers(pa.int8(), -2 ** 7, 2 ** 7 - 1),
    "int16": integers(pa.int16(), -2 ** 15, 2 ** 15 - 1),
    "int32": integers(pa.int32(), -2 ** 31, 2 ** 31 - 1),
    "int64": integers(pa.int64(), -2 ** 63, 2 ** 63 - 1),
    "uint8": integers(pa.uint8(), 0, 2 ** 8 - 1),
    "uint16": integers(pa.uint16(), 0, 2 ** 16 - 1),
    "uint32": integers(pa.uint32(), 0, 2 ** 32 - 1),
    "uint64": integers(pa.uint64(), 0, 2 ** 64 - 1),
    "float16": floats(pa.float16(), "e"),
    "float32": floats(pa.float32(), "f"),
    "float64": floats(pa.float64(), "d"),
    "decimal9": decimals(pa.decimal128(9, 2)),
    "decimal18": decimals(pa.decimal128(18, 6)),
    "decimal38": decimals(pa.decimal128(38, 30)),
    "decimal76": decimals(pa.decimal256(76, 10)),
    "string": Column(pa.string(), lambda r: r.choice(WORDS), str),
    "binary": Column(pa.binary(), lambda r: b"\xff" + r.randbytes(r.randrange(4)), lambda b: "0x" + b.hex().upper()),
    "fixed": Column(pa.binary(2), lambda r: r.choice([b"ab", b"ac", b"zz"]), bytes.decode),
    "json": Column(pa.json_(), lambda r: f'{{"k":{r.randrange(3)}}}', str),
    "uuid": Column(pa.uuid(), lambda r: r.randbytes(16), lambda b: str(uuid.UUID(bytes=b))),
    "date": Column(pa.date32(), lambda r: dt.date.fromordinal(r.randint(1, 3_000_000)), str),
    "time_ms": times(pa.time32("ms"), 3),
    "time_us": times(pa.time64("us"), 6),
    "time_ns": times(pa.time64("ns"), 9),
    "timestamp_ms": timestamps(pa.timestamp("ms"), 3),
    "timestamp_us": timestamps(pa.timestamp("us", tz="UTC"), 6),
    "timestamp_ns": timestamps(pa.timestamp("ns"), 9),
}


def with_runs_and_nulls(column: Column, rows: int, r: random.Random) -> list[Any]:
    """Long runs and single values, since the encodings store those differently."""
    values: list[Any] = []
    while len(values) < rows:
        value = None if r.random() < 0.15 else column.draw(r)
        values += [value] * (20 if r.random() < 0.02 else 1)
    return values[:rows]


def build(rows: int) -> tuple[pa.Table, dict[str, list[str]]]:
    """The table, and each column's cells as text. A null is empty."""
    r = random.Random(1)
    arrays, expected = {}, {}
    for name, column in COLUMNS.items():
        values = with_runs_and_nulls(column, rows, r)
        arrays[name] = pa.array(values, column.type)
        expected[name] = ["" if value is None else column.spell(value) for value in values]

    vectors = [[r.gauss(0, 1) for _ in range(3)] for _ in range(rows)]
    arrays["list"] = pa.array(vectors, pa.list_(pa.float64()))
    expected["list"] = [" ".join(map(number, vector)) for vector in vectors]
    arrays["record"] = pa.array([{"a": row % 5, "b": "c"} for row in range(rows)])
    arrays["map"] = pa.array([[("k", row % 5)] for row in range(rows)], pa.map_(pa.string(), pa.int64()))
    return pa.table(arrays), expected
