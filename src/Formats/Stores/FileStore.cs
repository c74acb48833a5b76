using System.IO.MemoryMappedFiles;
using Microsoft.Win32.SafeHandles;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>An input file or a spool file, which it owns.</summary>
internal sealed class FileStore : ByteStore
{
    private readonly SafeFileHandle _handle;

    public FileStore(FileStream stream)
    {
        Stream = stream;
        _handle = stream.SafeFileHandle;
        Length = stream.Length;
    }

    public Stream Stream { get; }

    public override void Write(long offset, ReadOnlySpan<byte> bytes)
    {
        RandomAccess.Write(_handle, bytes, offset);
        Length = Math.Max(Length, offset + bytes.Length);
    }

    public override void Read(long offset, Span<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            int count = RandomAccess.Read(_handle, bytes, offset);
            if (count == 0)
                throw new EndOfStreamException();
            bytes = bytes[count..];
            offset += count;
        }
    }

    public (long Length, DateTime Written) ReadStamp() =>
        (RandomAccess.GetLength(_handle), File.GetLastWriteTimeUtc(_handle));

    /// <summary>A read-only window, which outlives the store.</summary>
    public Storage Map(long offset, long bytes)
    {
        if (bytes == 0)
            return Storage.Allocate(0);

        // Touching a mapping beyond the end of a file that has since shrunk would kill the process.
        if (RandomAccess.GetLength(_handle) < offset + bytes)
            throw new EndOfStreamException();
        using MemoryMappedFile mapping = MemoryMappedFile.CreateFromFile(
            _handle,
            mapName: null,
            capacity: 0,
            MemoryMappedFileAccess.Read,
            HandleInheritability.None,
            leaveOpen: true);
        return Storage.Map(mapping, offset, bytes);
    }

    public override Storage Take()
    {
        using (this)
            return Map(0, Length);
    }

    public override void Dispose() => Stream.Dispose();
}
