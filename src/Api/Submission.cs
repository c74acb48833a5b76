using System.Text.Json;
using Plumb.Data;
using Plumb.Formats;
using Plumb.Problem;

namespace Plumb.Api;

/// <summary>
/// The body of <c>POST /v1/jobs</c>. An input is a path under the data root, and is left out if it is uploaded;
/// the matrix may also be <c>@NAME</c> or an operator's address.
/// </summary>
internal sealed record Submission
{
    /// <summary>May stand before a path under the data root. On the command line it has to.</summary>
    public const string DataPrefix = "data:";

    public required JobCommand Command { get; init; }

    /// <summary>With the factor command: keep the matrix under this name.</summary>
    public string? Name { get; init; }

    public string? Matrix { get; init; }

    public string? Vectors { get; init; }

    public string? Offset { get; init; }

    public string? Scale { get; init; }

    public string? Weights { get; init; }

    public string? Factor { get; init; }

    /// <summary>An .npy file under the data root that takes the result, in place of the coordinator's state.</summary>
    public string? Output { get; init; }

    public string? ResidualOutput { get; init; }

    public Subspace Onto { get; init; }

    public bool Transpose { get; init; }

    public double Ridge { get; init; }

    public int UnpenalisedTerms { get; init; }

    public bool Residual { get; init; }

    public bool Statistics { get; init; }

    public Axis? LongAxis { get; init; }

    public SketchKind? Sketch { get; init; }

    public int? SketchSize { get; init; }

    public long? Seed { get; init; }

    /// <summary>Null refines until converged.</summary>
    public int? Refine { get; init; }

    public double? Tolerance { get; init; }

    public SolveMethod? Method { get; init; }

    public double? RankTol { get; init; }

    public ReadOptions? Read { get; init; }

    /// <summary>Anything that the client wants back with the job.</summary>
    public JsonElement? Note { get; init; }

    /// <summary>Leaves out each option that has its default, so that a named matrix can supply its own.</summary>
    public static Submission For(JobSpec spec)
    {
        FactorOptions options = spec.Options;
        FactorOptions usual = new();
        return new()
        {
            Command = spec.Command,
            Onto = spec.Onto,
            Transpose = spec.Transpose,
            Ridge = spec.Ridge,
            UnpenalisedTerms = spec.UnpenalisedTerms,
            Residual = spec.WantResidual,
            Statistics = spec.WantStatistics,
            LongAxis = spec.LongAxis,
            Sketch = options.Sketch == usual.Sketch && !options.IsSketchNamed ? null : options.Sketch,
            SketchSize = options.SketchSize,
            Seed = options.Seed == usual.Seed ? null : options.Seed,
            Refine = options.Refinements,
            Tolerance = options.Tolerance,
            Method = options.Method == usual.Method ? null : options.Method,
            RankTol = options.RankTolerance,
        };
    }

    public static bool IsShared(string? address) => address?.StartsWith(DataPrefix, StringComparison.Ordinal) == true;

    public static string SharedPath(string address) => IsShared(address) ? address[DataPrefix.Length..] : address;

    public string? Address(Role role) => role switch
    {
        Role.Matrix => Matrix,
        Role.Vectors => Vectors,
        Role.Offset => Offset,
        Role.Scale => Scale,
        Role.Weights => Weights,
        _ => Factor,
    };

    public Submission WithAddress(Role role, string address) => role switch
    {
        Role.Matrix => this with { Matrix = address },
        Role.Vectors => this with { Vectors = address },
        Role.Offset => this with { Offset = address },
        Role.Scale => this with { Scale = address },
        Role.Weights => this with { Weights = address },
        _ => this with { Factor = address },
    };

    /// <summary>Options that are left out come from the request that loaded the matrix, so its factor fits.</summary>
    public JobSpec ToSpec(Submission? loadedWith = null)
    {
        FactorOptions usual = new();
        return new(Command)
        {
            Onto = Onto,
            Transpose = Transpose,
            Ridge = Ridge,
            UnpenalisedTerms = UnpenalisedTerms,
            WantResidual = Residual || ResidualOutput is not null,
            WantStatistics = Statistics,
            LongAxis = LongAxis ?? loadedWith?.LongAxis,
            Names = FlagNames.Settings,
            Options = new()
            {
                Sketch = Sketch ?? loadedWith?.Sketch ?? usual.Sketch,
                IsSketchNamed = (Sketch ?? loadedWith?.Sketch) is not null,
                SketchSize = SketchSize ?? loadedWith?.SketchSize,
                Seed = Seed ?? loadedWith?.Seed ?? usual.Seed,
                Refinements = Refine,
                Tolerance = Tolerance,
                Method = Method ?? loadedWith?.Method ?? usual.Method,
                RankTolerance = RankTol ?? loadedWith?.RankTol,
            },
        };
    }
}
