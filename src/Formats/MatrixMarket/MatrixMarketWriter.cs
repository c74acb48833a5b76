using System.Text;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>Writes a sparse matrix in coordinate form and any other as an array, always as "general".</summary>
internal static class MatrixMarketWriter
{
    /// <summary>The rows or columns of a sparse matrix that one thread prints at once.</summary>
    private const int RunLines = 2048;

    public static void Write(Stream stream, IMatrixSource matrix, CancellationToken cancellation)
    {
        if (matrix.Shape.Kind == MatrixKind.Sparse)
            WriteCoordinates(stream, matrix, cancellation);
        else
            WriteArray(stream, matrix, cancellation);
    }

    private static void WriteHeader(Stream stream, string form, Field field, string size)
    {
        string fieldName = field == Field.Real ? "real" : "complex";
        stream.Write(Encoding.ASCII.GetBytes($"%%MatrixMarket matrix {form} {fieldName} general\n{size}\n"));
    }

    private static void WriteArray(Stream stream, IMatrixSource matrix, CancellationToken cancellation)
    {
        MatrixShape shape = matrix.Shape;
        int components = (int)shape.Field;
        WriteHeader(stream, "array", shape.Field, $"{shape.Rows} {shape.Columns}");
        DenseTextWriter.Write(stream, matrix, Axis.Columns, PrintRun, cancellation);

        void PrintRun(TextBuffer text, ReadOnlySpan<double> run, long entriesBefore)
        {
            for (int i = 0; i < run.Length; i += components)
                PrintValue(text, run.Slice(i, components));
        }
    }

    private static void WriteCoordinates(Stream stream, IMatrixSource matrix, CancellationToken cancellation)
    {
        MatrixShape shape = matrix.Shape;
        Axis axis = shape.LongAxis;

        // The size line has to be exact, and a source that is computed may only estimate its count.
        long entries = SparseScan.Windows(matrix, axis, cancellation).Sum(window => window.Lines.Shape.Entries);
        WriteHeader(stream, "coordinate", shape.Field, $"{shape.Rows} {shape.Columns} {entries}");

        List<TextBuffer> texts = [];
        foreach ((long first, SparseData window) in SparseScan.Windows(matrix, axis, cancellation))
        {
            int runs = (int)((window.Lines + RunLines - 1) / RunLines);
            while (texts.Count < runs)
                texts.Add(new TextBuffer());
            Team.For(runs, Environment.ProcessorCount, run =>
            {
                long start = (long)run * RunLines;
                long end = Math.Min(window.Lines, start + RunLines);
                for (long j = start; j < end; j++)
                    PrintLine(texts[run], window, j, number: first + j + 1, axis);
            });
            foreach (TextBuffer text in texts.Take(runs))
                text.MoveTo(stream);
        }
    }

    /// <summary>Prints the entries of a window's line j, which is the row or column of that number, from 1.</summary>
    private static void PrintLine(TextBuffer text, SparseData window, long j, long number, Axis axis)
    {
        int components = (int)window.Field;
        for (long p = window.Starts[j]; p < window.Starts[j + 1]; p++)
        {
            long index = window.Indices[p] + 1L;
            text.Add(axis == Axis.Rows ? number : index);
            text.Add(' ');
            text.Add(axis == Axis.Rows ? index : number);
            text.Add(' ');
            PrintValue(text, window.Values.Span(p * components, components));
        }
    }

    private static void PrintValue(TextBuffer text, ReadOnlySpan<double> components)
    {
        for (int component = 0; component < components.Length; component++)
        {
            text.Add(components[component]);
            text.Add(component == components.Length - 1 ? '\n' : ' ');
        }
    }
}
