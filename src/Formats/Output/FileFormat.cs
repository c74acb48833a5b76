namespace Plumb.Formats;

/// <summary>The formats that can be written.</summary>
internal enum FileFormat
{
    Csv,
    Tsv,

    /// <summary>Numbers separated by spaces.</summary>
    Text,
    MatrixMarket,
    Npy,
    Npz,
    Parquet,
}
