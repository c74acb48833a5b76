namespace Plumb.Formats;

/// <summary>A file's first rows, split at the delimiter that suits them best.</summary>
internal sealed class Sample
{
    private const int MostRows = 120;

    private Sample(ReadOnlySpan<byte> lines, long firstLine, byte delimiter)
    {
        Delimiter = delimiter;
        Rows = SampleRow.Split(lines, firstLine, delimiter, MostRows);
        List<SampleRow> voters = Rows.FindAll(row => row.Numbers > 0) is [_, ..] numeric ? numeric : Rows;
        int most = 0;
        foreach (SampleRow row in voters)
        {
            int votes = voters.FindAll(other => other.Count == row.Count).Count;
            if (votes > most)
                (Width, most) = (row.Count, votes);
        }
    }

    public byte Delimiter { get; }

    public List<SampleRow> Rows { get; }

    /// <summary>The commonest count of cells in a row with numbers.</summary>
    public int Width { get; }

    /// <summary>Splits at the given delimiter or, without one, at whichever gives the evenest rows and the most numbers.</summary>
    public static Sample Take(ReadOnlySpan<byte> lines, long firstLine, byte? delimiter, bool commaIsMark)
    {
        if (delimiter is { } given)
            return new Sample(lines, firstLine, given);
        bool commaMayDelimit = !commaIsMark || lines.Contains((byte)'"');
        Sample? best = null;
        double bestScore = 0;
        foreach (byte candidate in "\t;|, "u8)
        {
            if ((candidate == ',' && !commaMayDelimit) || !(candidate == ' ' ? lines.ContainsAny(" \t"u8) : lines.Contains(candidate)))
                continue;
            Sample sample = new(lines, firstLine, candidate);
            if (sample.Width > 1 && sample.Score() is double score && score > bestScore)
                (best, bestScore) = (sample, score);
        }

        return best ?? new Sample(lines, firstLine, commaMayDelimit ? (byte)',' : (byte)';');
    }

    /// <summary>The share of rows that have the common width, plus the share of numbers and gaps among their cells.</summary>
    private double Score()
    {
        int first = Rows.FindIndex(row => row.Count == Width), even = 0, cells = 0, numbers = 0;
        foreach (SampleRow row in Rows)
        {
            if (row.Count != Width)
                continue;
            (even, cells) = (even + 1, cells + row.Looks.Count);
            foreach (Look look in row.Looks)
                numbers += row.Numbers > 0 && look <= Look.Number ? 1 : 0;
        }

        // A header of the same width tells more than the numbers that its words displace.
        bool headed = even > 1 && Rows[first].Numbers == 0 && numbers > 0;
        return ((double)even / (Rows.Count - first)) + ((double)numbers / (cells - (headed ? Rows[first].Looks.Count : 0))) + (headed ? 0.25 : 0);
    }
}
