using System.Security.Cryptography;
using Plumb.Formats;

namespace Plumb.Api;

/// <summary>A job's id. A client may choose it, and can then cancel the job without having heard the answer.</summary>
internal static class JobId
{
    public const string Header = "Plumb-Job-Id";

    private const int Digits = 12;

    public static string New() => RandomNumberGenerator.GetHexString(Digits, lowercase: true);

    public static string Check(string id)
    {
        if (id.Length == Digits && id.All(char.IsAsciiHexDigitLower))
            return id;
        throw new InvalidInputException($"{Header} takes {Digits} digits from 0-9 and a-f, not {id.Quoted()}");
    }
}
