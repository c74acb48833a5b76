using System.Buffers;
using System.Globalization;
using System.Numerics;
using System.Text.Json;
using Plumb.Kernels;

namespace Plumb.Coordinator.Inputs;

/// <summary>Collects the numbers of <see cref="JsonVectors"/>. They are real until the first complex entry.</summary>
internal sealed class JsonEntries
{
    private static readonly SearchValues<char> Signs = SearchValues.Create("+-");

    /// <summary>In the order of the text, with real and imaginary parts side by side.</summary>
    public List<double> Values { get; private set; } = [];

    public Field Field { get; private set; } = Field.Real;

    /// <summary>Adds the reader's token. Its row and column are for the message if it is no number.</summary>
    public void Add(ref Utf8JsonReader json, long row, long column)
    {
        Complex z = ValueOf(ref json);
        if (!Complex.IsFinite(z))
        {
            throw new InvalidInputException(
                $"row {row + 1}, column {column + 1} of the JSON is neither a finite number "
                + "nor a complex one such as \"1.5-2j\"");
        }

        if (json.TokenType == JsonTokenType.String && Field == Field.Real)
            MakeComplex();
        Values.Add(z.Real);
        if (Field == Field.Complex)
            Values.Add(z.Imaginary);
    }

    /// <summary>NaN for a token that is no number.</summary>
    private static Complex ValueOf(ref Utf8JsonReader json) => json.TokenType switch
    {
        JsonTokenType.Number when json.TryGetDouble(out double number) => number,
        JsonTokenType.String => ParseComplex(TextOf(ref json).AsSpan().Trim("() ")),
        _ => Complex.NaN,
    };

    private static string? TextOf(ref Utf8JsonReader json)
    {
        try
        {
            return json.GetString();
        }
        catch (InvalidOperationException)
        {
            // Not Unicode, and so not a number either.
            return null;
        }
    }

    private static Complex ParseComplex(ReadOnlySpan<char> text)
    {
        if (text is not [.. var parts, 'j'])
            return Complex.NaN;

        // The imaginary part starts at the last sign that is not an exponent's.
        int sign = parts.LastIndexOfAny(Signs);
        if (sign > 0 && parts[sign - 1] is 'e' or 'E')
            sign = parts[..sign].LastIndexOfAny(Signs);

        if (sign <= 0)
            return new(0, ParseReal(parts));
        return new(ParseReal(parts[..sign]), ParseReal(parts[sign..]));
    }

    private static double ParseReal(ReadOnlySpan<char> text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : double.NaN;

    private void MakeComplex()
    {
        Field = Field.Complex;
        Values = [.. Values.SelectMany(real => new[] { real, 0 })];
    }
}
