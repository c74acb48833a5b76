namespace Plumb.Coordinator.State;

/// <summary>An uploaded file, and what its sender calls it.</summary>
internal sealed record Upload(string Label, StoredFile File)
{
    /// <summary>The Hive folders in which it lay, if any.</summary>
    public string? Partition { get; init; }
}

/// <summary>One input of a job: uploaded shards, a path under the data root, or an operator.</summary>
/// <param name="Label">What messages call it.</param>
internal sealed record InputRecord(string Label)
{
    public IReadOnlyList<Upload> Uploads { get; init; } = [];

    /// <summary>Whether the one upload is a JSON array, which is no file format.</summary>
    public bool IsJson { get; init; }

    public string? SharedPath { get; init; }

    public string? Operator { get; init; }

    /// <summary>Whether the readers open it, so that their options apply.</summary>
    public bool HasFormat() => SharedPath is not null || (Uploads.Count > 0 && !IsJson);

    public IEnumerable<StoredFile> Files() => Uploads.Select(upload => upload.File);
}
