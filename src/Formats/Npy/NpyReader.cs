using Plumb.Data;

namespace Plumb.Formats;

internal static class NpyReader
{
    public static IMatrixSource Read(InputFile input) => ColumnSubset.Of(ReadWhole(input), input.Context);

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
        long extra = file.Length - header.DataOffset - (header.Count * header.Type.Bytes);
        if (extra > 0)
            context.Note($"ignored {extra} bytes after the array");
        if (!context.Stores.InMemory)
            return (IMatrixSource)stored;

        // A mapping outlives its file's handle.
        using (stored)
            return WholeMatrix.Read(stored, header.Major, owner: null);
    });
}
