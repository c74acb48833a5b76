using System.Numerics;
using System.Text;
using CsCheck;
using Plumb.Coordinator.Inputs;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Coordinator.Tests;

public sealed class JsonVectorsTests
{
    [Fact]
    public void A_list_is_one_flat_vector_and_rows_hold_one_vector_in_each_column()
    {
        using DenseData flat = Parse("[1, -2.5e3, 3]"), rows = Parse("[[1, 2], [3, 4], [5, 6]]");
        Assert.Equal(new MatrixShape(3, 1, Field.Real, MatrixKind.Dense, 3, IsFlat: true), flat.Shape);
        Assert.Equal(-2500, flat.View[1, 0]);
        Assert.Equal(new MatrixShape(3, 2, Field.Real, MatrixKind.Dense, 6), rows.Shape);
        Assert.Equal(5, rows.View[2, 0]);
    }

    [Theory]
    [InlineData("1.5-2j", 1.5, -2)]
    [InlineData("(1+2j)", 1, 2)]
    [InlineData("-3j", 0, -3)]
    [InlineData("1e-3j", 0, 1e-3)]
    [InlineData("1e+3-2E-2j", 1000, -0.02)]
    [InlineData("1\\u002B2j", 1, 2)]
    public void One_complex_entry_makes_all_complex(string text, double real, double imaginary)
    {
        using var data = Parse($"[7, \"{text}\", 8]");
        Assert.Equal([7, new Complex(real, imaginary), 8], [data.View[0, 0], data.View[1, 0], data.View[2, 0]]);
    }

    [Theory]
    [InlineData("{\"b\": [1]}", "must be an array")]
    [InlineData("[1, null]", "row 2, column 1")]
    [InlineData("[1, 1e999]", "row 2, column 1")]
    [InlineData("[[1, \"nan\"]]", "row 1, column 2")]
    [InlineData("[\"\\ud800\"]", "row 1, column 1")]
    [InlineData("[1, [2]]", "row 2, column 1")]
    [InlineData("[[1], 2]", "row 2 of the JSON is not an array")]
    [InlineData("[[1, 2], [3]]", "row 2 of the JSON has 1 entries")]
    [InlineData("[1, 2", "not valid JSON")]
    [InlineData("[1] [2]", "not valid JSON")]
    public void A_fault_is_located(string text, string message) =>
        Assert.Contains(message, Assert.Throws<InvalidInputException>(() => Parse(text)).Message);

    [Fact]
    public void What_is_written_reads_back_with_the_same_bits() =>
        Gen.Select(Gen.Int[1, 4], Gen.Int[1, 3], Gen.Enum<Field>(), Gen.Double.Where(double.IsFinite).Array[24]).Sample(
            (rows, columns, field, numbers) =>
            {
                var view = DenseView.RowMajor(Kernels.LongArray.Copy<double>(numbers), field, rows, columns);
                using MemoryStream text = new();
                JsonVectors.WriteAsync(text, new DenseData(view), default).GetAwaiter().GetResult();
                using var read = JsonVectors.Parse(text.ToArray());
                Assert.Equal(new DenseData(view).Shape, read.Shape);
                Assert.Equal(view.Values.Cast<long>().Span(), read.View.Values.Cast<long>().Span());
            },
            seed: "0000000000a1",
            threads: 1);

    [Fact]
    public void Mangled_text_gives_vectors_or_a_refusal()
    {
        var (random, refused) = (new Random(1), 0);
        var alphabet = "[]{},\"\\+-.eEj0 u"u8.ToArray().Append((byte)0xFF).ToArray();
        const int Trials = 5000;
        for (var trial = 0; trial < Trials; trial++)
        {
            var text = "[[1.5, \"2-3j\"], [-4e2, \"(5e-1+6j)\"]]"u8.ToArray();
            for (var edits = random.Next(1, 4); edits > 0; edits--)
                text[random.Next(text.Length)] = alphabet[random.Next(alphabet.Length)];
            if (Record.Exception(() => JsonVectors.Parse(text).Dispose()) is { } error)
            {
                Assert.IsType<InvalidInputException>(error);
                refused++;
            }
        }

        Assert.InRange(refused, 1, Trials - 1);
    }

    private static DenseData Parse(string text) => JsonVectors.Parse(Encoding.UTF8.GetBytes(text));
}
