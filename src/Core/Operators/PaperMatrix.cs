using System.Globalization;
using System.Runtime.CompilerServices;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Operators;

/// <summary>
/// Rokhlin and Tygert's test matrix A = U·[B | B | … | B]·V, by position. U and V are permutations, and B is the circulant
/// with the band (1, −4, 6 + d, −4, 1), d = 16/(κ − 1). The dense variant adds E·F/√(mn), with Gaussian E and F of rank 10.
/// </summary>
internal sealed class PaperMatrix
{
    public const int LowRank = 10;

    private const long MaxColumns = 1L << 40;

    private readonly double[] _band;
    private readonly int[] _rowOrder;
    private readonly Permutation _columnOrder;
    private readonly PositionalRandom _f;

    public PaperMatrix(int rows, long columns, double condition, bool dense, long seed)
    {
        if (rows < 1 || rows > MatrixShape.MaxShortSide || columns < rows || columns > MaxColumns)
            throw new InvalidInputException($"the test matrix needs 1 to {MatrixShape.MaxShortSide} rows and from that many to {MaxColumns} columns, not {rows}×{columns}");
        if (!(condition > 1) || double.IsInfinity(condition))
            throw new InvalidInputException("the test matrix needs a finite condition number above 1");
        (Rows, Columns) = (rows, columns);

        // With fewer than five rows the band wraps onto itself.
        double[] band = [1, -4, 6 + (16 / (condition - 1)), -4, 1];
        _band = new double[Math.Min(rows, band.Length)];
        for (int k = 0; k < band.Length; k++)
            _band[k % _band.Length] += band[k];

        Permutation rowOrder = new(rows, PositionalRandom.Stream(seed, -1));
        _rowOrder = new int[rows + band.Length];
        for (int i = 0; i < _rowOrder.Length; i++)
            _rowOrder[i] = (int)rowOrder[(i + (2L * rows) - 2) % rows];
        _columnOrder = new(columns, PositionalRandom.Stream(seed, -2));
        _f = PositionalRandom.Stream(seed, -3);
        if (dense)
            ETransposed = MakeE(PositionalRandom.Stream(seed, -4));
    }

    public int Rows { get; }

    public long Columns { get; }

    /// <summary>Eᵀ/√(mn), for the dense variant.</summary>
    public SparseColumns? ETransposed { get; }

    public int EntriesPerColumn => _band.Length + (ETransposed is null ? 0 : LowRank);

    /// <summary>The matrix with its entries spelled out, for a file.</summary>
    public static IMatrixSource Generate(int rows, long columns, double condition, bool dense, long seed) =>
        new PaperEntries(new PaperMatrix(rows, columns, condition, dense, seed));

    /// <summary>The matrix as an operator, from the parameters of its address.</summary>
    public static IMatrixSource Open(IReadOnlyDictionary<string, string> parameters)
    {
        foreach (string key in parameters.Keys)
        {
            if (key is not ("rows" or "columns" or "condition" or "dense" or "seed"))
                throw new InvalidInputException($"operator:paper has no parameter '{key}'; it takes rows, columns, condition, dense and seed");
        }

        PaperMatrix matrix = new(Get<int>("rows"), Get<long>("columns"), Get<double>("condition"), Get<bool>("dense", "false"), Get<long>("seed", "1"));
        return new PaperData(matrix, 0, matrix.Columns);

        T Get<T>(string key, string? fallback = null)
            where T : IParsable<T> =>
            T.TryParse(parameters.GetValueOrDefault(key) ?? fallback, CultureInfo.InvariantCulture, out T? value)
                ? value
                : throw new InvalidInputException($"operator:paper needs a valid '{key}', as in operator:paper?rows=100&columns=100000&condition=1e8&dense=false");
    }

    /// <summary>Columns of the sparse part.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SparseColumns Band(long first, int count, ScratchBuffer structure, ScratchBuffer values)
    {
        int length = _band.Length;
        SparseColumns columns = Evenly(Rows, count, length, structure.Take<long>(StructureLength(count, length)), values.Take<double>((long)count * length));
        Span<int> indices = columns.Indices.Span();
        Span<double> entries = columns.Values.Span();
        for (int j = 0, p = 0; j < count; j++)
        {
            int top = (int)(_columnOrder[first + j] % Rows);
            for (int k = 0; k < length; k++, p++)
                (indices[p], entries[p]) = (_rowOrder[top + k], _band[k]);
        }

        return columns;
    }

    /// <summary>Columns of F.</summary>
    public SparseColumns F(long first, int count, ScratchBuffer structure, ScratchBuffer values) =>
        Gaussian(_f, first, count, structure.Take<long>(StructureLength(count, LowRank)), values.Take<double>((long)count * LowRank));

    private static long StructureLength(int count, int perColumn) => count + 2 + ((long)count * perColumn / 2);

    private static SparseColumns Evenly(int rows, int count, int perColumn, LongArray<long> structure, LongArray<double> values)
    {
        for (int j = 0; j <= count; j++)
            structure[j] = (long)j * perColumn;
        return new(rows, 1, structure.Slice(0, count + 1), structure.Slice(count + 1).Cast<int>().Slice(0, values.Length), values);
    }

    private static SparseColumns Gaussian(PositionalRandom random, long first, int count, LongArray<long> structure, LongArray<double> values)
    {
        SparseColumns columns = Evenly(LowRank, count, LowRank, structure, values);
        Span<int> indices = columns.Indices.Span();
        for (int p = 0; p < indices.Length; p++)
            indices[p] = p % LowRank;
        random.Fill(values.Span(), first * LowRank, 1, gaussian: true);
        return columns;
    }

    private SparseColumns MakeE(PositionalRandom random)
    {
        SparseColumns e = Gaussian(random, 0, Rows, LongArray.Allocate<long>(StructureLength(Rows, LowRank)), LongArray.Allocate<double>(Rows * LowRank));
        foreach (ref double entry in e.Values.Span())
            entry /= Math.Sqrt((double)Rows * Columns);
        return e;
    }
}
