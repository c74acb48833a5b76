using System.Text;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>Writes a sparse matrix in coordinate form and any other as an array, always as "general".</summary>
internal static class MatrixMarketWriter
{
    private const int LinesAtOnce = 2048;

    public static void Write(Stream stream, IMatrixSource matrix, CancellationToken cancellation)
    {
        MatrixShape shape = matrix.Shape;
        string field = shape.Field == Field.Real ? "real" : "complex";
        if (shape.Kind == MatrixKind.Sparse)
        {
            // The size line has to be exact, and a source that is computed may only estimate its count.
            long entries = MatrixScan.Sparse(matrix, shape.LongAxis, cancellation).Sum(run => run.Lines.Shape.Entries);
            stream.Write(Encoding.ASCII.GetBytes($"%%MatrixMarket matrix coordinate {field} general\n{shape.Rows} {shape.Columns} {entries}\n"));
            WriteCoordinates(stream, matrix, cancellation);
            return;
        }

        stream.Write(Encoding.ASCII.GetBytes($"%%MatrixMarket matrix array {field} general\n{shape.Rows} {shape.Columns}\n"));
        DenseTextWriter.Write(stream, matrix, Axis.Columns, (text, run, _) =>
        {
            for (int i = 0; i < run.Length; i += (int)shape.Field)
                Print(text, run.Slice(i, (int)shape.Field));
        }, cancellation);
    }

    private static void WriteCoordinates(Stream stream, IMatrixSource matrix, CancellationToken cancellation)
    {
        Axis axis = matrix.Shape.LongAxis;
        List<TextBuffer> texts = [];
        foreach ((long first, SparseData lines) in MatrixScan.Sparse(matrix, axis, cancellation))
        {
            int runs = (int)((lines.Lines + LinesAtOnce - 1) / LinesAtOnce);
            while (texts.Count < runs)
                texts.Add(new TextBuffer());
            Team.For(runs, Environment.ProcessorCount, run =>
            {
                for (long j = (long)run * LinesAtOnce; j < Math.Min(lines.Lines, (run + 1L) * LinesAtOnce); j++)
                    PrintLine(texts[run], lines, j, first + j + 1, axis);
            });
            texts.GetRange(0, runs).ForEach(text => text.MoveTo(stream));
        }
    }

    private static void PrintLine(TextBuffer text, SparseData lines, long j, long number, Axis axis)
    {
        int parts = (int)lines.Field;
        for (long p = lines.Starts[j]; p < lines.Starts[j + 1]; p++)
        {
            long index = lines.Indices[p] + 1L;
            text.Add(axis == Axis.Rows ? number : index);
            text.Add(' ');
            text.Add(axis == Axis.Rows ? index : number);
            text.Add(' ');
            Print(text, lines.Values.Span(p * parts, parts));
        }
    }

    private static void Print(TextBuffer text, ReadOnlySpan<double> parts)
    {
        for (int part = 0; part < parts.Length; part++)
        {
            text.Add(parts[part]);
            text.Add(part == parts.Length - 1 ? '\n' : ' ');
        }
    }
}
