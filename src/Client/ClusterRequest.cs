using Plumb.Api;
using Plumb.Client.Jobs;
using Plumb.Formats;
using Plumb.Problem;

namespace Plumb.Client;

/// <summary>
/// A job to submit. Each member means what the <c>plumb</c> command's option of that name does, and one that the job
/// has no use for is refused. It may be submitted more than once.
/// </summary>
public sealed class ClusterRequest
{
    private readonly Dictionary<Role, ClusterInput> _inputs;
    private readonly JobSpec _spec;
    private readonly ReadOptions? _reading;

    /// <summary>A job on the matrix A.</summary>
    public ClusterRequest(ClusterCommand command, ClusterInput matrix)
        : this(new JobSpec(CommandOf(command)), new() { [Role.Matrix] = matrix }, reading: null) =>
        ArgumentNullException.ThrowIfNull(matrix);

    /// <summary>For the command, which has settings for regression, and reading options for all inputs.</summary>
    internal ClusterRequest(JobSpec spec, Dictionary<Role, ClusterInput> inputs, ReadOptions? reading)
    {
        _spec = spec;
        _inputs = inputs;
        _reading = reading;
    }

    /// <summary>The vectors to project, or the right-hand sides: one in each column.</summary>
    public ClusterInput? Vectors { get => Find(Role.Vectors); init => Put(Role.Vectors, value); }

    /// <summary>Project onto {x : Ax = c}, with this c for all vectors, or one for each.</summary>
    public ClusterInput? Offset { get => Find(Role.Offset); init => Put(Role.Offset, value); }

    /// <summary>Use A·diag(d), with one d for each column.</summary>
    public ClusterInput? Scale { get => Find(Role.Scale); init => Put(Role.Scale, value); }

    /// <summary>One weight, 0 or more, for each row's square.</summary>
    public ClusterInput? Weights { get => Find(Role.Weights); init => Put(Role.Weights, value); }

    /// <summary>A saved factorization of this matrix, to be reused.</summary>
    public ClusterInput? Factor { get => Find(Role.Factor); init => Put(Role.Factor, value); }

    /// <summary>What to project onto. Default: the null space.</summary>
    public Subspace Onto { get => _spec.Onto; init => _spec = _spec with { Onto = value }; }

    /// <summary>Use the conjugate transpose of the matrix.</summary>
    public bool Transpose { get => _spec.Transpose; init => _spec = _spec with { Transpose = value }; }

    /// <summary>Add this multiple of ‖x‖² to the sum of squares.</summary>
    public double Ridge { get => _spec.Ridge; init => _spec = _spec with { Ridge = value }; }

    /// <summary>Also compute b − Ax.</summary>
    public bool Residual { get => _spec.WantResidual; init => _spec = _spec with { WantResidual = value }; }

    /// <summary>
    /// The method's settings. The nodes choose their own threads. On a named matrix, a sketch, seed, method or
    /// tolerance that has its default is the one that the matrix was loaded with.
    /// </summary>
    public FactorOptions Options
    {
        get => _spec.Options;
        init => _spec = _spec with { Options = value ?? throw new ArgumentNullException(nameof(value)) };
    }

    /// <summary>For a factor job: keep the matrix on the cluster under this name, and give no file.</summary>
    public string? Name { get; init; }

    /// <summary>A file <c>data:PATH.npy</c> that takes the result, which the coordinator then does not keep.</summary>
    public string? Output { get; init; }

    /// <summary>The same for the residual.</summary>
    public string? ResidualOutput { get; init; }

    internal JobForm ToForm()
    {
        CheckSettings();
        JobForm form = new(Submission.For(_spec) with
        {
            Name = Name is null ? null : MatrixName.Check(Name),
            Read = _reading ?? ReadingOfInputs(),
            Output = OnCluster(nameof(Output), Output),
            ResidualOutput = OnCluster(nameof(ResidualOutput), ResidualOutput),
        });
        foreach ((Role role, ClusterInput input) in _inputs)
            input.AddTo(form, role);
        return form;
    }

    private static JobCommand CommandOf(ClusterCommand command) => command switch
    {
        ClusterCommand.Project => JobCommand.Project,
        ClusterCommand.Lstsq => JobCommand.Lstsq,
        ClusterCommand.Leverage => JobCommand.Leverage,
        ClusterCommand.Factor => JobCommand.Factor,
        _ => throw new ArgumentOutOfRangeException(nameof(command)),
    };

    private static string? OnCluster(string member, string? path)
    {
        if (path is null || Submission.IsShared(path))
            return path;
        throw new InvalidInputException(
            $"{member} takes {Submission.DataPrefix}PATH, a file on the cluster, not '{path}'; "
            + "ClusterResult saves files on this machine");
    }

    private ClusterInput? Find(Role role) => _inputs.GetValueOrDefault(role);

    private void Put(Role role, ClusterInput? input)
    {
        if (input is not null)
            _inputs[role] = input;
    }

    /// <summary>What cannot be sent, or the coordinator would pass over in silence.</summary>
    private void CheckSettings()
    {
        if (Onto != default && _spec.Command != JobCommand.Project)
            throw new InvalidInputException($"only a projection takes {nameof(Onto)}");
        if (!Enum.IsDefined(Onto) || !Enum.IsDefined(Options.Sketch) || !Enum.IsDefined(Options.Method))
            throw new InvalidInputException("unknown subspace, sketch or method");
    }

    private ReadOptions? ReadingOfInputs()
    {
        Dictionary<Role, ReadOptions> own = _inputs
            .Where(pair => pair.Value.Reading is not null)
            .ToDictionary(pair => pair.Key, pair => pair.Value.Reading!);
        return own.Count == 0 ? null : new() { Inputs = own };
    }
}
