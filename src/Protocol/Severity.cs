namespace Plumb.Protocol;

internal enum Severity
{
    Information,
    Warning,
    Error,
}
