using System.Buffers;

namespace Plumb.Formats;

/// <summary>
/// Stops a small compressed file that is little but empty lines, comments or bare delimiters. These compress a
/// thousandfold, and would take long to pass over. It knows no format: a line is idle if it starts as a comment does,
/// or has no letter or digit.
/// </summary>
internal sealed class IdleText(InputFile file)
{
    /// <summary>Real data seldom shrinks further, so ordinary files are not looked at.</summary>
    private const int OrdinaryExpansion = 20;

    // A line takes about as long to pass over as so many bytes do. A comment may have to be told from a row.
    private const int LineCost = 32;
    private const int CommentCost = 256;

    private static readonly SearchValues<byte> Signs =
        SearchValues.Create("\0\t\n\v\f\r !\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~"u8);

    private long _idleCost;
    private long _dataCost;

    /// <summary>The first letter of the present line that is not a blank; 0 until there is one.</summary>
    private byte _first;

    /// <summary>Takes each new stretch of the text, which may begin and end within a line.</summary>
    public void Check(ReadOnlySpan<byte> text)
    {
        if (file.Expansion < OrdinaryExpansion)
            return;
        while (!text.IsEmpty)
        {
            int end = text.IndexOf((byte)'\n');
            int length = end < 0 ? text.Length : end + 1;
            Add(text[..length], endsLine: end >= 0);
            text = text[length..];
        }

        if (_idleCost > Limits.IdleCost(_dataCost))
        {
            throw file.Context.Fault(
                "it decompresses to more empty lines and comments than the limit; "
                + "if that is meant, decompress it first");
        }
    }

    private void Add(ReadOnlySpan<byte> line, bool endsLine)
    {
        if (_first == 0 && line.IndexOfAnyExcept((byte)' ', (byte)'\t') is >= 0 and int start)
            _first = line[start];
        bool isComment = _first is (byte)'#' or (byte)'%' or (byte)'`';
        int lineCost = isComment ? CommentCost : LineCost;
        int cost = line.Length + (endsLine ? lineCost : 0);
        if (isComment || !line.ContainsAnyExcept(Signs))
            _idleCost += cost;
        else
            _dataCost += cost;
        if (endsLine)
            _first = 0;
    }
}
