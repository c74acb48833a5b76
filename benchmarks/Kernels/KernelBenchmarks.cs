using BenchmarkDotNet.Attributes;

namespace Plumb.Benchmarks;

/// <summary>
/// The dense kernels at the sizes that the method gives them.
/// A time includes copying the input that the kernel overwrites.
/// </summary>
[MemoryDiagnoser]
public class KernelBenchmarks
{
    private Workload? _workload;

    [Params(
        "gemm:2000", "gemm:1000x1", "gemm:1000x64", "complex-gemm:1000", "syrk:2000",
        "solve:1000x1", "solve:1000", "invert:1000", "qr:216x100", "qr:2016x1000",
        "gram:10x1000000", "gram:100x200000", "gram-by-rows:100x200000", "gram:1000x4096", "gram-plain:1000x4096")]
    public string Kernel { get; set; } = "";

    [GlobalSetup]
    public void Create() => _workload = Workloads.Create(Kernel, Environment.ProcessorCount);

    [Benchmark]
    public void Run()
    {
        _workload!.Reset();
        _workload.Run();
    }
}
