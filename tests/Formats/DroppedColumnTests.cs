using System.Numerics;
using CsCheck;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats.Tests;

public sealed class DroppedColumnTests : TextTableTest
{
    [Theory]
    [InlineData("a,Note text,b|1,\"x, y\",2|3,,4", "note_text")]
    [InlineData("a,n,b|1,x,2|3,y,4", "2")]
    [InlineData("1,x,2,NA|3,y,4,inf", "4,2,2")]
    [InlineData("id,a,b|p,1,2|q,3,4", "id")]
    [InlineData(",a,n,b|0,1,9,2|1,3,9,4", "3")]
    [InlineData("# a n b|1 9 2|3 9 4", "n")]
    [InlineData("a,b,2020|1,2,9|3,4,9", "2020")]
    [InlineData("7 1:1 2:9 3:2|7 1:3 3:4", "2")]
    public void Columns_go_by_name_or_by_their_number_in_the_file(string text, string dropped) =>
        Assert.Equal("1 2; 3 4", Read(SaveLines(text), new() { DropColumns = dropped.Split(',') }));

    [Theory]
    [InlineData("height,b|1,2", "hieght", "did you mean 'height'?")]
    [InlineData("a,b|1,2", "3", "no column 3")]
    [InlineData("1,2|3,4", "0", "no column 0")]
    [InlineData("1,2|3,4", "a", "takes their numbers")]
    [InlineData("a,a,b|1,2,3", "a", "more than one column")]
    [InlineData("a,b|1,2", "a,2", "leaves no column")]
    [InlineData(",a|0,2", "a", "leaves no column")]
    [InlineData("a,b,c|1,x,2|3,y", "b", "line 3: the row has 2 columns")]
    [InlineData("a,b,c|1,x,2|3,y,z", "b", "line 3, column 3: 'z'")]
    public void It_refuses(string text, string dropped, string message) =>
        Assert.Contains(message, Refusal(SaveLines(text), new() { DropColumns = dropped.Split(',') }));

    [Fact]
    public void A_name_that_is_also_a_number_is_told()
    {
        Assert.Equal("1.5", Read(SaveLines("0,1|1.5,2.5"), new() { Header = true, DropColumns = ["1"] }));
        AssertTold("took '1' for a name");
    }

    [Fact]
    public void The_columns_of_a_table_keep_their_names()
    {
        Assert.Equal("a: 1 | c: 3", TableOf(",a,b,c|0,1,2,3", new() { DropColumns = ["3"] }));
        const string Array = "%%MatrixMarket matrix array real general|1 3|1|2|3";
        Assert.Equal("x1: 1 | x3: 3", TableOf(Array, new() { DropColumns = ["2"] }));
    }

    [Fact]
    public void Every_format_gives_the_other_columns()
    {
        string[] extensions = ["csv", "mtx", "npy", "npz"];
        var cases = Gen.Select(Gen.Int[1, 9], Gen.Bool.Array[2, 9].Where(drops => drops.Contains(false)), Gen.Bool);
        PCG random = new(2, 11);
        for (int trial = 0; trial < 80; trial++)
        {
            (int rows, bool[] drops, bool isComplex) = cases.Generate(random, null, out _);
            DenseView whole = DenseView.Allocate(isComplex ? Field.Complex : Field.Real, rows, drops.Length);
            int[] kept = [.. Enumerable.Range(0, drops.Length).Where(j => !drops[j])];
            Complex[,] expected = new Complex[rows, kept.Length];
            for (int i = 0; i < rows; i++)
            {
                for (int j = 0; j < drops.Length; j++)
                    whole[i, j] = Entry(i, j);
                for (int j = 0; j < kept.Length; j++)
                    expected[i, j] = Entry(i, kept[j]);
            }

            string path = Folder["a." + extensions[trial % extensions.Length]];
            MatrixFile.Write(path, new DenseData(whole));
            string[] numbers = [.. Enumerable.Range(1, drops.Length).Where(j => drops[j - 1]).Select(j => $"{j}")];
            ReadOptions options = new() { DropColumns = numbers, Header = false };
            using MatrixData read = MatrixFile.Read(path, options);
            using IMatrixSource opened = Open(path, options);
            AssertSame(expected, read);
            AssertSame(expected, opened);

            Complex Entry(int i, int j) => (i + j) % 3 == 0 ? 0 : new Complex((10 * i) + j + 0.5, isComplex ? -j : 0);
        }
    }
}
