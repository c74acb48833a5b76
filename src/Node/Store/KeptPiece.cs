using System.Globalization;
using System.IO.Hashing;
using System.Text;

namespace Plumb.Node.Store;

/// <summary>
/// A piece that outlives the node, as the file KEY.BLOCK.PIECE.UNIQUE.block. Each file has a name of its own, so
/// that deleting an old copy never takes a new one with it.
/// </summary>
internal sealed record KeptPiece(string Folder, Guid Key, int Block, int Piece)
{
    public const string Extension = "block";

    /// <summary>Its file from an earlier life, if there is one.</summary>
    public PieceFile? Found { get; init; }

    /// <summary>Of its checksum, so that a file under another piece's name counts as damaged.</summary>
    public long Seed => (long)XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(Name));

    private string Name => $"{Key:N}.{Block}.{Piece}";

    /// <summary>Null for a name of any other form.</summary>
    public static KeptPiece? OfFile(string path) =>
        Path.GetFileName(path).Split('.') is [string key, string block, string piece, _, Extension]
        && Guid.TryParseExact(key, "N", out Guid parsedKey)
        && int.TryParse(block, NumberStyles.None, CultureInfo.InvariantCulture, out int parsedBlock)
        && int.TryParse(piece, NumberStyles.None, CultureInfo.InvariantCulture, out int parsedPiece)
            ? new(Path.GetDirectoryName(path)!, parsedKey, parsedBlock, parsedPiece)
            : null;

    public string NewPath() => Path.Combine(Folder, $"{Name}.{Random.Shared.NextInt64():x}.{Extension}");
}
