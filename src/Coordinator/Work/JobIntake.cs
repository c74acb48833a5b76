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
            CheckNewName(asked, name);

        // Throws if there is no such matrix.
        if (NameIn(asked.Matrix) is { } held)
            matrices.Describe(held);
        CheckOutputs(asked);
    }

    public Task<TrackedJob> AcceptAsync(
        string id, Submission asked, IReadOnlyDictionary<Role, InputRecord> uploads, CancellationToken cancellation) =>
        OwnThread.Run(() => Accept(id, asked, uploads, cancellation));

    private static void Require(bool condition, string message)
    {
        if (!condition)
            throw new InvalidInputException(message);
    }

    /// <summary>The NAME of an address @NAME, and null for any other.</summary>
    private static string? NameIn(string? address) => address is ['@', .. var name] ? name : null;

    private static InputRecord InputAt(Role role, string address)
    {
        bool isNamed = NameIn(address) is not null;
        bool isOperator = OperatorCatalog.IsAddress(address);
        if (!isNamed && !isOperator)
            return new(address) { SharedPath = Submission.SharedPath(address) };

        Require(role == Role.Matrix, $"{address}: only the matrix can be a named matrix or an operator");
        return new(address) { Operator = isOperator ? address : null };
    }

    /// <summary>The uploads, and the inputs that the submission gives by address.</summary>
    private static Dictionary<Role, InputRecord> AllInputs(
        Submission asked, IReadOnlyDictionary<Role, InputRecord> uploads)
    {
        Dictionary<Role, InputRecord> inputs = new(uploads);
        foreach (Role role in Enum.GetValues<Role>())
        {
            if (asked.Address(role) is not { } address)
                continue;
            inputs[role] = InputAt(role, address);
            Require(!uploads.ContainsKey(role), $"'{ApiJson.Name(role)}' is both uploaded and given as {address}");
        }

        Require(inputs.ContainsKey(Role.Matrix), "the job has no matrix");
        if (inputs.TryGetValue(Role.Factor, out InputRecord? factor))
            Require(factor.Uploads.Count <= 1, "a factor is one file");
        return inputs;
    }

    private TrackedJob Accept(
        string id, Submission asked, IReadOnlyDictionary<Role, InputRecord> uploads, CancellationToken cancellation)
    {
        Dictionary<Role, InputRecord> inputs = AllInputs(asked, uploads);
        NamedMatrix? named = NameIn(asked.Matrix) is { } name ? matrices.Lease(name) : null;
        try
        {
            JobRecord record = new(id, asked, inputs, DateTimeOffset.UtcNow) { Named = named?.Record };
            return queue.Accept(record, cancellation);
        }
        finally
        {
            named?.Release();
        }
    }

    private void CheckNewName(Submission asked, string name)
    {
        Require(asked.Command == JobCommand.Factor, "only a factor job takes a name");
        Require(NameIn(asked.Matrix) is null, $"{asked.Matrix} has a name already");
        matrices.CheckRoom(MatrixName.Check(name));
    }

    /// <summary>Checks the outputs that go to the data root.</summary>
    private void CheckOutputs(Submission asked)
    {
        Require(
            asked.Command != JobCommand.Factor || asked.Output is null,
            "a factor cannot be written to the data root; fetch it as the job's result");

        string?[] addresses = [asked.Output, asked.ResidualOutput];
        string[] paths = [.. addresses.OfType<string>().Select(ResolveOutput)];
        if (paths.Length == 0)
            return;
        Require(paths.Distinct().Count() == paths.Length, "the result and the residual need a file each");

        // A job that is run again after a restart must find its inputs as they were.
        foreach (Role role in Enum.GetValues<Role>())
        {
            if (asked.Address(role) is not { } address || InputAt(role, address).SharedPath is not { } input)
                continue;
            bool isOverwritten = opener.Root.Expand(input).Any(shard => paths.Contains(shard.Path));
            Require(!isOverwritten, $"{address} is an input of the job, so it cannot take the result");
        }
    }

    private string ResolveOutput(string address)
    {
        string path = opener.Root.Resolve(Submission.SharedPath(address));
        bool isNpy = path.EndsWith(".npy", StringComparison.OrdinalIgnoreCase);
        Require(isNpy, $"{address}: a result under the data root must be an .npy file");
        Require(Directory.Exists(Path.GetDirectoryName(path)), $"{address}: its folder does not exist");
        Require(!Directory.Exists(path), $"{address}: that is a folder");
        return path;
    }
}
