using System.Globalization;
using Plumb.Api;
using Plumb.Client.Http;
using Plumb.Client.Vectors;
using Plumb.Data;
using Plumb.Kernels;
using Plumb.Running;

namespace Plumb.Client;

/// <summary>
/// A factored matrix A that a cluster holds under a name. Any number of threads may use it at once, for as long as its
/// <see cref="ClusterClient"/> is open. As on <see cref="Factorization"/>, the methods take one vector or several, one
/// after another, of <see cref="double"/> or <see cref="System.Numerics.Complex"/>; a complex matrix needs complex
/// ones. Each call goes to whichever matrix has the name at that time.
/// </summary>
public sealed class ClusterMatrix
{
    private readonly Connection _connection;
    private readonly NamedMatrixView _view;

    /// <summary>The part of a query that says how far to refine.</summary>
    private readonly string _refinement;

    internal ClusterMatrix(Connection connection, NamedMatrixView view, FactorOptions options)
    {
        _connection = connection;
        _view = view;
        _refinement = $"refine={options.Refinements?.ToString(CultureInfo.InvariantCulture) ?? "auto"}";
        if (options.Tolerance is { } tolerance)
            _refinement += $"&tolerance={tolerance.ToString(CultureInfo.InvariantCulture)}";
        Warnings = [.. ReportJson.Read(view.Report).Warnings.Select(CoordinatorText.ForProgram)];
    }

    /// <summary>Its name on the cluster.</summary>
    public string Name => _view.Name;

    /// <summary>The number of equations.</summary>
    public long Rows => _view.Rows;

    /// <summary>The number of unknowns.</summary>
    public long Columns => _view.Columns;

    /// <summary>The numerical rank. Below the short side, solutions are those of least norm.</summary>
    public int Rank => _view.Rank;

    /// <summary>What was left out or assumed when its file was read and it was factored, a line for each.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>
    /// Projects orthogonally onto the null space or the row space of A. The result may be the very same memory as the
    /// vectors; a call that fails or is cancelled may have written some of it.
    /// </summary>
    /// <exception cref="InvalidInputException">A value is not finite, a length does not fit, or A is gone.</exception>
    /// <exception cref="NotConvergedException">Refinement did not converge.</exception>
    public async Task<SolveInfo> ProjectAsync<T>(
        ReadOnlyMemory<T> vectors,
        Memory<T> result,
        Subspace onto = Subspace.Null,
        CancellationToken cancellationToken = default)
        where T : unmanaged
    {
        MatrixShape shape = ShapeOf<T>(vectors.Length, Columns);
        SpanRules.RequireRoom("result", result.Length, shape.Entries);
        string route = $"{Routes.Matrix(Name)}/project?onto={ApiJson.Name(onto)}&{_refinement}";
        DirectRequest request = new(route, Input: shape, Output: shape);
        return await request.SendAsync(_connection, vectors, result, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>The x that minimises ‖Ax − b‖, and among several the one of least norm.</summary>
    /// <exception cref="InvalidInputException">A value is not finite, a length does not fit, or A is gone.</exception>
    /// <exception cref="NotConvergedException">Refinement did not converge.</exception>
    public async Task<SolveInfo> SolveAsync<T>(
        ReadOnlyMemory<T> rightHandSides, Memory<T> solution, CancellationToken cancellationToken = default)
        where T : unmanaged
    {
        MatrixShape input = ShapeOf<T>(rightHandSides.Length, Rows);
        var output = MatrixShape.Dense(Columns, input.Columns, input.Field);
        SpanRules.RequireRoom("result", solution.Length, output.Entries);
        DirectRequest request = new($"{Routes.Matrix(Name)}/lstsq?{_refinement}", input, output);
        return await request.SendAsync(_connection, rightHandSides, solution, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Removes it from the cluster. Work that was already accepted on it still finishes.</summary>
    /// <exception cref="InvalidInputException">It is gone already.</exception>
    public Task DropAsync(CancellationToken cancellationToken = default) =>
        _connection.DeleteAsync(Routes.Matrix(Name), cancellationToken);

    /// <summary>The shape of so many numbers, as columns of the given length.</summary>
    private MatrixShape ShapeOf<T>(int numbers, long length)
        where T : unmanaged
    {
        Field field = LinearMap.FieldOf<T>();
        SpanRules.RequireField(field, _view.Field);
        return MatrixShape.Dense(length, SpanRules.CountVectors(numbers, length), field);
    }
}
