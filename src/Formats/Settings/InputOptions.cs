namespace Plumb.Formats;

/// <summary>Reading options for one input alone. The inputs go by the names of a job's parts.</summary>
internal static class InputOptions
{
    public const string Names = "matrix, vectors, offset, scale and weights";

    /// <summary>Splits INPUT=VALUE. Without the name of an input, it is all value, and for every input.</summary>
    public static (Role? Input, string Value) Split(string text)
    {
        int equals = text.IndexOf('=', StringComparison.Ordinal);
        Role? input = equals < 0 ? null : Named(text[..equals]);
        return (input, input is null ? text : text[(equals + 1)..]);
    }

    /// <summary>Refuses options for an input that is not read, which would be passed over in silence.</summary>
    public static void CheckApply(ReadOptions options, Func<Role, bool> isFile)
    {
        if (options.DropColumns is not null && !isFile(Role.Matrix))
        {
            throw new InvalidInputException(
                "--drop-columns is for the matrix, which this job does not read from a file; "
                + "for another input, name it, as in --drop-columns vectors=id");
        }

        if (options.Inputs is null)
            return;
        foreach (Role input in options.Inputs.Keys)
        {
            if (input == Role.Factor || !isFile(input))
            {
                string name = input.ToString().ToLowerInvariant();
                throw new InvalidInputException($"an option is given for '{name}', but this job reads no such file");
            }
        }
    }

    private static Role? Named(string name) => name.ToLowerInvariant() switch
    {
        "matrix" or "table" => Role.Matrix,
        "vectors" => Role.Vectors,
        "offset" => Role.Offset,
        "scale" => Role.Scale,
        "weights" => Role.Weights,
        _ => null,
    };
}
