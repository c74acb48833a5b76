using System.Globalization;
using System.Runtime.CompilerServices;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Operators;

/// <summary>
/// Rokhlin and Tygert's test matrix A = U·[B | B | … | B]·V, by position. U and V are permutations, and B is the
/// circulant with the band (1, −4, 6 + d, −4, 1). Its eigenvalues run from d to 16 + d, so d = 16/(κ − 1).
/// The dense variant adds E·F/√(mn), with Gaussian E and F of rank <see cref="LowRank"/>.
/// </summary>
internal sealed class PaperMatrix
{
    public const int LowRank = 10;

    /// <summary>Far more than can be worked through, and few enough that every count of entries fits a long.</summary>
    private const long MaxColumns = 1L << 40;

    /// <summary>Entries of the band on each side of the diagonal.</summary>
    private const int HalfBand = 2;

    // The seed's streams. They are negative so that a sketch with the same seed is unrelated to the matrix.
    private const int StreamOfU = -1;
    private const int StreamOfV = -2;
    private const int StreamOfF = -3;
    private const int StreamOfE = -4;

    private readonly double[] _band;

    /// <summary>Entry k of column j of B is in row _rowOrder[j + k] of A. It repeats, so that no index wraps.</summary>
    private readonly int[] _rowOrder;

    private readonly Permutation _columnOrder;
    private readonly PositionalRandom _f;

    public PaperMatrix(int rows, long columns, double condition, bool dense, long seed)
    {
        if (rows < 1 || rows > MatrixShape.MaxShortSide || columns < rows || columns > MaxColumns)
        {
            throw new InvalidInputException(
                $"the test matrix needs 1 to {MatrixShape.MaxShortSide} rows "
                + $"and from that many to {MaxColumns} columns, not {rows}×{columns}");
        }

        if (!double.IsFinite(condition) || condition <= 1)
            throw new InvalidInputException("the test matrix needs a finite condition number above 1");

        Rows = rows;
        Columns = columns;
        _band = MakeBand(rows, condition);
        _rowOrder = MakeRowOrder(rows, PositionalRandom.Stream(seed, StreamOfU));
        _columnOrder = new(columns, PositionalRandom.Stream(seed, StreamOfV));
        _f = PositionalRandom.Stream(seed, StreamOfF);
        if (dense)
            ETransposed = MakeE(PositionalRandom.Stream(seed, StreamOfE));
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
            {
                throw new InvalidInputException(
                    $"operator:paper has no parameter '{key}'; it takes rows, columns, condition, dense and seed");
            }
        }

        PaperMatrix matrix = new(
            Parse<int>(parameters, "rows"),
            Parse<long>(parameters, "columns"),
            Parse<double>(parameters, "condition"),
            Parse<bool>(parameters, "dense", fallback: "false"),
            Parse<long>(parameters, "seed", fallback: "1"));
        return new PaperData(matrix, 0, matrix.Columns);
    }

    /// <summary>Columns of U·[B | B | … | B]·V, in the two buffers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SparseColumns Band(long first, int count, ScratchBuffer structure, ScratchBuffer values)
    {
        int length = _band.Length;
        SparseColumns columns = EvenColumns(
            Rows,
            count,
            length,
            structure.Take<long>(StructureLength(count, length)),
            values.Take<double>((long)count * length));
        Span<int> indices = columns.Indices.Span();
        Span<double> entries = columns.Values.Span();
        for (int j = 0, p = 0; j < count; j++)
        {
            int columnOfB = (int)(_columnOrder[first + j] % Rows);
            for (int k = 0; k < length; k++, p++)
                (indices[p], entries[p]) = (_rowOrder[columnOfB + k], _band[k]);
        }

        return columns;
    }

    /// <summary>Columns of F, in the two buffers.</summary>
    public SparseColumns F(long first, int count, ScratchBuffer structure, ScratchBuffer values) => Gaussian(
        _f,
        first,
        count,
        structure.Take<long>(StructureLength(count, LowRank)),
        values.Take<double>((long)count * LowRank));

    private static T Parse<T>(IReadOnlyDictionary<string, string> parameters, string key, string? fallback = null)
        where T : IParsable<T>
    {
        string? text = parameters.GetValueOrDefault(key) ?? fallback;
        if (T.TryParse(text, CultureInfo.InvariantCulture, out T? value))
            return value;
        throw new InvalidInputException(
            $"operator:paper needs a valid '{key}', "
            + "as in operator:paper?rows=100&columns=100000&condition=1e8&dense=false");
    }

    /// <summary>With fewer than five rows the band wraps onto itself.</summary>
    private static double[] MakeBand(int rows, double condition)
    {
        double d = 16 / (condition - 1);
        double[] band = [1, -4, 6 + d, -4, 1];
        double[] wrapped = new double[Math.Min(rows, band.Length)];
        for (int k = 0; k < band.Length; k++)
            wrapped[k % wrapped.Length] += band[k];
        return wrapped;
    }

    private static int[] MakeRowOrder(int rows, PositionalRandom random)
    {
        Permutation u = new(rows, random);
        int[] order = new int[rows + (2 * HalfBand) + 1];
        for (int i = 0; i < order.Length; i++)
        {
            // i − HalfBand, modulo the rows, by way of a sum that is never negative.
            long rowOfB = (i - HalfBand + ((long)HalfBand * rows)) % rows;
            order[i] = (int)u[rowOfB];
        }

        return order;
    }

    /// <summary>Longs that hold the starts of so many columns, and after them the indices, two to a long.</summary>
    private static long StructureLength(int count, int perColumn) => count + 2 + ((long)count * perColumn / 2);

    /// <summary>Columns with equally many entries, whose indices and values are still to be written.</summary>
    private static SparseColumns EvenColumns(
        int rows, int count, int perColumn, LongArray<long> structure, LongArray<double> values)
    {
        for (int j = 0; j <= count; j++)
            structure[j] = (long)j * perColumn;
        LongArray<long> starts = structure.Slice(0, count + 1);
        LongArray<int> indices = structure.Slice(count + 1).Cast<int>().Slice(0, values.Length);
        return new(rows, Components: 1, starts, indices, values);
    }

    /// <summary>Columns of a Gaussian matrix of <see cref="LowRank"/> rows. Its values are also column-major.</summary>
    private static SparseColumns Gaussian(
        PositionalRandom random, long first, int count, LongArray<long> structure, LongArray<double> values)
    {
        SparseColumns columns = EvenColumns(LowRank, count, LowRank, structure, values);
        Span<int> indices = columns.Indices.Span();
        for (int p = 0; p < indices.Length; p++)
            indices[p] = p % LowRank;
        random.Fill(values.Span(), first * LowRank, step: 1, gaussian: true);
        return columns;
    }

    private SparseColumns MakeE(PositionalRandom random)
    {
        LongArray<long> structure = LongArray.Allocate<long>(StructureLength(Rows, LowRank));
        LongArray<double> values = LongArray.Allocate<double>(Rows * LowRank);
        SparseColumns e = Gaussian(random, 0, Rows, structure, values);
        foreach (ref double entry in e.Values.Span())
            entry /= Math.Sqrt((double)Rows * Columns);
        return e;
    }
}
