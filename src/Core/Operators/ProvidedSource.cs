using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Operators;

/// <summary>
/// One operator of a provider's family. A run of its columns comes in several segments, each an operator of its own, so
/// that threads can share it.
/// </summary>
internal sealed class ProvidedSource<T> : IMatrixSource
    where T : unmanaged
{
    /// <summary>Enough to keep the threads busy. It is fixed so that the bits do not depend on their number.</summary>
    private const int PreferredSegments = 16;

    // A segment is long enough to be worth a call, and short enough that its vectors take only megabytes.
    private const int FewestColumns = 4096;
    private const int MostColumns = 1 << 20;

    private readonly IOperatorProvider<T> _provider;
    private readonly IReadOnlyDictionary<string, string> _parameters;

    public ProvidedSource(
        IOperatorProvider<T> provider, IReadOnlyDictionary<string, string> parameters, SettingNames names)
    {
        _provider = provider;
        _parameters = parameters;
        (int rows, long columns) = Ask(() => provider.GetSize(parameters));
        if (rows < 1 || columns < rows)
        {
            throw new InvalidInputException(
                $"operator:{provider.Name} is {rows}×{columns}, but an operator must be wide; "
                + $"give its adjoint and use {names.Transpose}");
        }

        Shape = new(rows, columns, (Field)Scalar.Components<T>(), MatrixKind.Operator, columns);
    }

    public MatrixShape Shape { get; }

    public MatrixData Read(Axis axis, long start, long count)
    {
        if (axis != Axis.Columns)
            throw new InvalidInputException($"operator:{_provider.Name} can only stand for the matrix");

        long step = Math.Clamp((count + PreferredSegments - 1) / PreferredSegments, FewestColumns, MostColumns);
        long end = start + count;

        // Even an empty run has a segment, which gives it its shape.
        List<MatrixData> segments = [Segment(start, (int)Math.Min(step, count))];
        for (long first = start + step; first < end; first += step)
            segments.Add(Segment(first, (int)Math.Min(step, end - first)));
        return new JoinedData(Axis.Columns, segments);
    }

    public void Dispose()
    {
    }

    private static bool BlamesParameters(Exception exception) =>
        exception is ArgumentException or FormatException or KeyNotFoundException or OverflowException;

    /// <summary>The provider is not asked for it until it is first applied.</summary>
    private OperatorData<T> Segment(long first, int columns)
    {
        Lazy<ILinearOperator<T>> source = new(() => Create(first, columns));
        return new(source, (int)Shape.Rows, columns);
    }

    private ILinearOperator<T> Create(long first, int columns)
    {
        ILinearOperator<T> made = Ask(() => _provider.CreateBlock(_parameters, first, columns));
        if (made.Rows != Shape.Rows || made.Columns != columns)
        {
            throw new InvalidInputException(
                $"operator:{_provider.Name} made a {made.Rows}×{made.Columns} block "
                + $"where {Shape.Rows}×{columns} was asked for");
        }

        return made;
    }

    private TResult Ask<TResult>(Func<TResult> question)
    {
        try
        {
            return question();
        }
        catch (Exception exception) when (BlamesParameters(exception))
        {
            throw new InvalidInputException($"operator:{_provider.Name}: {exception.Message}", exception);
        }
    }
}
