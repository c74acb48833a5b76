namespace Plumb.Formats;

/// <summary>Stands within a refusal, to say that its file is sound but holds no data.</summary>
internal sealed class NoRowsException : Exception;
