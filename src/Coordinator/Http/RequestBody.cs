using System.Buffers;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Extensions.Primitives;
using Microsoft.Net.Http.Headers;
using Plumb.Api;
using Plumb.Coordinator.Inputs;
using Plumb.Coordinator.Queue;
using Plumb.Coordinator.State;
using Plumb.Formats;
using Plumb.Protocol;

namespace Plumb.Coordinator.Http;

/// <summary>
/// Reads one request's body, streaming its files to disk. Disposing deletes those that no job has taken.
/// </summary>
internal sealed class RequestBody(HttpRequest request, StateDirectory state) : IDisposable
{
    private const string SubmissionPart = "job";
    private const int FormBufferBytes = 1 << 16;

    // A label is stored, logged and quoted in messages.
    private const int LongestLabel = 1024;

    // Smaller bodies are spared the system call that asks for the free space.
    private const long SpaceCheckBytes = 1 << 20;

    // Shorter parts wait in memory, so that a form with too many is refused before a file is made for each.
    private const int SmallPartBytes = 4096;

    // A direct request waits with this much in memory, which at the usual depth of the queue comes to 64 MiB.
    private const int SmallBodyBytes = 256 << 10;

    private readonly List<Part> _waiting = [];
    private readonly Dictionary<Role, List<Upload>> _uploads = [];
    private readonly CancellationToken _cancellation = request.HttpContext.RequestAborted;
    private int _partCount;
    private byte[]? _buffer;

    private IEnumerable<StoredFile> Files => _uploads.Values.SelectMany(shards => shards).Select(upload => upload.File);

    /// <summary>The whole body as a matrix, on the disk itself.</summary>
    public async Task<InputRecord> ReceiveMatrixAsync(string label)
    {
        CheckSpace();
        InputRecord matrix = await StoreWholeAsync(new Part(Role.Matrix, label, Partition: null, Head: []));
        await SyncAsync();
        return matrix;
    }

    /// <summary>The whole body as the vectors of a direct request.</summary>
    public async Task<DirectInput> ReceiveVectorsAsync(string label)
    {
        CheckSpace();
        Part part = new(Role.Vectors, label, Partition: null, Head: []);
        if (request.ContentLength is not (> 0 and <= SmallBodyBytes and long length))
            return new(await StoreWholeAsync(part));

        _buffer = ArrayPool<byte>.Shared.Rent((int)length);
        ArraySegment<byte> bytes = new(_buffer, 0, (int)length);
        await request.Body.ReadExactlyAsync(bytes, _cancellation);
        bool isJson = IsJson(bytes[0]);
        if (isJson || MatrixFile.IsNpy(bytes))
            return new(new(label) { IsJson = isJson }, bytes);
        return new(await StoreWholeAsync(part with { Head = [.. bytes] }));
    }

    /// <summary>A job as JSON, or as a form with the JSON in the part "job" and a part for each file.</summary>
    /// <param name="check">Hears the submission as soon as it is read.</param>
    public async Task<(Submission Submission, Dictionary<Role, InputRecord> Uploads)> ReadJobAsync(
        Action<Submission> check)
    {
        Submission submission = FormBoundary() is { } boundary
            ? await ReadFormAsync(boundary, check)
            : await ReadSubmissionAsync(request.Body, check);
        await StoreWaitingAsync();
        await SyncAsync();
        return (submission, _uploads.ToDictionary(pair => pair.Key, pair => InputOf(pair.Value)));
    }

    public void Dispose()
    {
        state.Files.Release(Files);
        if (_buffer is not null)
            ArrayPool<byte>.Shared.Return(_buffer);
    }

    private static InputRecord InputOf(List<Upload> shards)
    {
        string label = shards.Count == 1 ? shards[0].Label : $"{shards[0].Label} to {shards[^1].Label}";
        return new(label) { Uploads = shards };
    }

    /// <summary>A part's name, and what to call its file.</summary>
    private static (string Name, string Label) NamesOf(MultipartSection part)
    {
        ContentDispositionHeaderValue? disposition = part.GetContentDispositionHeader();
        string name = HeaderUtilities.RemoveQuotes(disposition?.Name ?? "").ToString();
        string? fileName = disposition?.FileNameStar.Value ?? disposition?.FileName.Value;
        return (name, fileName is { Length: > 0 and <= LongestLabel } ? fileName : name);
    }

    private static string? PartitionOf(MultipartSection part, string label) =>
        part.Headers?.TryGetValue(JobParts.PartitionHeader, out StringValues header) == true
            ? JobParts.PartitionIn(header.ToString(), label)
            : null;

    private static Role RoleOf(string partName)
    {
        string[] names = [.. Enum.GetValues<Role>().Select(ApiJson.Name)];
        int index = Array.IndexOf(names, partName);
        if (index >= 0)
            return (Role)index;
        throw new InvalidInputException(
            $"the form has a part '{partName}'; it takes one '{SubmissionPart}', "
            + $"and files as {string.Join(", ", names)}");
    }

