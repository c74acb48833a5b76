using System.Text.Json;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Net.Http.Headers;
using Plumb.Api;
using Plumb.Coordinator.Settings;
using Plumb.Coordinator.State;
using Plumb.Protocol;

namespace Plumb.Coordinator.Http;

/// <summary>Reads one request's body, streaming its files to disk. Disposing deletes those that no job has taken.</summary>
internal sealed class RequestBody(HttpRequest request, StateDirectory state) : IDisposable
{
    private const string SubmissionPart = "job";
    private const int LabelLength = 1024;

    private readonly Dictionary<Role, List<Upload>> _uploads = [];
    private readonly CancellationToken _cancellation = request.HttpContext.RequestAborted;
    private int _count;

    /// <summary>The whole body as one input.</summary>
    public async Task<InputRecord> ReceiveAsync(Role role, string label, bool durable)
    {
        CheckSpace();
        Upload upload = await ReceiveAsync(role, label, request.Body, durable);
        if (upload.File.Bytes == 0)
            throw new InvalidInputException($"the request has no body; send the {ApiJson.Name(role)} in it");

        return new(label) { Uploads = [upload], IsJson = request.HasJsonContentType() || LooksLikeJson(upload.File) };
    }

    /// <summary>A job as JSON, or as a form with the JSON in the part "job" and a part for each file.</summary>
    /// <param name="check">Hears the submission as soon as it is read.</param>
    public async Task<(Submission Submission, Dictionary<Role, InputRecord> Uploads)> ReadJobAsync(Action<Submission> check)
    {
        Submission? submission = null;
        if (!MediaTypeHeaderValue.TryParse(request.ContentType, out MediaTypeHeaderValue? type) || !type.MediaType.Equals("multipart/form-data", StringComparison.OrdinalIgnoreCase))
        {
            check(submission = await ReadSubmissionAsync(request.Body));
            return (submission, []);
        }

        CheckSpace();
        MultipartReader form = new(HeaderUtilities.RemoveQuotes(type.Boundary).Value ?? "", request.Body, bufferSize: 1 << 16);
        try
        {
            while (await form.ReadNextSectionAsync(_cancellation) is { } part)
            {
                ContentDispositionHeaderValue? disposition = part.GetContentDispositionHeader();
                string name = HeaderUtilities.RemoveQuotes(disposition?.Name ?? "").ToString();
                string? fileName = disposition?.FileNameStar.Value ?? disposition?.FileName.Value;
                if (name == SubmissionPart && submission is null)
                    check(submission = await ReadSubmissionAsync(part.Body));
                else
                    await ReceiveAsync(RoleOf(name), fileName is { Length: > 0 and <= LabelLength } ? fileName : name, part.Body, durable: true);
            }
        }
        catch (Exception error) when (error is InvalidDataException || (error.GetType() == typeof(IOException) && error.Source == typeof(MultipartReader).Assembly.GetName().Name))
        {
            throw new InvalidInputException($"the body is not a whole multipart form: {error.Message}", error);
        }

        return (
            submission ?? throw new InvalidInputException($"the form has no part '{SubmissionPart}', such as {{\"command\": \"lstsq\"}}"),
            _uploads.ToDictionary(pair => pair.Key, pair => new InputRecord(LabelOf(pair.Value)) { Uploads = pair.Value }));
    }

    public void Dispose() => state.Files.Release(_uploads.Values.SelectMany(shards => shards).Select(upload => upload.File));

    private static string LabelOf(List<Upload> shards) => shards.Count == 1 ? shards[0].Label : $"{shards[0].Label} to {shards[^1].Label}";

    private static Role RoleOf(string part)
    {
        string[] names = [.. Enum.GetValues<Role>().Select(ApiJson.Name)];
        int index = Array.IndexOf(names, part);
        return index >= 0 ? (Role)index : throw new InvalidInputException($"the form has a part '{part}'; it takes one '{SubmissionPart}', and files as {string.Join(", ", names)}");
    }

    /// <summary>Clients such as curl call every body a form, so the content has to tell.</summary>
    private bool LooksLikeJson(StoredFile stored)
    {
        using FileStream file = File.OpenRead(state.Files.PathOf(stored));
        return request.ContentType?.StartsWith(Answers.Csv, StringComparison.OrdinalIgnoreCase) != true && file.ReadByte() is '[' or '{';
    }

    private async Task<Submission> ReadSubmissionAsync(Stream body)
    {
        using MemoryStream text = new();
        byte[] buffer = new byte[4096];
        while (await body.ReadAsync(buffer, _cancellation) is > 0 and var count)
        {
            text.Write(buffer, 0, count);
            if (text.Length > ServiceLimits.SubmissionBytes)
                throw new ProblemException(ProblemDocument.TooLarge($"a job's JSON may have at most {ByteSize.Format(ServiceLimits.SubmissionBytes)}; send files as parts of a form"));
        }

        try
        {
            Submission submission = JsonSerializer.Deserialize<Submission>(text.ToArray(), ApiJson.Strict) ?? throw new JsonException();

            // A client chooses neither the coordinator's threads nor what its messages call a shared file.
            return submission with { Read = submission.Read is null ? null : submission.Read with { Threads = null, DisplayName = null } };
        }
        catch (JsonException error)
        {
            string fault = error.Path is ['$', '.', .. var member] ? $"has an unknown, repeated or malformed '{member}'" : "must be an object with a \"command\": project, lstsq, leverage or factor";
            throw new InvalidInputException($"the job's JSON {fault}", error);
        }
    }

    private async Task<Upload> ReceiveAsync(Role role, string label, Stream body, bool durable)
    {
        if (++_count > ServiceLimits.Uploads)
            throw new ProblemException(ProblemDocument.TooLarge($"a job may upload at most {ServiceLimits.Uploads} files; put more under the data root"));
        Upload upload = new(label, await state.Files.ReceiveAsync(body, durable, _cancellation));
        _uploads.TryAdd(role, []);
        _uploads[role].Add(upload);
        return upload;
    }

    private void CheckSpace()
    {
        const long WorthChecking = 1 << 20;
        long? limit = request.HttpContext.Features.Get<Microsoft.AspNetCore.Http.Features.IHttpMaxRequestBodySizeFeature>()?.MaxRequestBodySize;
        if (request.ContentLength is not { } bytes)
            return;
        if (bytes > limit)
            throw new ProblemException(ProblemDocument.TooLarge($"the upload has {ByteSize.Format(bytes)}, and the coordinator takes at most {ByteSize.Format(limit.Value)} (--max-body)"));
        if (bytes > WorthChecking && state.FreeBytes is var free && bytes > free)
            throw new ProblemException(ProblemDocument.DiskFull($"the coordinator's disk is too full: the upload has {ByteSize.Format(bytes)}, and {ByteSize.Format(free)} are free under its --state-dir"));
    }
}
