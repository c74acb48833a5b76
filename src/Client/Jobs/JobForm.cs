using System.Text.Json;
using Plumb.Api;
using Plumb.Formats;

namespace Plumb.Client.Jobs;

/// <summary>
/// A job as the body of <c>POST /v1/jobs</c>. Files go as they are, under the names that the caller knows them by, so
/// that the coordinator's messages can use those.
/// </summary>
internal sealed class JobForm(Submission submission)
{
    private const string SubmissionPart = "job";

    private readonly List<HttpContent> _files = [];
    private Submission _submission = submission;

    /// <summary>An input that the cluster finds for itself: a named matrix, an operator or a shared file.</summary>
    public void AddAddress(Role role, string address) => _submission = _submission.WithAddress(role, address);

    /// <summary>A file, or the shards that a glob or a folder stands for. A factor is always one file.</summary>
    public void AddFiles(Role role, string pattern)
    {
        IReadOnlyList<Shard> shards = role == Role.Factor ? [new Shard(pattern)] : MatrixFile.Expand(pattern);
        if (_files.Count + shards.Count > JobParts.MostFiles)
            throw new InvalidInputException($"{pattern}: {JobParts.TooManyFiles}");
        foreach (Shard shard in shards)
        {
            FileContent content = FileContent.Of(shard.Path);
            if (shard.Partition.Length > 0)
                content.Headers.Add(JobParts.PartitionHeader, JobParts.AsHeader(shard.Partition));
            Add(role, shard.Path, content);
        }
    }

    public void Add(Role role, string label, HttpContent content)
    {
        content.Headers.ContentDisposition = new("form-data") { Name = ApiJson.Name(role), FileNameStar = label };
        _files.Add(content);
    }

    /// <summary>The submission goes first, so that the coordinator can refuse it before it takes the files.</summary>
    public MultipartFormDataContent ToContent()
    {
        byte[] json = JsonSerializer.SerializeToUtf8Bytes(_submission, ApiJson.Lenient);
        MultipartFormDataContent form = new() { { new ByteArrayContent(json), SubmissionPart } };
        _files.ForEach(form.Add);
        return form;
    }
}
