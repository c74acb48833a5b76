using Plumb.Kernels;

namespace Plumb.Blocks;

/// <summary>A value that cannot be used, with its place as the blocks have it.</summary>
internal readonly record struct BadValue(long Row, long Column, double Value);

/// <summary>
/// Where each long input first goes wrong, and how large its values are. It is laid over the doubles of a partial
/// result: a bad value for each input, the two extremes of the scaling, and the largest entry of each vector.
/// </summary>
internal readonly struct Inspection(LongArray<double> values)
{
    // A bad value's column counts from 1, so that zeros mean that there is none.
    private const int ColumnField = 0;
    private const int RowField = 1;
    private const int ValueField = 2;
    private const int Fields = 3;

    private const int ScalingAt = Fields * ((int)Input.Scaling + 1);
    private const int VectorsAt = ScalingAt + 2;

    public enum Input
    {
        Matrix,
        Vectors,
        Scaling,
    }

    public ref double LargestScaling => ref values[ScalingAt];

    /// <summary>One over its smallest entry that is not 0.</summary>
    public ref double LargestInverseScaling => ref values[ScalingAt + 1];

    public static long Length(int vectors) => VectorsAt + vectors;

    public ref double Largest(int vector) => ref values[VectorsAt + vector];

    public BadValue? FirstBad(Input input)
    {
        Span<double> fields = FieldsOf(input);
        if (fields[ColumnField] == 0)
            return null;
        return new((long)fields[RowField], (long)fields[ColumnField] - 1, fields[ValueField]);
    }

    /// <summary>Only the first bad value of an input is kept.</summary>
    public void Report(Input input, BadValue bad)
    {
        Span<double> fields = FieldsOf(input);
        if (fields[ColumnField] != 0)
            return;
        fields[ColumnField] = bad.Column + 1;
        fields[RowField] = bad.Row;
        fields[ValueField] = bad.Value;
    }

    public void Merge(Inspection next)
    {
        for (Input input = Input.Matrix; input <= Input.Scaling; input++)
        {
            if (next.FirstBad(input) is { } bad)
                Report(input, bad);
        }

        LargestScaling = Math.Max(LargestScaling, next.LargestScaling);
        LargestInverseScaling = Math.Max(LargestInverseScaling, next.LargestInverseScaling);
        for (int v = 0; v < values.Length - VectorsAt; v++)
            Largest(v) = Math.Max(Largest(v), next.Largest(v));
    }

    private Span<double> FieldsOf(Input input) => values.Span((int)input * Fields, Fields);
}
