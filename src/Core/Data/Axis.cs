namespace Plumb.Data;

internal enum Axis
{
    Rows,
    Columns,
}
