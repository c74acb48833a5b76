using Microsoft.Extensions.Logging;
using Plumb.Api;
using Plumb.Coordinator.Engine;
using Plumb.Coordinator.Monitoring;
using Plumb.Coordinator.Settings;
using Plumb.Coordinator.State;

namespace Plumb.Coordinator.Matrices;

/// <summary>The named matrices. A change is on disk before anyone sees it.</summary>
internal sealed class MatrixRegistry(StateDirectory state, MatrixRestorer restorer, ServiceLimits limits, ILogger log)
{
    private readonly Dictionary<string, NamedMatrix> _matrices = [];

    // Apart from the dictionary's lock, so that look-ups never wait for the disk.
    private readonly Lock _changing = new();

    /// <summary>Takes up the matrices that an earlier coordinator stored.</summary>
    public void ReadStored()
    {
        foreach (MatrixRecord record in state.Database.ReadAll<MatrixRecord>(StateTable.Matrices))
        {
            lock (_matrices)
                _matrices[record.Name] = new(record, state.Files, restorer) { OnRenewed = StoreRenewed };
        }
    }

    public IReadOnlyList<NamedMatrixView> List() => [.. Snapshot().Select(matrix => matrix.View())];

    public NamedMatrixView Describe(string name) => Find(name).View();

    public bool Contains(string name)
    {
        lock (_matrices)
            return _matrices.ContainsKey(name);
    }

    /// <summary>What nodes keep the named matrices' pieces under.</summary>
    public IEnumerable<Guid> PieceKeys() =>
        Snapshot().Select(matrix => PieceKey.Of(matrix.Record.LastingId(), matrix.Record.Partition));

    public void CheckRoom(string name)
    {
        if (Contains(name) || Snapshot().Length < limits.Matrices)
            return;
        throw new ProblemException(ProblemDocument.Conflict(
            $"the cluster holds {limits.Matrices} named matrices, which is the limit; drop one first"));
    }

    /// <summary>The caller releases it.</summary>
    public NamedMatrix Lease(string name)
    {
        lock (_matrices)
            return Find(name).Lease();
    }

    /// <summary>That very matrix, even if its name has since been dropped or given to another.</summary>
    public NamedMatrix Lease(MatrixRecord record)
    {
        lock (_matrices)
        {
            NamedMatrix? current = _matrices.GetValueOrDefault(record.Name);
            bool isSame = current?.Record.Id == record.Id && current.Record.Created == record.Created;
            return isSame ? current!.Lease() : new(record, state.Files, restorer);
        }
    }

    /// <summary>Takes over <paramref name="loaded"/>, unless it throws.</summary>
    public void Publish(MatrixRecord record, LoadedMatrix loaded)
    {
        NamedMatrix? replaced;
        lock (_changing)
        {
            CheckRoom(record.Name);
            state.Database.Put(StateTable.Matrices, record.Name, record);
            lock (_matrices)
            {
                _matrices.Remove(record.Name, out replaced);
                _matrices[record.Name] = new(record, state.Files, restorer, loaded);
            }
        }

        log.MatrixChanged(record.Name, replaced is null ? "loaded" : "replaced");
        replaced?.Release();
    }

    public void Drop(string name)
    {
        NamedMatrix dropped;
        lock (_changing)
        {
            dropped = Find(name);
            state.Database.Delete(StateTable.Matrices, name);
            lock (_matrices)
                _matrices.Remove(name);
        }

        log.MatrixChanged(name, "dropped");
        dropped.Release();
    }

    /// <summary>
    /// Puts the matrices back on the nodes after a restart, ahead of their first use.
    /// One that is damaged does not hold up the rest, nor does a stale one, which needs the nodes.
    /// </summary>
    public void RestoreAll(CancellationToken cancellation)
    {
        IEnumerable<MatrixRecord> records = Snapshot().Select(matrix => matrix.Record);
        foreach (string name in records.OrderBy(record => record.IsStale()).Select(record => record.Name))
        {
            NamedMatrix? matrix;
            lock (_matrices)
                matrix = _matrices.GetValueOrDefault(name)?.Lease();
            try
            {
                matrix?.Load(cancellation);
            }
            catch (Exception error)
            {
                if (cancellation.IsCancellationRequested)
                    return;
                log.MatrixNotRestored(name, error.Message);
            }
            finally
            {
                matrix?.Release();
            }
        }
    }

    private void StoreRenewed(NamedMatrix matrix)
    {
        lock (_changing)
        {
            // Its name may have been dropped, or given to another, meanwhile.
            if (!Snapshot().Contains(matrix))
                return;
            try
            {
                state.Database.Put(StateTable.Matrices, matrix.Record.Name, matrix.Record);
            }
            catch (Exception error)
            {
                // The stale record stays whole, so the next start renews it again.
                log.StateNotSaved(error.Message);
            }
        }
    }

    private NamedMatrix Find(string name)
    {
        lock (_matrices)
        {
            if (_matrices.TryGetValue(name, out NamedMatrix? matrix))
                return matrix;
        }

        MatrixName.Check(name);
        throw new ProblemException(ProblemDocument.NotFound(
            $"the cluster holds no matrix @{name}; 'plumb status' lists those it has"));
    }

    private NamedMatrix[] Snapshot()
    {
        lock (_matrices)
            return [.. _matrices.Values.OrderBy(matrix => matrix.Record.Name, StringComparer.Ordinal)];
    }
}
