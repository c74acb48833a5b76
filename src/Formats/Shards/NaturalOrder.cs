namespace Plumb.Formats;

/// <summary>Orders names in any letter case, with runs of digits as numbers: shard2 comes before shard10.</summary>
internal static class NaturalOrder
{
    public static int Compare(string left, string right)
    {
        ReadOnlySpan<char> a = left;
        ReadOnlySpan<char> b = right;
        while (!a.IsEmpty && !b.IsEmpty)
        {
            bool numbers = char.IsAsciiDigit(a[0]) && char.IsAsciiDigit(b[0]);
            int lengthA = numbers ? LeadingDigits(a) : 1;
            int lengthB = numbers ? LeadingDigits(b) : 1;
            int order = numbers ? CompareNumbers(a[..lengthA], b[..lengthB]) : CompareLetters(a[0], b[0]);
            if (order != 0)
                return order;
            a = a[lengthA..];
            b = b[lengthB..];
        }

        // Names such as a1 and A01 still need an order that does not depend on the folder's.
        return a.Length != b.Length ? a.Length - b.Length : string.CompareOrdinal(left, right);
    }

    private static int LeadingDigits(ReadOnlySpan<char> text)
    {
        int end = text.IndexOfAnyExceptInRange('0', '9');
        return end < 0 ? text.Length : end;
    }

    private static int CompareNumbers(ReadOnlySpan<char> a, ReadOnlySpan<char> b)
    {
        a = a.TrimStart('0');
        b = b.TrimStart('0');
        return a.Length != b.Length ? a.Length - b.Length : a.SequenceCompareTo(b);
    }

    private static int CompareLetters(char a, char b) => char.ToLowerInvariant(a) - char.ToLowerInvariant(b);
}
