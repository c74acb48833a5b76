using Plumb.Formats;

namespace Plumb.Regression;

internal static class TableRefusals
{
    /// <summary>Why the model cannot be fitted to this table, after the name of its file.</summary>
    public static InvalidInputException Refusal(this Table table, string cause) => new($"{table.Name}: {cause}");
}
