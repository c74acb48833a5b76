using System.Diagnostics.CodeAnalysis;
using Plumb.Api;
using Plumb.Client.Jobs;
using Plumb.Client.Vectors;
using Plumb.Data;
using Plumb.Formats;
using Plumb.Operators;

namespace Plumb.Client;

/// <summary>
/// One input of a job: a file, something that the cluster has, or numbers in memory. A string converts to one. Nothing
/// is read until the job is submitted.
/// </summary>
public sealed class ClusterInput
{
    private readonly Action<JobForm, Role> _add;

    private ClusterInput(Action<JobForm, Role> add, ReadOptions? reading = null)
    {
        _add = add;
        Reading = reading;
    }

    internal ReadOptions? Reading { get; }

    /// <summary>The same as <see cref="From"/>.</summary>
    [return: NotNullIfNotNull(nameof(address))]
    public static implicit operator ClusterInput?(string? address) => address is null ? null : From(address);

    /// <summary>An input as the <c>plumb</c> command names it.</summary>
    /// <param name="address">
    /// A local file, glob or folder of shards, which is uploaded; or <c>data:PATH</c> under the cluster's data root.
    /// The matrix may also be <c>@NAME</c> or <c>operator:NAME?…</c>.
    /// </param>
    /// <param name="reading">How to read its files.</param>
    public static ClusterInput From(string address, ReadingOptions? reading = null)
    {
        ArgumentNullException.ThrowIfNull(address);
        bool isOnCluster =
            address.StartsWith('@') || Submission.IsShared(address) || OperatorCatalog.IsAddress(address);
        if (isOnCluster)
            return new((form, role) => form.AddAddress(role, address), reading?.ToReadOptions());
        return new((form, role) => form.AddFiles(role, address), reading?.ToReadOptions());
    }

    /// <summary>Vectors, or the columns of a dense matrix, one after another. They are not copied.</summary>
    /// <typeparam name="T"><see cref="double"/> or <see cref="System.Numerics.Complex"/>.</typeparam>
    /// <param name="values">The numbers.</param>
    /// <param name="columns">How many vectors or columns they are.</param>
    /// <exception cref="InvalidInputException">The numbers do not make so many columns.</exception>
    public static ClusterInput FromMemory<T>(ReadOnlyMemory<T> values, int columns = 1)
        where T : unmanaged
    {
        if (values.IsEmpty || columns < 1 || values.Length % columns != 0)
            throw new InvalidInputException($"{values.Length} numbers do not make {columns} columns of one length");
        var shape = MatrixShape.Dense(values.Length / columns, columns, LinearMap.FieldOf<T>(), flat: columns == 1);
        return new((form, role) => form.Add(role, $"the {ApiJson.Name(role)}", new VectorsContent<T>(values, shape)));
    }

    /// <param name="label">What messages call it.</param>
    /// <param name="data">The matrix, which the caller still owns.</param>
    internal static ClusterInput FromData(string label, MatrixData data) =>
        new((form, role) => form.Add(role, label, new MatrixContent(data)));

    /// <param name="label">What messages call it.</param>
    /// <param name="open">Opens a file of unknown length, such as a pipe.</param>
    internal static ClusterInput FromStream(string label, Func<Stream> open) =>
        new((form, role) => form.Add(role, label, new FileContent(label, bytes: 0, open)));

    internal void AddTo(JobForm form, Role role) => _add(form, role);
}
