using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Operators;

/// <summary>One operator of a provider's family. A run of its columns comes in several blocks, so that threads can share it.</summary>
internal sealed class ProvidedSource<T> : IMatrixSource
    where T : unmanaged
{
    private const int Pieces = 16;
    private const int FewestColumns = 4096;
    private const int MostColumns = 1 << 20;

    private readonly IOperatorProvider<T> _provider;
    private readonly IReadOnlyDictionary<string, string> _parameters;

    public ProvidedSource(IOperatorProvider<T> provider, IReadOnlyDictionary<string, string> parameters, SettingNames names)
    {
        (_provider, _parameters) = (provider, parameters);
        (int rows, long columns) = Ask(() => provider.GetSize(parameters));
        if (rows < 1 || columns < rows)
            throw new InvalidInputException($"operator:{provider.Name} is {rows}×{columns}, but an operator must be wide; give its adjoint and use {names.Transpose}");
        Shape = new(rows, columns, (Field)Scalar.Components<T>(), MatrixKind.Operator, columns);
    }

    public MatrixShape Shape { get; }

    public MatrixData Read(Axis axis, long start, long count)
    {
        if (axis != Axis.Columns)
            throw new InvalidInputException($"operator:{_provider.Name} can only stand for the matrix");
        long step = Math.Clamp((count + Pieces - 1) / Pieces, FewestColumns, MostColumns);
        List<MatrixData> pieces = [];
        for (long first = start; first < start + count || pieces.Count == 0; first += step)
            pieces.Add(Piece(first, (int)Math.Min(step, start + count - first)));
        return new JoinedData(Axis.Columns, pieces);
    }

    public void Dispose()
    {
    }

    private OperatorData<T> Piece(long first, int columns) => new(new(() => Create(first, columns)), (int)Shape.Rows, columns);

    private ILinearOperator<T> Create(long first, int columns)
    {
        ILinearOperator<T> block = Ask(() => _provider.CreateBlock(_parameters, first, columns));
        if (block.Rows != Shape.Rows || block.Columns != columns)
            throw new InvalidInputException($"operator:{_provider.Name} made a {block.Rows}×{block.Columns} block where {Shape.Rows}×{columns} was asked for");
        return block;
    }

    private TResult Ask<TResult>(Func<TResult> question)
    {
        try
        {
            return question();
        }
        catch (Exception exception) when (exception is ArgumentException or FormatException or KeyNotFoundException or OverflowException)
        {
            throw new InvalidInputException($"operator:{_provider.Name}: {exception.Message}", exception);
        }
    }
}
