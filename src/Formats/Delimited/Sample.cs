namespace Plumb.Formats;

/// <summary>A file's first rows, split at the delimiter that suits them best.</summary>
internal sealed class Sample
{
    /// <summary>Enough to get past a page of titles, and few enough to split once for each candidate.</summary>
    private const int MostRows = 120;

    /// <summary>A header of the common width tells more than the numbers that its words displace.</summary>
    private const double HeaderBonus = 0.25;

    private SampleBody? _body;

    public Sample(ReadOnlySpan<byte> lines, long firstLine, Dialect dialect)
        : this(SampleRow.Split(lines, firstLine, dialect, MostRows), dialect)
    {
    }

    private Sample(List<SampleRow> rows, Dialect dialect)
    {
        Dialect = dialect;
        Rows = rows;
        List<SampleRow> numeric = Rows.FindAll(row => row.Numbers > 0);
        Width = CommonestCount(numeric.Count > 0 ? numeric : Rows);
    }

    public Dialect Dialect { get; }

    public byte Delimiter => Dialect.Delimiter;

    public SampleBody Body => _body ??= new SampleBody(this);

    public List<SampleRow> Rows { get; }

    /// <summary>The commonest count of cells in a row with numbers.</summary>
    public int Width { get; }

    /// <summary>Of two with the same score, the earlier wins.</summary>
    private static ReadOnlySpan<byte> Candidates => "\t;|, "u8;

    /// <summary>
    /// Splits at the given delimiter, or else at whichever gives the evenest rows and the most numbers. The
    /// dialect says all else.
    /// </summary>
    public static Sample Take(
        ReadOnlySpan<byte> lines, long firstLine, Dialect dialect, byte? delimiter, bool commaIsMark)
    {
        if (delimiter is { } given)
            return new Sample(lines, firstLine, dialect with { Delimiter = given });

        // A comma can be both the mark and the delimiter only where numbers are in quotes.
        bool commaMayDelimit = !commaIsMark || lines.Contains((byte)'"');
        Sample? best = null;
        double bestScore = 0;
        foreach (byte candidate in Candidates)
        {
            bool occurs = candidate == ' ' ? lines.ContainsAny(" \t"u8) : lines.Contains(candidate);
            if (!occurs || (candidate == ',' && !commaMayDelimit))
                continue;
            Sample sample = new(lines, firstLine, dialect with { Delimiter = candidate });
            double score = sample.Width > 1 ? sample.Score() : 0;
            if (score > bestScore)
                (best, bestScore) = (sample, score);
        }

        // With one column, any delimiter will do that is not within the numbers.
        byte harmless = commaMayDelimit ? (byte)',' : (byte)';';
        return best ?? new Sample(lines, firstLine, dialect with { Delimiter = harmless });
    }

    /// <summary>The same rows, under a rule that makes no difference to them.</summary>
    public Sample Under(CommentRule comments) =>
        comments == Dialect.Comments ? this : new Sample(Rows, Dialect with { Comments = comments });

    /// <summary>Of two counts that are as common, the one met first.</summary>
    private static int CommonestCount(List<SampleRow> rows)
    {
        int commonest = 0;
        int mostVotes = 0;
        foreach (SampleRow row in rows)
        {
            int votes = rows.Count(other => other.Count == row.Count);
            if (votes > mostVotes)
                (commonest, mostVotes) = (row.Count, votes);
        }

        return commonest;
    }

    /// <summary>The share of rows that have the common width, plus the share of numbers and gaps in them.</summary>
    private double Score()
    {
        List<SampleRow> even = Rows.FindAll(row => row.Count == Width);
        int cells = 0;
        int numbersAndGaps = 0;
        foreach (SampleRow row in even)
        {
            cells += row.Looks.Count;
            if (row.Numbers > 0)
                numbersAndGaps += row.Looks.Count(look => !look.IsText());
        }

        SampleRow top = even[0];
        bool hasHeader = even.Count > 1 && top.Numbers == 0 && numbersAndGaps > 0;
        int dataCells = hasHeader ? cells - top.Looks.Count : cells;
        int rowsBelowTitles = Rows.Count - Rows.IndexOf(top);
        double evenShare = (double)even.Count / rowsBelowTitles;
        double numberShare = (double)numbersAndGaps / dataCells;
        return evenShare + numberShare + (hasHeader || EndsInTabBelowHeader(top) ? HeaderBonus : 0);
    }

    /// <summary>Runs of blanks would fit such a header better, but only by losing the rows' empty cells.</summary>
    private bool EndsInTabBelowHeader(SampleRow row)
    {
        if (Delimiter != '\t' || row.Extent == row.Count || row.Looks[0] == Look.Empty)
            return false;
        SampleRow? above = Rows.ElementAtOrDefault(Rows.IndexOf(row) - 1);
        return above is { Numbers: 0, Count: > 1 } && above.Count == Width - 1 && above.Filled == above.Count;
    }
}
