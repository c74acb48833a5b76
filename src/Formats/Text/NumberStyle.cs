namespace Plumb.Formats;

/// <summary>How a file writes its numbers.</summary>
/// <param name="Mark">The decimal mark.</param>
/// <param name="IsSettled">Whether it is so certain that the other mark may be taken to separate thousands.</param>
internal sealed record NumberStyle(char Mark, bool IsSettled)
{
    public static NumberStyle Plain { get; } = new('.', IsSettled: false);

    public static NumberStyle Point { get; } = new('.', IsSettled: true);

    public static NumberStyle Comma { get; } = new(',', IsSettled: true);

    /// <summary>
    /// Whether a plain space may separate thousands. Between commas, "1 234" is more likely two numbers that lost their
    /// delimiter.
    /// </summary>
    public bool SpacesSeparateThousands { get; init; } = true;

    public MissingMarkers Markers { get; init; } = MissingMarkers.Usual;

    public char OtherMark => Mark == '.' ? ',' : '.';

    /// <summary>Ends a message about a cell that would be a number with the other mark.</summary>
    public string MarkAdvice => $"; the decimal mark was taken to be '{Mark}', and --decimal names it";
}
