using System.Net;
using System.Net.Http.Headers;
using System.Text.Json;
using Plumb.Api;
using Plumb.Cli.Backends;
using Plumb.Cli.Shell;
using Plumb.Data;
using Plumb.Formats;

namespace Plumb.Cli.Remote;

/// <summary>A job as the body of <c>POST /v1/jobs</c>. Files go as they are, under the names that the user knows them by.</summary>
internal static class JobForm
{
    private const int BufferBytes = 1 << 20;

    /// <param name="name">The name to keep the matrix under, for a load.</param>
    public static MultipartFormDataContent Build(JobRequest request, string? name)
    {
        if (request.OperatorAssemblies.Count > 0)
            throw new CommandException(ExitCode.BadInput, "a cluster takes no code from a job; give --operators to each 'plumb node'");
        Submission submission = Submission.For(request.Spec) with
        {
            Name = name,
            Read = request.Reading with { Threads = null },
            Output = JobInput.IsClusterPath(request.ResultPath) ? request.ResultPath : null,
            ResidualOutput = JobInput.IsClusterPath(request.ResidualPath) ? request.ResidualPath : null,
        };
        List<HttpContent> files = [];
        foreach ((Role role, JobInput input) in request.Inputs)
        {
            if (input.Data is { } data)
                files.Add(Part(role, input.Name, new MatrixContent(data)));
            else if (input.IsPath)
                files.AddRange((role == Role.Factor ? [input.Name] : MatrixFile.Expand(input.Name)).Select(path => Part(role, path, new FileContent(path))));
            else
                submission = submission.WithAddress(role, input.Name);
        }

        MultipartFormDataContent form = new() { { new ByteArrayContent(JsonSerializer.SerializeToUtf8Bytes(submission, ApiJson.Lenient)), "job" } };
        files.ForEach(form.Add);
        return form;
    }

    private static HttpContent Part(Role role, string label, HttpContent content)
    {
        content.Headers.ContentDisposition = new ContentDispositionHeaderValue("form-data") { Name = ApiJson.Name(role), FileNameStar = label == "-" ? "standard input" : label };
        return content;
    }

    /// <summary>Holds no file open until its turn, since a job may have thousands of shards.</summary>
    private sealed class FileContent : HttpContent
    {
        private readonly string _path;
        private readonly long _bytes;

        public FileContent(string path)
        {
            _path = path;
            if (path == "-")
                return;
            FileSystemInfo? target = File.Exists(path) ? File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new FileInfo(path) : null;

            // A pipe has no length, and is sent in chunks.
            _bytes = target is null ? throw new CommandException(ExitCode.BadInput, $"{path}: no such file") : target is FileInfo { Exists: true } file ? file.Length : 0;
        }

        protected override async Task SerializeToStreamAsync(Stream stream, TransportContext? context, CancellationToken cancellationToken)
        {
            await using Stream file = Open();
            await file.CopyToAsync(stream, BufferBytes, cancellationToken);
        }

        protected override Task SerializeToStreamAsync(Stream stream, TransportContext? context) => SerializeToStreamAsync(stream, context, CancellationToken.None);

        protected override bool TryComputeLength(out long length) => (length = _bytes) > 0;

        private Stream Open()
        {
            try
            {
                return _path == "-" ? Console.OpenStandardInput() : File.OpenRead(_path);
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                throw new CommandException(ExitCode.BadInput, $"{_path}: cannot be read: {error.Message}", error);
            }
        }
    }

    /// <summary>A matrix that the command made, written straight into the request.</summary>
    private sealed class MatrixContent(MatrixData data) : HttpContent
    {
        protected override Task SerializeToStreamAsync(Stream stream, TransportContext? context, CancellationToken cancellationToken) =>
            Task.Run(() => MatrixFile.Write(stream, data.Shape.Kind == MatrixKind.Sparse ? FileFormat.Npz : FileFormat.Npy, data, cancellationToken), cancellationToken);

        protected override Task SerializeToStreamAsync(Stream stream, TransportContext? context) => SerializeToStreamAsync(stream, context, CancellationToken.None);

        protected override bool TryComputeLength(out long length) => (length = 0) > 0;
    }
}
