using Plumb.Data;
using Plumb.Formats;

namespace Plumb.Cli;

internal static class Pending
{
    public static (FileFormat Format, bool Gzip) FormatOf(string path) => throw new NotImplementedException(path);

    public static AtomicFile Stage(string path, IMatrixSource matrix, CancellationToken cancellation) => throw new NotImplementedException(path);

    public static IMatrixSource Generate(int rows, long columns, double condition, bool dense, long seed) => throw new NotImplementedException();
}
