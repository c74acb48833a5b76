namespace Plumb.Formats;

/// <summary>Cells that can be read as numbers, but may well be meant as codes.</summary>
internal static class CodeLikeNumbers
{
    /// <summary>
    /// Digits around a D or a capital E, such as the ward 1D2. A program's exponent has a sign, or a mark before it.
    /// </summary>
    public static bool HasBareExponent(ReadOnlySpan<char> cell)
    {
        int letter = cell.IndexOfAnyExceptInRange('0', '9');
        if (letter < 1 || letter == cell.Length - 1 || cell[letter] is not ('D' or 'd' or 'E'))
            return false;
        return !cell[(letter + 1)..].ContainsAnyExceptInRange('0', '9');
    }

    /// <summary>People do write 1E5 for a number, but hardly 1D5.</summary>
    public static bool HasBareD(string cell) => HasBareExponent(cell) && !cell.Contains('E', StringComparison.Ordinal);

    /// <summary>A postal code or an id, such as 01234.</summary>
    public static bool IsZeroPadded(ReadOnlySpan<char> cell) =>
        cell is ['0', _, ..] && !cell.ContainsAnyExceptInRange('0', '9');

    /// <summary>Whether a cell that reads as a real number has a bare exponent, or an accountant's sign.</summary>
    public static bool IsDoubtful(string cell) => cell is ['(', .., ')'] or [.., '-'] || HasBareExponent(cell);
}
