using ParquetSharp;
using ParquetSharp.Schema;

namespace Plumb.Formats;

/// <summary>What the stored values of a Parquet column stand for.</summary>
internal enum LeafKind
{
    Number,
    Unsigned,
    Decimal,
    Half,
    Text,
    Uuid,
    Date,
    TimeOfDay,
    Timestamp,
    Unreadable,
}

/// <summary>A column as Parquet stores it: a plain one, or a leaf of the tree that a nested one is.</summary>
/// <param name="Index">Its place among the file's leaves.</param>
/// <param name="Kind">What its values stand for.</param>
/// <param name="Annotation">Parquet's name for that.</param>
internal sealed record ParquetLeaf(int Index, LeafKind Kind, string Annotation)
{
    /// <summary>The definition level of an entry that has a value.</summary>
    public short ValueLevel { get; private init; }

    /// <summary>The least definition level of a list's element, which may be null. Less is no element.</summary>
    public int ElementLevel { get; private init; }

    /// <summary>How many lists it lies within.</summary>
    public int ListDepth { get; private init; }

    /// <summary>The size of a value that is stored as a fixed count of bytes.</summary>
    public int Bytes { get; private init; }

    /// <summary>The digits after the point: a decimal's, or those of the seconds that a time counts.</summary>
    public int Scale { get; private init; }

    public bool IsNumeric =>
        Kind is LeafKind.Number or LeafKind.Unsigned or LeafKind.Decimal or LeafKind.Half or LeafKind.TimeOfDay;

    public bool IsTemporal => Kind is LeafKind.Date or LeafKind.Timestamp;

    public static ParquetLeaf Of(ColumnDescriptor column, int index)
    {
        using LogicalType? logical = KnownTypeOf(column);
        using Node node = column.SchemaNode;
        string annotation = logical?.Type.ToString().ToUpperInvariant() ?? "GEOMETRY, GEOGRAPHY or a newer type";
        return new ParquetLeaf(index, KindOf(logical, column.PhysicalType), annotation)
        {
            ValueLevel = column.MaxDefinitionLevel,
            ElementLevel = column.MaxDefinitionLevel - (node.Repetition == Repetition.Optional ? 1 : 0),
            ListDepth = column.MaxRepetitionLevel,
            Bytes = column.TypeLength,
            Scale = ScaleOf(logical),
        };
    }

    private static LogicalType? KnownTypeOf(ColumnDescriptor column)
    {
        try
        {
            return column.LogicalType;
        }
        catch (ArgumentOutOfRangeException)
        {
            // ParquetSharp has no class for it. That must not keep the other columns from being read.
            return null;
        }
    }

    private static LeafKind KindOf(LogicalType? logical, PhysicalType physical) => logical switch
    {
        IntLogicalType integer => integer.IsSigned ? LeafKind.Number : LeafKind.Unsigned,
        DecimalLogicalType => LeafKind.Decimal,
        Float16LogicalType => LeafKind.Half,
        StringLogicalType or EnumLogicalType or JsonLogicalType => LeafKind.Text,
        UuidLogicalType => LeafKind.Uuid,
        DateLogicalType => LeafKind.Date,
        TimeLogicalType => LeafKind.TimeOfDay,
        TimestampLogicalType => LeafKind.Timestamp,
        NoneLogicalType or NullLogicalType => KindOf(physical),
        _ => LeafKind.Unreadable,
    };

    /// <summary>Older writers do not mark their text as such, and store a timestamp in 96 bits.</summary>
    private static LeafKind KindOf(PhysicalType physical) => physical switch
    {
        PhysicalType.ByteArray or PhysicalType.FixedLenByteArray => LeafKind.Text,
        PhysicalType.Int96 => LeafKind.Timestamp,
        _ => LeafKind.Number,
    };

    private static int ScaleOf(LogicalType? logical) => logical switch
    {
        DecimalLogicalType number => number.Scale,
        TimeLogicalType time => ScaleOf(time.TimeUnit),
        TimestampLogicalType timestamp => ScaleOf(timestamp.TimeUnit),
        _ => 0,
    };

    private static int ScaleOf(TimeUnit unit) => unit switch
    {
        TimeUnit.Millis => 3,
        TimeUnit.Micros => 6,
        _ => 9,
    };
}
