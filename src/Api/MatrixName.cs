namespace Plumb.Api;

/// <summary>The rule for names: they need no quotes in a shell, and mean nothing special in a URL.</summary>
internal static class MatrixName
{
    private const int MaxLength = 64;

    public static string Check(string name)
    {
        if (name.Length is 0 or > MaxLength)
            throw new InvalidInputException($"a matrix's name has 1 to {MaxLength} characters, not {name.Length}");
        if (name[0] is '.' or '-' || !name.All(IsAllowed))
        {
            throw new InvalidInputException(
                $"'{name}' cannot name a matrix: use letters, digits and '_', "
                + "and after the first character also '.' and '-'");
        }

        return name;
    }

    private static bool IsAllowed(char letter) => char.IsLetterOrDigit(letter) || letter is '_' or '.' or '-';
}
