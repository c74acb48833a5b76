// Writes the Arrow stream on standard input as Parquet, with arrow-rs. The argument is write.py's settings as JSON.
const fs = require("node:fs");
const parquet = require("parquet-wasm/node");

const settings = JSON.parse(process.argv[2]);
const encodings = Object.entries(settings.encodings);
let builder = new parquet.WriterPropertiesBuilder()
  .setWriterVersion(parquet.WriterVersion[`V${settings.version}`])
  .setCompression(parquet.Compression[settings.codec.toUpperCase()])
  .setDictionaryEnabled(encodings.length === 0)
  .setMaxRowGroupSize(settings.rows)
  .setDataPageSizeLimit(2000)
  .setWriteBatchSize(300);
for (const [column, encoding] of encodings) {
  // It stores these decimals as integers.
  const isInteger = ["decimal9", "decimal18"].includes(column) && encoding === "DELTA_BYTE_ARRAY";
  builder = builder.setColumnEncoding(column, parquet.Encoding[isInteger ? "DELTA_BINARY_PACKED" : encoding]);
}

const table = parquet.Table.fromIPCStream(fs.readFileSync(0));
fs.writeFileSync(settings.path, parquet.writeParquet(table, builder.build()));
