using System.IO.Compression;
using System.Text;

namespace Plumb.Regression.Tests;

/// <summary>This project runs as a user's would: without the switch that makes .NET notice a truncated file.</summary>
public sealed class GzipTests : IDisposable
{
    private const int Rows = 300;

    private static readonly string Lines = string.Concat(Enumerable.Range(0, Rows).Select(x => $"{x},{x * x % 97}\n"));
    private static readonly byte[] Table = Compress("x,y\n" + Lines);

    private readonly ScratchFolder _folder = new();

    [Fact]
    public void A_file_that_is_cut_anywhere_is_refused()
    {
        using GZipStream lenient = new(new MemoryStream(Table[..^20]), CompressionMode.Decompress);
        Assert.NotEmpty(new StreamReader(lenient).ReadToEnd());

        byte[] twoMembers = [.. Table, .. Compress(Lines)];
        for (int length = 2; length < twoMembers.Length; length++)
        {
            if (length == Table.Length)
                continue;
            var refusal = Assert.Throws<InvalidInputException>(() => Observations(twoMembers[..length]));
            Assert.EndsWith("table.csv.gz: the compressed data is damaged or truncated", refusal.Message);
        }
    }

    [Fact]
    public void Whole_files_are_read_whole()
    {
        Assert.Equal(Rows, Observations(Table));
        Assert.Equal(2 * Rows, Observations([.. Table, .. Compress(Lines)]));
        Assert.Equal(Rows, Observations([.. Table, .. new byte[1]]));
        Assert.Equal(Rows, Observations([.. Table, .. new byte[100_000]]));
    }

    public void Dispose() => _folder.Dispose();

    private static byte[] Compress(string text)
    {
        MemoryStream bytes = new();
        using (GZipStream gzip = new(bytes, CompressionLevel.Optimal))
            gzip.Write(Encoding.ASCII.GetBytes(text));
        return bytes.ToArray();
    }

    private long Observations(byte[] content)
    {
        File.WriteAllBytes(_folder["table.csv.gz"], content);
        return LinearModel.FitFile(_folder["table.csv.gz"], new() { Target = "y" }).Observations;
    }
}
