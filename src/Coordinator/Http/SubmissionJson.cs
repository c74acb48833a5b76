using System.Text.Json;
using Plumb.Api;
using Plumb.Coordinator.Settings;
using Plumb.Formats;
using Plumb.Protocol;

namespace Plumb.Coordinator.Http;

/// <summary>Reads the JSON that describes a job.</summary>
internal static class SubmissionJson
{
    private const int BufferBytes = 4096;

    public static async Task<Submission> ReadAsync(Stream body, CancellationToken cancellation)
    {
        Submission submission = Parse(await ReadBoundedAsync(body, cancellation));
        if (submission.Read is not { } reading)
            return submission;
        CheckReading(reading);

        // A client chooses neither the coordinator's threads nor what its messages call a shared file.
        return submission with { Read = reading with { Threads = null, DisplayName = null } };
    }

    /// <summary>The serializer lets nulls into lists, and would take options that nothing looks at.</summary>
    private static void CheckReading(ReadOptions? reading)
    {
        if (reading is null || reading.Missing?.Contains(null) == true || reading.DropColumns?.Contains(null) == true)
            throw new InvalidInputException("the job's JSON has a null in a list or an input of 'read'");
        foreach (ReadOptions? own in reading.Inputs?.Values ?? [])
        {
            if (own?.Inputs is not null)
                throw new InvalidInputException("the job's JSON has 'inputs' within one of 'read.inputs'");
            CheckReading(own);
        }
    }

    private static async Task<byte[]> ReadBoundedAsync(Stream body, CancellationToken cancellation)
    {
        using MemoryStream text = new();
        byte[] buffer = new byte[BufferBytes];
        while (text.Length <= ServiceLimits.SubmissionBytes)
        {
            int count = await body.ReadAsync(buffer, cancellation);
            if (count == 0)
                return text.ToArray();
            text.Write(buffer, 0, count);
        }

        string limit = ByteSize.Format(ServiceLimits.SubmissionBytes);
        throw new ProblemException(ProblemDocument.TooLarge(
            $"a job's JSON may have at most {limit}; send files as parts of a form"));
    }

    private static Submission Parse(byte[] text)
    {
        try
        {
            return JsonSerializer.Deserialize<Submission>(text, ApiJson.Strict) ?? throw new JsonException();
        }
        catch (JsonException error)
        {
            string fault = error.Path is ['$', '.', .. var member]
                ? $"has an unknown, repeated or malformed '{member}'"
                : "must be an object with a \"command\": project, lstsq, leverage or factor";
            throw new InvalidInputException($"the job's JSON {fault}", error);
        }
    }
}