    /// <summary>A form that ends early gives a plain IOException. Only its source tells it from the disk's.</summary>
    private static bool IsBrokenForm(Exception error)
    {
        if (error is InvalidDataException)
            return true;
        return error.GetType() == typeof(IOException)
            && error.Source == typeof(MultipartReader).Assembly.GetName().Name;
    }

    /// <summary>Null unless the body is a multipart form.</summary>
    private string? FormBoundary()
    {
        if (!MediaTypeHeaderValue.TryParse(request.ContentType, out MediaTypeHeaderValue? type))
            return null;
        if (!type.MediaType.Equals("multipart/form-data", StringComparison.OrdinalIgnoreCase))
            return null;
        return HeaderUtilities.RemoveQuotes(type.Boundary).Value ?? "";
    }

    private async Task<Submission> ReadFormAsync(string boundary, Action<Submission> check)
    {
        CheckSpace();
        MultipartReader form = new(boundary, request.Body, FormBufferBytes);
        Submission? submission = null;
        try
        {
            while (await form.ReadNextSectionAsync(_cancellation) is { } part)
            {
                (string name, string label) = NamesOf(part);
                if (name == SubmissionPart && submission is null)
                    submission = await ReadSubmissionAsync(part.Body, check);
                else
                    await TakeAsync(new Part(RoleOf(name), label, PartitionOf(part, label), Head: []), part.Body);
            }
        }
        catch (Exception error) when (IsBrokenForm(error))
        {
            throw new InvalidInputException($"the body is not a whole multipart form: {error.Message}", error);
        }

        return submission ?? throw new InvalidInputException(
            $"the form has no part '{SubmissionPart}', such as {{\"command\": \"lstsq\"}}");
    }

    private async Task<Submission> ReadSubmissionAsync(Stream body, Action<Submission> check)
    {
        Submission submission = await SubmissionJson.ReadAsync(body, _cancellation);
        check(submission);
        return submission;
    }

    private async Task TakeAsync(Part part, Stream body)
    {
        _partCount++;
        if (_partCount > JobParts.MostFiles)
            throw new ProblemException(ProblemDocument.TooLarge(JobParts.TooManyFiles));

        byte[] head = new byte[SmallPartBytes];
        int count = await body.ReadAtLeastAsync(head, head.Length, throwOnEndOfStream: false, _cancellation);
        if (count < head.Length)
        {
            _waiting.Add(part with { Head = head[..count] });
            return;
        }

        // Shards are joined in the order sent.
        await StoreWaitingAsync();
        await StoreAsync(part with { Head = head }, body);
    }

    private async Task StoreWaitingAsync()
    {
        foreach (Part part in _waiting)
            await StoreAsync(part, Stream.Null);
        _waiting.Clear();
    }

    private async Task<InputRecord> StoreWholeAsync(Part part)
    {
        Upload upload = await StoreAsync(part, request.Body);
        if (upload.File.Bytes == 0)
            throw new InvalidInputException($"the request has no body; send the {ApiJson.Name(part.Role)} in it");
        using FileStream file = File.OpenRead(state.Files.PathOf(upload.File));
        return new(part.Label) { Uploads = [upload], IsJson = IsJson(file.ReadByte()) };
    }

    private async Task<Upload> StoreAsync(Part part, Stream rest)
    {
        StoredFile file = await state.Files.ReceiveAsync(part.Head, rest, _cancellation);
        Upload upload = new(part.Label, file) { Partition = part.Partition };
        _uploads.TryAdd(part.Role, []);
        _uploads[part.Role].Add(upload);
        return upload;
    }

    /// <summary>For when the whole body is in, so that one that is refused waits for no disk.</summary>
    private Task SyncAsync() =>
        _uploads.Count == 0 ? Task.CompletedTask : OwnThread.Run(() => state.Files.Sync(Files, _cancellation));

    /// <summary>Clients such as curl call every body a form, so the content has to tell.</summary>
    private bool IsJson(int firstByte)
    {
        bool isCalledCsv = request.ContentType?.StartsWith(Answers.Csv, StringComparison.OrdinalIgnoreCase) == true;
        return request.HasJsonContentType() || (!isCalledCsv && firstByte is '[' or '{');
    }

    /// <summary>Refuses a body that is too large by its stated length, before any of it is read.</summary>
    private void CheckSpace()
    {
        if (request.ContentLength is not { } bytes)
            return;

        long? limit = request.HttpContext.Features.Get<IHttpMaxRequestBodySizeFeature>()?.MaxRequestBodySize;
        if (bytes > limit)
        {
            throw new ProblemException(ProblemDocument.TooLarge(
                $"the upload has {ByteSize.Format(bytes)}, "
                + $"and the coordinator takes at most {ByteSize.Format(limit.Value)} (--max-body)"));
        }

        if (bytes <= SpaceCheckBytes)
            return;
        long free = state.FreeBytes;
        if (bytes > free)
        {
            throw new ProblemException(ProblemDocument.DiskFull(
                $"the coordinator's disk is too full: the upload has {ByteSize.Format(bytes)}, "
                + $"and {ByteSize.Format(free)} are free under its --state-dir"));
        }
    }

    /// <summary>A file of the request, with as many of its bytes as have been read.</summary>
    private sealed record Part(Role Role, string Label, string? Partition, byte[] Head);
}
