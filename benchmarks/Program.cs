using System.Runtime.InteropServices;
using System.Text.Json;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Plumb.Benchmarks;
using Plumb.Kernels;

// The named commands serve benchmarks/run, and print lines of JSON. Anything else goes to BenchmarkDotNet.
switch (args)
{
    case ["time", .. string[] names]:
        foreach (string name in names)
        {
            Workload workload = Workloads.Create(name, Environment.ProcessorCount);
            double seconds = Workload.BestSeconds(workload.Reset, workload.Run);
            Print(new { name, seconds, gflops = Math.Round(workload.Flops / seconds / 1e9, 1), error = workload.Error(), bits = Simd.Bits });
        }

        break;
    case ["machine"]:
        double flops = Machine.PeakFlops(Environment.ProcessorCount), bandwidth = Machine.ReadBandwidth(Environment.ProcessorCount, 1L << 30);
        Print(new { flops, bandwidth, bits = Simd.Bits, runtime = RuntimeInformation.FrameworkDescription });
        break;
    case ["mathnet", string matrix, string rhs, string output]:
        Print(new { seconds = MathNetQr.Solve(matrix, rhs, output) });
        break;
    case ["project", string matrix, string vectors, string output]:
        (double best, double allocated) = RepeatedProjection.Measure(matrix, vectors, output);
        Print(new { seconds = best, allocated });
        break;
    default:
        IConfig config = DefaultConfig.Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance).AsDefault());
        BenchmarkSwitcher.FromTypes([typeof(KernelBenchmarks)]).Run(args.Length > 0 ? args : ["--filter", "*"], config);
        break;
}

static void Print(object result) => Console.WriteLine(JsonSerializer.Serialize(result, JsonSerializerOptions.Web));
