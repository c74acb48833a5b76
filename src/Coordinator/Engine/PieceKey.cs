using System.IO.Hashing;
using System.Text;
using System.Text.Json;
using Plumb.Coordinator.State;
using Plumb.Protocol;

namespace Plumb.Coordinator.Engine;

/// <summary>
/// What nodes keep a named matrix's pieces under. It covers all that decides their bytes, so a piece of another
/// matrix, cut or edition of the readers is never taken for one of these.
/// </summary>
internal static class PieceKey
{
    /// <param name="lastingId">See <see cref="MatrixRecord.LastingIdOf"/>.</param>
    public static Guid Of(string lastingId, Partition partition)
    {
        string identity = $"{lastingId}/{ReaderEdition.Current}/{JsonSerializer.Serialize(partition)}";
        return new(XxHash128.Hash(Encoding.UTF8.GetBytes(identity)));
    }
}
