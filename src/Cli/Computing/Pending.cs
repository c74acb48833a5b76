using Plumb.Data;

namespace Plumb.Cli;

internal static class Pending
{
    public static IMatrixSource Generate(int rows, long columns, double condition, bool dense, long seed) => throw new NotImplementedException();
}
