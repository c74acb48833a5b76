namespace Plumb.Formats;

/// <summary>Checks the end of a Parquet file before native code sees it, and reads its keys and values.</summary>
internal static class ParquetFooter
{
    /// <summary>Arrow builds the schema by recursion, and a few thousand levels would overflow the stack.</summary>
    private const int MostLevels = 100;

    // The ids of fields in Parquet's definition: two of FileMetaData, one of SchemaElement, and KeyValue's.
    private const int SchemaField = 2;
    private const int MetadataField = 5;
    private const int ChildrenField = 5;
    private const int KeyField = 1;
    private const int ValueField = 2;

    /// <summary>
    /// A file starts with the signature, and ends with its footer, that one's length and the signature.
    /// </summary>
    public static Dictionary<string, string> Read(FileStore file, ReadContext context)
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
            return Walk(new ThriftCursor(footer), context);
        }
        catch (InvalidDataException exception)
        {
            throw context.Fault("the Parquet file is damaged: its footer cannot be decoded", exception);
        }
    }

    private static Dictionary<string, string> Walk(ThriftCursor footer, ReadContext context)
    {
        Dictionary<string, string> metadata = [];
        short id = 0;
        while (footer.NextField(ref id) is not ThriftType.Stop and var type)
        {
            if (type != ThriftType.List || id is not (SchemaField or MetadataField))
                footer.SkipField(type);
            else if (id == MetadataField)
                ReadPairs(footer, metadata);
            else if (LevelsOfSchema(footer) > MostLevels)
                throw context.Fault($"its columns are nested more deeply than the limit of {MostLevels} levels");
        }

        return metadata;
    }

    /// <summary>The last of a key's values counts. ParquetSharp would refuse a file that repeats a key.</summary>
    private static void ReadPairs(ThriftCursor footer, Dictionary<string, string> metadata)
    {
        for (long pairs = footer.BeginList().Count; pairs > 0; pairs--)
        {
            (string key, string value) = ("", "");
            short id = 0;
            while (footer.NextField(ref id) is not ThriftType.Stop and var type)
            {
                if ((id, type) is (KeyField, ThriftType.Binary))
                    key = footer.ReadText();
                else if ((id, type) is (ValueField, ThriftType.Binary))
                    value = footer.ReadText();
                else
                    footer.SkipField(type);
            }

            metadata[key] = value;
        }
    }

    /// <summary>The tree is listed depth first, and each element says how many children it has.</summary>
    private static int LevelsOfSchema(ThriftCursor footer)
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
