using Plumb.Kernels;

namespace Plumb.Blocks;

/// <summary>The result of an inspection, laid over its doubles: where each long input first goes wrong, and how large its values are.</summary>
internal readonly struct Inspection(LongArray<double> values)
{
    private const int FaultLength = 3;
    private const int Header = 3 * FaultLength;

    public enum Input
    {
        Matrix,
        Vectors,
        Scaling,
    }

    public ref double LargestScaling => ref values[Header];

    public static long Length(int vectors) => Header + 1 + vectors;

    public ref double Largest(int vector) => ref values[Header + 1 + vector];

    public (long Row, long Column, double Value)? Fault(Input input)
    {
        int at = (int)input * FaultLength;
        return values[at] == 0 ? null : ((long)values[at + 1], (long)values[at] - 1, values[at + 2]);
    }

    /// <summary>Only the first fault of an input is kept.</summary>
    public void Report(Input input, long row, long column, double value)
    {
        int at = (int)input * FaultLength;
        if (values[at] == 0)
            (values[at], values[at + 1], values[at + 2]) = (column + 1, row, value);
    }

    public void Merge(Inspection next)
    {
        for (Input input = Input.Matrix; input <= Input.Scaling; input++)
        {
            if (next.Fault(input) is { } fault)
                Report(input, fault.Row, fault.Column, fault.Value);
        }

        LargestScaling = Math.Max(LargestScaling, next.LargestScaling);
        for (int v = 0; Length(v) < values.Length; v++)
            Largest(v) = Math.Max(Largest(v), next.Largest(v));
    }
}
