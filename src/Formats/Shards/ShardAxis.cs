using Plumb.Data;

namespace Plumb.Formats;

/// <summary>Decides whether shards go one below another, along the rows, or side by side.</summary>
internal static class ShardAxis
{
    /// <summary>The axis that --shard-axis names, if it is given.</summary>
    public static Axis? Given(ReadOptions options) => options.ShardAxis?.ToLowerInvariant() switch
    {
        null => null,
        "rows" => Axis.Rows,
        "columns" => Axis.Columns,
        _ => throw new InvalidInputException($"--shard-axis is rows or columns, not {options.ShardAxis.Quoted()}"),
    };

    /// <summary>The side in which the shards differ; if they are all alike, their own long side.</summary>
    public static Axis Guess(MatrixShape[] shapes, ReadContext context)
    {
        MatrixShape first = shapes[0];
        bool sameRows = shapes.All(shape => shape.Rows == first.Rows);
        bool sameColumns = shapes.All(shape => shape.Columns == first.Columns);
        if (sameRows != sameColumns)
            return sameRows ? Axis.Columns : Axis.Rows;

        // Joined the other way, short shards would also be joined along the long side of the whole.
        Axis axis = first.Rows >= first.Columns ? Axis.Rows : Axis.Columns;
        bool fitEitherWay = sameRows && first.Across(axis) * shapes.Length > first.Along(axis);
        if (fitEitherWay)
        {
            string chosen = axis == Axis.Rows ? "one below another" : "side by side";
            string other = axis == Axis.Rows ? "columns" : "rows";
            context.Note(
                $"joined {shapes.Length} shards of {SizeOf(first)} {chosen}; "
                + $"--shard-axis {other} joins them the other way");
        }

        return axis;
    }

    public static string SizeOf(MatrixShape shape) => $"{shape.Rows} x {shape.Columns}";
}
