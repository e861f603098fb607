"""Wrote the files beside it, with pyarrow and pandas. The tests do not run it."""
import datetime as dt
from decimal import Decimal

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

stamp = 1_709_287_200_123_456_789
pq.write_table(
    pa.table(
        {
            "i8": pa.array([-128, None, 127], pa.int8()),
            "u16": pa.array([65535, None, 0], pa.uint16()),
            "u32": pa.array([2**32 - 1, None, 0], pa.uint32()),
            "u64": pa.array([2**64 - 1, None, 0], pa.uint64()),
            "list": [[1, 2], None, []],
            "f16": pa.array([1.5, None, -2], pa.float32()).cast(pa.float16()),
            "price": pa.array([Decimal("-20.70"), None, Decimal("0.01")], pa.decimal128(9, 2)),
            "wide": pa.array([Decimal("-20.7"), None, Decimal(10**19)], pa.decimal128(38, 18)),
            "flag": [True, None, False],
            "text": ["=1+1", None, "é"],
            "day": [dt.date(2024, 3, 1), None, dt.date(1900, 1, 1)],
            "stamp": pa.array([stamp, None, 0], pa.timestamp("ns", "UTC")),
        }
    ),
    "types.parquet",
    data_page_version="2.0",
    store_schema=False,
    write_statistics=False,
)

rows = range(40)
frame = pd.DataFrame({"a": [None if i % 7 == 3 else i % 5 / 4 for i in rows], "n": [i * i - 50 for i in rows]})
frame.index = pd.Index([f"row {i}" for i in rows], dtype=object)
table = pa.Table.from_pandas(frame)
table = table.replace_schema_metadata({"pandas": '{"index_columns": ["__index_level_0__"]}'})
small = dict(row_group_size=25, data_page_size=1, write_batch_size=16, write_statistics=False)
for codec in ["snappy", "zstd", "gzip", "brotli", "lz4", "none"]:
    pq.write_table(table, f"{codec}.parquet", compression=codec, write_page_checksum=codec == "snappy", **small)

encodings = {"a": "BYTE_STREAM_SPLIT", "n": "DELTA_BINARY_PACKED", "__index_level_0__": "DELTA_BYTE_ARRAY"}
pq.write_table(
    table, "delta.parquet", compression="none", use_dictionary=False, column_encoding=encodings, data_page_version="2.0", **small
)

pd.DataFrame({"n": pd.array([3, None, -1, 4], dtype="Int64")}).to_parquet("pandas.parquet")
