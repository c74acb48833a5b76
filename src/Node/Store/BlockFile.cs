using System.Buffers.Binary;
using System.IO.Hashing;
using Microsoft.Win32.SafeHandles;
using Plumb.Protocol;

namespace Plumb.Node.Store;

/// <summary>
/// A piece on disk: "PLUMBBLK", the version, the piece's length and its XXH3, each 8 bytes and little-endian, then the piece.
/// The reader also knows the length and the checksum, so another piece's file is refused like a damaged one.
/// </summary>
internal sealed record BlockFile(string Path, long Length, ulong Checksum)
{
    private const long Version = 1;
    private const int HeaderBytes = 32;

    // Small enough to be hashed while it is in the cache.
    private const int Step = 256 << 10;

    public static BlockFile Write(string path, Payload piece)
    {
        try
        {
            using SafeFileHandle handle = File.OpenHandle(path, FileMode.CreateNew, FileAccess.Write);
            XxHash3 hash = new();
            for (long at = 0; at < piece.Length; at += Step)
            {
                Span<byte> chunk = Chunk(piece, at);
                hash.Append(chunk);
                RandomAccess.Write(handle, chunk, HeaderBytes + at);
            }

            BlockFile file = new(path, piece.Length, hash.GetCurrentHashAsUInt64());
            RandomAccess.Write(handle, file.Header(), 0);
            return file;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            Delete(path);
            throw new ClusterException($"cannot keep {ByteSize.Format(piece.Length)} on disk, beyond --memory: {exception.Message}", exception);
        }
    }

    /// <summary>Throws <see cref="InvalidDataException"/> unless the file holds exactly what was written.</summary>
    public Payload Read()
    {
        Payload piece = new(Length);
        try
        {
            using SafeFileHandle handle = File.OpenHandle(Path, share: FileShare.ReadWrite | FileShare.Delete, options: FileOptions.SequentialScan);
            Span<byte> header = stackalloc byte[HeaderBytes];
            Fill(handle, header, 0);
            XxHash3 hash = new();
            for (long at = 0; at < Length; at += Step)
            {
                Span<byte> chunk = Chunk(piece, at);
                Fill(handle, chunk, HeaderBytes + at);
                hash.Append(chunk);
            }

            return header.SequenceEqual(Header()) && hash.GetCurrentHashAsUInt64() == Checksum ? piece : throw new IOException("its checksum is wrong");
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            piece.Dispose();
            throw new InvalidDataException($"the block file {Path} is damaged: {exception.Message}", exception);
        }
    }

    public void Delete() => Delete(Path);

    private static void Delete(string path)
    {
        try
        {
            File.Delete(path);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            // It goes with the node's folder.
        }
    }

    private static Span<byte> Chunk(Payload piece, long at) => piece.Bytes.Span(at, (int)Math.Min(Step, piece.Length - at));

    private static void Fill(SafeFileHandle handle, Span<byte> buffer, long offset)
    {
        for (int read; buffer.Length > 0; buffer = buffer[read..], offset += read)
        {
            if ((read = RandomAccess.Read(handle, buffer, offset)) == 0)
                throw new EndOfStreamException("it is truncated");
        }
    }

    private byte[] Header()
    {
        byte[] header = [.. "PLUMBBLK"u8, .. new byte[HeaderBytes - 8]];
        BinaryPrimitives.WriteInt64LittleEndian(header.AsSpan(8), Version);
        BinaryPrimitives.WriteInt64LittleEndian(header.AsSpan(16), Length);
        BinaryPrimitives.WriteUInt64LittleEndian(header.AsSpan(24), Checksum);
        return header;
    }
}
