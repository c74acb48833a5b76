namespace Plumb.Formats.Tests;

/// <summary>For tests on small texts, whose lines are written with bars between them.</summary>
public abstract class TextTableTest : FileTest
{
    private protected string SaveLines(string lines) => Save(lines.Replace('|', '\n') + "\n");

    private protected string TableOf(string lines, ReadOptions? options = null, TableRequest? request = null) =>
        TableText.Describe(TableFile.Read(SaveLines(lines), Listening(options), request ?? new()));

    private protected string TableRefusal(string lines, ReadOptions? options = null) =>
        MessageOf(() => TableOf(lines, options));

    /// <summary>Asserts that the only note has each of the phrases, and forgets it.</summary>
    private protected void AssertTold(params string[] phrases)
    {
        string note = Assert.Single(Notes);
        Assert.All(phrases, phrase => Assert.Contains(phrase, note));
        Notes.Clear();
    }
}
