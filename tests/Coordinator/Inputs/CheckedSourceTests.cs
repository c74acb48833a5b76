using Plumb.Api;
using Plumb.Coordinator.Inputs;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Coordinator.Tests;

public sealed class CheckedSourceTests
{
    [Theory]
    [InlineData("by column")]
    [InlineData("by row")]
    [InlineData("sparse")]
    public void A_piece_that_has_changed_since_it_was_first_read_is_refused(string layout)
    {
        // In each layout, the last value is in the last column.
        var values = LongArray.Copy<double>([1, 2, 3, 4, 5, 6, 7, 8]);
        var starts = LongArray.Copy<long>([0, 2, 4, 6, 8]);
        var indices = LongArray.Copy<int>([0, 1, 0, 1, 0, 1, 0, 1]);
        MatrixData matrix = layout switch
        {
            "by column" => new DenseData(DenseView.ColumnMajor(values, Field.Real, 2, 4)),
            "by row" => new DenseData(DenseView.RowMajor(values, Field.Real, 2, 4)),
            _ => new SparseData(Axis.Columns, 2, Field.Real, starts, indices, values),
        };
        using CheckedSource source = new(matrix, [("spool", 0)], "send it again");
        source.Read(Axis.Columns, 0, 2);
        source.Read(Axis.Columns, 2, 2);

        values[7] = Math.BitIncrement(8);
        Assert.Equal(1, source.Read(Axis.Columns, 0, 2).ToDense()[0, 0]);
        var error = Assert.Throws<ProblemException>(() => source.Read(Axis.Columns, 2, 2));
        Assert.Contains("spool is damaged", error.Message);
    }

    [Fact]
    public void A_file_that_has_shrunk_is_not_touched()
    {
        using ScratchFolder folder = new();
        var spool = folder.Write("spool", "abc");
        DenseData matrix = new(DenseView.Allocate(Field.Real, 1, 1));
        using CheckedSource source = new(matrix, [(spool, 4)], "send it again");
        Assert.Contains("3 bytes of 4", Assert.Throws<ProblemException>(() => source.Read(Axis.Columns, 0, 1)).Message);
    }
}
