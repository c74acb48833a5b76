using Plumb.Data;
using Plumb.Formats;
using Plumb.Method;
using Plumb.Problem;

namespace Plumb.Cli.Backends;

/// <summary>A request with its inputs opened in this process, and its plan.</summary>
internal sealed class OpenedJob : IDisposable
{
    private readonly List<IMatrixSource> _opened = [];
    private readonly JobRequest _request;

    public OpenedJob(JobRequest request, CancellationToken cancellation)
    {
        _request = request;
        InputOptions.CheckApply(request.Reading, role => request.Inputs.GetValueOrDefault(role) is { IsFile: true });
        try
        {
            // The small inputs first, so that a mistake in one of them shows before a long read.
            Dictionary<Role, IMatrixSource> operands = [];
            foreach ((Role role, JobInput input) in request.Inputs)
            {
                if (role == Role.Factor)
                    Saved = ReadFactor(input.Name);
                else if (role != Role.Matrix)
                    operands[role] = Open(role, input, cancellation);
            }

            Operands = operands;
            Matrix = Open(Role.Matrix, request.Matrix, cancellation);
            Plan = new(request.Spec with { Names = FlagNames.Settings }, Matrix.Shape, ShapesOf(operands));
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public JobPlan Plan { get; }

    public IMatrixSource Matrix { get; }

    public IReadOnlyDictionary<Role, IMatrixSource> Operands { get; }

    public Factor? Saved { get; }

    public void Dispose()
    {
        foreach (IMatrixSource source in _opened)
            source.Dispose();
    }

    private static Dictionary<Role, MatrixShape> ShapesOf(Dictionary<Role, IMatrixSource> operands)
    {
        Dictionary<Role, MatrixShape> shapes = [];
        foreach ((Role role, IMatrixSource operand) in operands)
            shapes[role] = operand.Shape;
        return shapes;
    }

    private static Factor ReadFactor(string path)
    {
        if (!File.Exists(path))
            throw new InvalidInputException(Role.Factor, "no such file");
        using FileStream stream = File.OpenRead(path);
        try
        {
            return FactorFile.Read(stream);
        }
        catch (InvalidInputException exception) when (exception.Role is null)
        {
            throw new InvalidInputException(Role.Factor, exception.Message);
        }
    }

    private static void RequireLocal(Role role, JobInput input)
    {
        if (input.HeldName is not null)
        {
            throw new InvalidInputException(
                role,
                "a name that starts with @ is a matrix held by a cluster; "
                + "add --cluster URL, or write ./@… for a file");
        }

        if (input.IsOnCluster)
        {
            throw new InvalidInputException(
                role,
                "data:PATH is a file under a cluster's data root; "
                + "add --cluster URL, or write ./data:… for a file here");
        }
    }

    private IMatrixSource Open(Role role, JobInput input, CancellationToken cancellation)
    {
        if (input.Data is { } data)
            return data;
        RequireLocal(role, input);
        if (input.IsOperator && role != Role.Matrix)
            throw new InvalidInputException(role, "only the matrix can be an operator");
        IMatrixSource source = input.IsOperator
            ? OperatorAssemblies.Load(_request.OperatorAssemblies).Open(input.Name)
            : MatrixFile.Read(input.Name, _request.Reading.For(role), cancellation);
        _opened.Add(source);
        return source;
    }
}
