using System.Runtime.InteropServices;

namespace Plumb.Formats;

/// <summary>Apache Arrow's native library, which reads and writes Parquet. Not every platform has it.</summary>
internal static class ArrowLibrary
{
    /// <summary>The name under which ParquetSharp asks for it.</summary>
    private const string Name = "ParquetSharpNative";

    private static readonly Lazy<bool> IsPresent = new(TryLoad);

    /// <summary>Why Parquet cannot be used on this machine; null if it can.</summary>
    public static string? Obstacle => IsPresent.Value
        ? null
        : $"Parquet needs the library {Name}, which this copy of Plumb lacks or cannot load on "
            + $"{RuntimeInformation.RuntimeIdentifier}; use another format, or build Plumb on this machine "
            + "(x64 or Arm64, with Windows, macOS, or Linux with glibc)";

    private static bool TryLoad() =>
        NativeLibrary.TryLoad(Name, typeof(ParquetSharp.ParquetFileReader).Assembly, searchPath: null, out _);
}
