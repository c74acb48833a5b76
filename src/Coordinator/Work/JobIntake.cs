using Plumb.Api;
using Plumb.Coordinator.Inputs;
using Plumb.Coordinator.Matrices;
using Plumb.Coordinator.Queue;
using Plumb.Coordinator.State;
using Plumb.Operators;
using Plumb.Problem;

namespace Plumb.Coordinator.Work;

/// <summary>Turns a submission and its uploads into a queued job, or refuses it.</summary>
internal sealed class JobIntake(JobQueue queue, MatrixRegistry matrices, InputOpener opener)
{
    /// <summary>Refuses what can be refused before the uploads are read.</summary>
    public void Check(Submission asked)
    {
        queue.CheckRoom();
        if (asked.Name is { } name)
        {
            Require(asked.Command == JobCommand.Factor, "only a factor job takes a name");
            Require(asked.Matrix?.StartsWith('@') != true, $"{asked.Matrix} has a name already");
            matrices.CheckRoom(MatrixName.Check(name));
        }

        if (asked.Matrix is ['@', .. var held])
            matrices.Describe(held);
        Require(asked.Command != JobCommand.Factor || asked.Output is null, "a factor cannot be written to the data root; fetch it as the job's result");
        string[] outputs = [.. new[] { asked.Output, asked.ResidualOutput }.OfType<string>().Select(CheckOutput)];
        Require(outputs.Distinct().Count() == outputs.Length, "the result and the residual need a file each");
        foreach (Role role in Enum.GetValues<Role>())
        {
            // A job that is run again after a restart must find its inputs as they were.
            if (outputs.Length > 0 && asked.Address(role) is { } address && Addressed(role, address).SharedPath is { } path)
                Require(!opener.Root.Expand(path).Intersect(outputs).Any(), $"{address} is an input of the job, so it cannot take the result");
        }
    }

    public Task<TrackedJob> AcceptAsync(Submission asked, IReadOnlyDictionary<Role, InputRecord> uploads, CancellationToken cancellation) =>
        OwnThread.Run(() => Accept(asked, uploads, cancellation));

    private static void Require(bool condition, string message)
    {
        if (!condition)
            throw new InvalidInputException(message);
    }

    private static InputRecord Addressed(Role role, string address)
    {
        bool isNamed = address.StartsWith('@'), isOperator = OperatorCatalog.IsAddress(address);
        Require(role == Role.Matrix || !(isNamed || isOperator), $"{address}: only the matrix can be a named matrix or an operator");
        return new(address) { Operator = isOperator ? address : null, SharedPath = isNamed || isOperator ? null : Submission.SharedPath(address) };
    }

    private TrackedJob Accept(Submission asked, IReadOnlyDictionary<Role, InputRecord> uploads, CancellationToken cancellation)
    {
        Dictionary<Role, InputRecord> inputs = new(uploads);
        foreach (Role role in Enum.GetValues<Role>())
        {
            if (asked.Address(role) is { } address)
                Require(inputs.TryAdd(role, Addressed(role, address)), $"'{ApiJson.Name(role)}' is both uploaded and given as {address}");
        }

        Require(inputs.ContainsKey(Role.Matrix), "the job has no matrix");
        Require(inputs.GetValueOrDefault(Role.Factor)?.Uploads.Count is null or <= 1, "a factor is one file");
        NamedMatrix? named = asked.Matrix is ['@', .. var name] ? matrices.Lease(name) : null;
        try
        {
            return queue.Accept(new(JobQueue.NewId(), asked, inputs, DateTimeOffset.UtcNow) { Named = named?.Record }, cancellation);
        }
        finally
        {
            named?.Release();
        }
    }

    private string CheckOutput(string address)
    {
        string path = opener.Root.Resolve(Submission.SharedPath(address));
        Require(path.EndsWith(".npy", StringComparison.OrdinalIgnoreCase), $"{address}: a result under the data root must be an .npy file");
        Require(Directory.Exists(Path.GetDirectoryName(path)), $"{address}: its folder does not exist");
        Require(!Directory.Exists(path), $"{address}: that is a folder");
        return path;
    }
}
