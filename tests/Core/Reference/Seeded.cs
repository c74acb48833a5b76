using CsCheck;

namespace Plumb.Core.Tests;

internal static class Seeded
{
    /// <summary>The same samples on every run; CsCheck's own seed fixes only the first.</summary>
    public static void Check<T>(Gen<T> cases, uint stream, int samples, Action<T> test)
    {
        var random = new PCG(stream, 2009);
        for (int i = 0; i < samples; i++)
        {
            T sample = cases.Generate(random, null, out _);
            if (Record.Exception(() => test(sample)) is { } failure)
                Assert.Fail($"{sample}: {failure}");
        }
    }
}
