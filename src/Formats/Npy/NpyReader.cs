using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

internal static class NpyReader
{
    public static IMatrixSource Read(InputFile input) => ColumnSubset.Of(ReadWhole(input), input.Context);

    /// <summary>A whole file that is in memory. Its bytes may be changed.</summary>
    public static IMatrixSource Read(ArraySegment<byte> file, ReadContext context)
    {
        using MemoryStream stream = new(file.Array!, file.Offset, file.Count);
        NpyHeader header = NpyHeader.Read(stream, file.Count, context);
        MatrixShape shape = header.ToShape(context);
        NoteExtraBytes(header, file.Count, context);
        var storage = Storage.Allocate(shape.Entries * (int)shape.Field * sizeof(double));
        Span<byte> numbers = file.AsSpan(header.DataOffset, (int)header.Count * header.Type.Bytes);
        header.Type.Convert(numbers, storage.As<double>().Span());
        return ColumnSubset.Of(StoredDense.InMemory(storage, shape, header.Major), context);
    }

    private static void NoteExtraBytes(NpyHeader header, long fileBytes, ReadContext context)
    {
        long extra = fileBytes - header.DataOffset - (header.Count * header.Type.Bytes);
        if (extra > 0)
            context.Note($"ignored {extra} bytes after the array");
    }

    private static IMatrixSource ReadWhole(InputFile input) => input.TakeFile().DisposeOnFailure(file =>
    {
        ReadContext context = input.Context;
        file.Stream.Position = 0;
        NpyHeader header = NpyHeader.Read(file.Stream, file.Length, context);
        MatrixShape shape = header.ToShape(context);
        StoredDense stored = new(file, header.DataOffset, header.Type, shape, header.Major, context)
        {
            Stamp = file.ReadStamp(),
        };
        NoteExtraBytes(header, file.Length, context);
        if (!context.Stores.InMemory)
            return (IMatrixSource)stored;

        // A mapping outlives its file's handle.
        using (stored)
            return WholeMatrix.Read(stored, header.Major, owner: null);
    });
}
