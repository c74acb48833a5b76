namespace Plumb.Formats;

/// <summary>The comment in which scikit-learn's dump_svmlight_file says where a file's indices start.</summary>
internal static class IndexComment
{
    /// <summary>0 or 1, or null if none of the comments above the first row says.</summary>
    public static int? Read(ReadOnlySpan<byte> lines)
    {
        foreach (Range range in lines.Split((byte)'\n'))
        {
            ReadOnlySpan<byte> line = lines[range].Trim(" \t\r"u8);
            if (line is [not (byte)'#', ..])
                break;
            ReadOnlySpan<byte> comment = line.TrimStart("# "u8);
            if (comment.StartsWith("Column indices are zero-based"u8))
                return 0;
            if (comment.StartsWith("Column indices are one-based"u8))
                return 1;
        }

        return null;
    }
}
