using System.Globalization;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>A matrix cannot have missing values, so it may not hold a number that --missing makes a marker.</summary>
internal static class MarkedEntries
{
    /// <summary>Takes the matrix over, and returns it if it has none.</summary>
    public static IMatrixSource Refuse(IMatrixSource matrix, ReadContext context)
    {
        if (context.Options.Missing is null || MissingMarkers.Of(context.Options).Numbers is not [_, ..] markers)
            return matrix;
        return matrix.DisposeOnFailure(source =>
        {
            // A sparse scan passes over zeros.
            if (source.Shape.Kind == MatrixKind.Sparse && !markers.Contains(0))
                CheckStored(source, markers, context);
            else
                CheckAll(source, markers, context);
            return source;
        });
    }

    private static void CheckAll(IMatrixSource matrix, double[] markers, ReadContext context)
    {
        MatrixShape shape = matrix.Shape;
        int components = (int)shape.Field;
        long width = shape.Across(shape.LongAxis);
        long entry = 0;
        foreach (LongArray<double> run in DenseScan.Runs(matrix, shape.LongAxis, context.Cancellation))
        {
            for (long at = 0; at < run.Length; at += components, entry++)
            {
                if (IsMarker(run.Span(at, components), markers))
                    throw Marked(run[at], shape.LongAxis, entry / width, entry % width, context);
            }
        }
    }

    private static void CheckStored(IMatrixSource matrix, double[] markers, ReadContext context)
    {
        Axis axis = matrix.Shape.LongAxis;
        int components = (int)matrix.Shape.Field;
        foreach ((long first, SparseData window) in SparseScan.Windows(matrix, axis, context.Cancellation))
        {
            for (long line = 0; line < window.Lines; line++)
            {
                for (long p = window.Starts[line]; p < window.Starts[line + 1]; p++)
                {
                    ReadOnlySpan<double> value = window.Values.Span(p * components, components);
                    if (IsMarker(value, markers))
                        throw Marked(value[0], axis, first + line, window.Indices[p], context);
                }
            }
        }
    }

    private static bool IsMarker(ReadOnlySpan<double> entry, double[] markers) =>
        entry is [_] or [_, 0] && markers.Contains(entry[0]);

    private static InvalidInputException Marked(double value, Axis axis, long line, long place, ReadContext context)
    {
        (long row, long column) = axis == Axis.Rows ? (line, place) : (place, line);
        return context.Fault(
            $"{value.ToString(CultureInfo.InvariantCulture)} at row {row + 1}, column {column + 1} "
            + "is a missing value by --missing, and a matrix can have none");
    }
}
