using System.Buffers.Binary;
using System.IO.Hashing;
using Microsoft.Win32.SafeHandles;
using Plumb.Protocol;

namespace Plumb.Node.Store;

/// <summary>
/// A piece on disk: "PLUMBBLK", the version, the piece's length and its XXH3, each 8 bytes and little-endian, then
/// the piece. The reader also knows the length and the checksum, so another piece's file is refused like a damaged
/// one. It is written once, and then any number of threads may read it.
/// </summary>
/// <param name="Seed">Of the XXH3. It ties a file that outlives the process to its name.</param>
internal sealed record PieceFile(string Path, long Length, ulong Checksum, long Seed = 0)
{
    private const long Version = 1;
    private const int HeaderBytes = 32;

    // Small enough to be hashed while it is in the cache.
    private const int ChunkBytes = 256 << 10;

    public static PieceFile Write(string path, Payload piece, long seed)
    {
        try
        {
            using SafeFileHandle handle = File.OpenHandle(path, FileMode.CreateNew, FileAccess.Write);
            XxHash3 hash = new(seed);
            for (long at = 0; at < piece.Length; at += ChunkBytes)
            {
                Span<byte> chunk = Chunk(piece, at);
                hash.Append(chunk);
                RandomAccess.Write(handle, chunk, HeaderBytes + at);
            }

            PieceFile file = new(path, piece.Length, hash.GetCurrentHashAsUInt64(), seed);
            RandomAccess.Write(handle, file.Header(), 0);
            return file;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            Delete(path);
            throw new ClusterException(
                $"cannot keep {ByteSize.Format(piece.Length)} on disk: {exception.Message}",
                exception);
        }
    }

    /// <summary>A file by its header, which is written last. Null if it is not whole, or of another version.</summary>
    public static PieceFile? Find(string path, long seed)
    {
        try
        {
            using SafeFileHandle handle = File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete);
            Span<byte> header = stackalloc byte[HeaderBytes];
            ReadExactly(handle, header, 0);
            ulong checksum = BinaryPrimitives.ReadUInt64LittleEndian(header[24..]);
            PieceFile file = new(path, RandomAccess.GetLength(handle) - HeaderBytes, checksum, seed);
            return header.SequenceEqual(file.Header()) ? file : null;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>Throws <see cref="InvalidDataException"/> unless the file holds exactly what was written.</summary>
    public Payload Read()
    {
        Payload piece = new(Length);
        try
        {
            ReadInto(piece);
            return piece;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            piece.Dispose();
            throw new InvalidDataException($"the block file {Path} is damaged: {exception.Message}", exception);
        }
    }

    public void Delete() => Delete(Path);

    public static void Delete(string path)
    {
        try
        {
            File.Delete(path);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            // It goes with the node's folder, or is discarded in the next life.
        }
    }

    private static Span<byte> Chunk(Payload piece, long at) =>
        piece.Bytes.Span(at, (int)Math.Min(ChunkBytes, piece.Length - at));

    private static void ReadExactly(SafeFileHandle handle, Span<byte> buffer, long offset)
    {
        while (buffer.Length > 0)
        {
            int read = RandomAccess.Read(handle, buffer, offset);
            if (read == 0)
                throw new EndOfStreamException("it is truncated");
            buffer = buffer[read..];
            offset += read;
        }
    }

    private void ReadInto(Payload piece)
    {
        using SafeFileHandle handle = File.OpenHandle(
            Path,
            share: FileShare.ReadWrite | FileShare.Delete,
            options: FileOptions.SequentialScan);
        Span<byte> header = stackalloc byte[HeaderBytes];
        ReadExactly(handle, header, 0);
        XxHash3 hash = new(Seed);
        for (long at = 0; at < Length; at += ChunkBytes)
        {
            Span<byte> chunk = Chunk(piece, at);
            ReadExactly(handle, chunk, HeaderBytes + at);
            hash.Append(chunk);
        }

        if (!header.SequenceEqual(Header()) || hash.GetCurrentHashAsUInt64() != Checksum)
            throw new IOException("its checksum is wrong");
    }

    private byte[] Header()
    {
        byte[] header = new byte[HeaderBytes];
        "PLUMBBLK"u8.CopyTo(header);
        BinaryPrimitives.WriteInt64LittleEndian(header.AsSpan(8), Version);
        BinaryPrimitives.WriteInt64LittleEndian(header.AsSpan(16), Length);
        BinaryPrimitives.WriteUInt64LittleEndian(header.AsSpan(24), Checksum);
        return header;
    }
}
