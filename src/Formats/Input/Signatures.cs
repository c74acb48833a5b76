namespace Plumb.Formats;

internal enum Container
{
    Text,
    Npy,
    Zip,
    Parquet,
}

/// <summary>Tells a file's container from its first bytes.</summary>
internal static class Signatures
{
    public static ReadOnlySpan<byte> Gzip => [0x1F, 0x8B];

    public static ReadOnlySpan<byte> Npy => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    public static ReadOnlySpan<byte> Parquet => "PAR1"u8;

    public static Container Identify(ReadOnlySpan<byte> head, ReadContext context)
    {
        if (head.IsEmpty)
            throw context.NoRows("the file is empty");
        if (head.StartsWith(Npy))
            return Container.Npy;
        if (head is [(byte)'P', (byte)'K', 3 or 5, 4 or 6, ..])
            return Container.Zip;

        // A text may start with a column named PAR1, but goes on with no control character.
        if (head.StartsWith(Parquet) && head.Length > Parquet.Length && IsControl(head[Parquet.Length]))
            return Container.Parquet;
        if (Foreign(head) is { } kind)
        {
            throw context.Fault(
                $"this is {kind}, which Plumb does not read; save the data as CSV, .npy, .npz, .mtx or Parquet");
        }

        return Container.Text;
    }

    private static bool IsControl(byte letter) => (char)letter is < ' ' and not ('\t' or '\n' or '\r');

    private static string? Foreign(ReadOnlySpan<byte> head) => head switch
    {
        [0x89, (byte)'H', (byte)'D', (byte)'F', ..] => "an HDF5 file",
        [0xD0, 0xCF, 0x11, 0xE0, ..] => "an Excel workbook",
        [0x80, >= 2 and <= 5, ..] => "a Python pickle",
        [0xFD, (byte)'7', (byte)'z', ..] => "xz-compressed data",
        [0x28, 0xB5, 0x2F, 0xFD, ..] => "zstd-compressed data",
        [(byte)'B', (byte)'Z', (byte)'h', _, (byte)'1', (byte)'A', (byte)'Y', ..] => "bzip2-compressed data",
        _ when head.StartsWith("MATLAB "u8) && head.IndexOf("MAT-file"u8) > 0 => "a MATLAB file",
        [(byte)'P', (byte)'A', (byte)'R', (byte)'E', _, ..] when head[4..].ContainsAnyInRange((byte)0, (byte)8) =>
            "an encrypted Parquet file",
        _ when head.StartsWith("ARROW1"u8) => "an Arrow file",
        _ when head.StartsWith("version https://git-lfs"u8) => "a Git LFS pointer",
        _ => null,
    };
}
