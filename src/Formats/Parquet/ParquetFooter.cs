namespace Plumb.Formats;

/// <summary>What is checked of a Parquet file before native code sees it.</summary>
internal static class ParquetFooter
{
    /// <summary>Arrow builds the schema by recursion, and a few thousand levels would overflow the stack.</summary>
    private const int MostLevels = 100;

    /// <summary>The ids of FileMetaData.schema and SchemaElement.num_children in Parquet's definition.</summary>
    private const int SchemaField = 2;
    private const int ChildrenField = 5;

    /// <summary>
    /// A file starts with the signature, and ends with its footer, that one's length and the signature.
    /// </summary>
    public static void Check(FileStore file, ReadContext context)
    {
        Span<byte> tail = stackalloc byte[sizeof(uint) + Signatures.Parquet.Length];
        file.Read(Math.Max(0, file.Length - tail.Length), tail);
        long length = BitConverter.ToUInt32(tail);
        long start = file.Length - tail.Length - length;
        if (!tail.EndsWith(Signatures.Parquet) || start < Signatures.Parquet.Length || length > Array.MaxLength)
            throw context.Fault("the Parquet file is truncated: its footer is missing");

        byte[] footer = new byte[length];
        file.Read(start, footer);
        try
        {
            if (LevelsOfSchema(new ThriftCursor(footer)) > MostLevels)
                throw context.Fault($"its columns are nested more deeply than the limit of {MostLevels} levels");
        }
        catch (InvalidDataException exception)
        {
            throw context.Fault("the Parquet file is damaged: its footer cannot be decoded", exception);
        }
    }

    private static int LevelsOfSchema(ThriftCursor footer)
    {
        int levels = 0;
        short id = 0;
        while (footer.NextField(ref id) is not ThriftType.Stop and var type)
        {
            if (id == SchemaField && type == ThriftType.List)
                levels = Math.Max(levels, LevelsOfElements(footer));
            else
                footer.SkipField(type);
        }

        return levels;
    }

    /// <summary>The tree is listed depth first, and each element says how many children it has.</summary>
    private static int LevelsOfElements(ThriftCursor footer)
    {
        Stack<long> childrenToCome = [];
        int levels = 0;
        for (long elements = footer.BeginList().Count; elements > 0; elements--)
        {
            while (childrenToCome.TryPeek(out long left) && left == 0)
                childrenToCome.Pop();
            if (childrenToCome.Count > 0)
                childrenToCome.Push(childrenToCome.Pop() - 1);
            childrenToCome.Push(ChildrenOfElement(footer));
            levels = Math.Max(levels, childrenToCome.Count);
        }

        return levels;
    }

    private static long ChildrenOfElement(ThriftCursor footer)
    {
        long children = 0;
        short id = 0;
        while (footer.NextField(ref id) is not ThriftType.Stop and var type)
        {
            if (id == ChildrenField && type == ThriftType.Int32)
                children = footer.ReadInteger();
            else
                footer.SkipField(type);
        }

        return children;
    }
}
