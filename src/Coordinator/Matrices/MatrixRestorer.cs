using Plumb.Coordinator.Engine;
using Plumb.Coordinator.Inputs;
using Plumb.Coordinator.State;
using Plumb.Formats;
using Plumb.Method;

namespace Plumb.Coordinator.Matrices;

/// <summary>Checks a named matrix's stored files, and gives the matrix back to the engine.</summary>
internal sealed class MatrixRestorer(ClusterEngine engine, InputOpener opener, StoredFiles files)
{
    public LoadedMatrix Restore(MatrixRecord record, string label, CancellationToken cancellation)
    {
        Factor factor = ReadFactor(record.Factor, label, cancellation);
        opener.Verify(record.Source, cancellation);
        ReadOptions reading = (record.LoadedWith.Read ?? ReadOptions.Default).For(Role.Matrix);
        OpenedInput source = opener.Open(record.Source, reading, cancellation);
        try
        {
            HeldMatrix held = engine.Restore(label, source.Origin, record.Partition);
            return new(source, held, factor);
        }
        catch
        {
            source.Dispose();
            throw;
        }
    }

    private Factor ReadFactor(StoredFile stored, string label, CancellationToken cancellation)
    {
        string path = files.Verify(stored, remedy: $"load {label} again", cancellation);
        using FileStream file = File.OpenRead(path);
        return FactorFile.Read(file);
    }
}
