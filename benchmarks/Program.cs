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
            TimeKernel(name);
        break;
    case ["machine"]:
        MeasureMachine();
        break;
    case ["mathnet", string matrix, string rhs, string output]:
        Print(new { seconds = MathNetQr.Solve(matrix, rhs, output) });
        break;
    case ["project", string matrix, string vectors, string output, ("0" or "auto") and string refine]:
        (double best, double allocated) = RepeatedProjection.Measure(matrix, vectors, output, refine == "0" ? 0 : null);
        Print(new { seconds = best, allocated });
        break;
    case ["routes", string matrix, string rhs]:
        (string chosen, Dictionary<string, double> seconds) = Routes.Measure(matrix, rhs);
        Print(new { chosen, seconds });
        break;
    default:
        RunBenchmarkDotNet(args);
        break;
}

static void TimeKernel(string name)
{
    Workload workload = Workloads.Create(name, Environment.ProcessorCount);
    double seconds = Workload.BestSeconds(workload.Reset, workload.Run);
    double gflops = Math.Round(workload.Flops / seconds / 1e9, 1);
    Print(new { name, seconds, gflops, error = workload.Error(), bits = Simd.Bits });
}

static void MeasureMachine()
{
    const long BeyondTheCaches = 1L << 30;
    double flops = Machine.PeakFlops(Environment.ProcessorCount);
    double bandwidth = Machine.ReadBandwidth(Environment.ProcessorCount, BeyondTheCaches);
    Print(new { flops, bandwidth, bits = Simd.Bits, runtime = RuntimeInformation.FrameworkDescription });
}

static void RunBenchmarkDotNet(string[] arguments)
{
    Job job = Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance).AsDefault();
    IConfig config = DefaultConfig.Instance.AddJob(job);
    string[] chosen = arguments.Length > 0 ? arguments : ["--filter", "*"];
    BenchmarkSwitcher.FromTypes([typeof(KernelBenchmarks)]).Run(chosen, config);
}

static void Print(object result) => Console.WriteLine(JsonSerializer.Serialize(result, JsonSerializerOptions.Web));
