using Plumb.Data;

namespace Plumb.Formats;

internal static class NpyReader
{
    public static IMatrixSource Read(InputFile input) => input.TakeFile().Fill(file =>
    {
        ReadContext context = input.Context;
        file.Stream.Position = 0;
        NpyHeader header = NpyHeader.Read(file.Stream, file.Length, context);
        StoredDense stored = new(file, header.DataOffset, header.Type, header.ToShape(context), header.Major, context);
        long extra = file.Length - header.DataOffset - (header.Count * header.Type.Bytes);
        if (extra > 0)
            context.Note($"ignored {extra} bytes after the array");
        if (!context.Stores.InMemory)
            return (IMatrixSource)stored;
        using (stored)
            return WholeMatrix.Read(stored, header.Major, owner: null);
    });
}
