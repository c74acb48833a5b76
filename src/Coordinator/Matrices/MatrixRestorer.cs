using Plumb.Coordinator.Engine;
using Plumb.Coordinator.Inputs;
using Plumb.Coordinator.State;
using Plumb.Method;

namespace Plumb.Coordinator.Matrices;

/// <summary>Checks a named matrix's stored files, and gives the matrix back to the engine.</summary>
internal sealed class MatrixRestorer(ClusterEngine engine, InputOpener opener, StoredFiles files, RenewMatrix renew)
{
    /// <summary>The factors that need not be read again.</summary>
    public RecentFactors Recent { get; } = new(RecentFactors.UsualBoundBytes);

    public LoadedMatrix Restore(MatrixRecord record, CancellationToken cancellation)
    {
        Factor factor = Verify(record, cancellation);
        OpenedInput source = opener.Open(record.Source, record.Reading(), cancellation);
        try
        {
            HeldMatrix held = engine.Restore(record.Label(), source.Origin, record.Partition, record.LastingId());
            return new(source, held, factor);
        }
        catch
        {
            source.Dispose();
            throw;
        }
    }

    /// <inheritdoc cref="RenewMatrix"/>
    public (MatrixRecord Record, LoadedMatrix Loaded) Renew(MatrixRecord stale, CancellationToken cancellation) =>
        renew(stale, Verify(stale, cancellation), cancellation);

    public Factor ReadFactor(MatrixRecord record, CancellationToken cancellation)
    {
        string path = files.Verify(record.Factor, remedy: $"load {record.Label()} again", cancellation);
        using FileStream file = File.OpenRead(path);
        return FactorFile.Read(file);
    }

    /// <summary>Returns the stored factor.</summary>
    private Factor Verify(MatrixRecord record, CancellationToken cancellation)
    {
        Factor factor = ReadFactor(record, cancellation);
        opener.Verify(record.Source, cancellation);
        return factor;
    }
}
