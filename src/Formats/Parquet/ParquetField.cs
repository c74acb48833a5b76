using ParquetSharp;
using ParquetSharp.Schema;

namespace Plumb.Formats;

internal enum FieldForm
{
    /// <summary>One value in each row.</summary>
    Plain,

    /// <summary>A list of plain values in each row.</summary>
    List,

    /// <summary>Spark's vector, dense or sparse: a record of type, size, indices and values.</summary>
    Vector,

    /// <summary>Any other record, a map, or a list of lists.</summary>
    Nested,
}

/// <summary>A column of a Parquet file as its user sees it.</summary>
internal sealed record ParquetField(string Name, FieldForm Form, IReadOnlyList<ParquetLeaf> Leaves)
{
    private static readonly (string Name, int ListDepth)[] VectorMembers =
        [("type", 0), ("size", 0), ("indices", 1), ("values", 1)];

    /// <summary>Its place among the file's columns, from 1.</summary>
    public int Number { get; private init; }

    /// <summary>How a message points to it.</summary>
    public string Place => $"column {Number} ({Name.Quoted()})";

    /// <summary>The leaf with the values, unless the field is nested.</summary>
    public ParquetLeaf Leaf => Leaves[^1];

    public bool HoldsNumbers => Form != FieldForm.Nested && Leaf.IsNumeric;

    /// <summary>What a message says that it holds.</summary>
    public string Content => (Form, Leaf.Kind) switch
    {
        (FieldForm.Nested, _) => "records, maps or lists of lists",
        (FieldForm.Vector, _) => "vectors",
        (FieldForm.List, _) => Leaf.IsNumeric ? "lists" : "lists of other things than numbers",
        (_, LeafKind.Unreadable) => $"values of Parquet's type {Leaf.Annotation}",
        _ when Leaf.IsTemporal => "dates or times",
        _ => Leaf.IsNumeric ? "numbers" : "text",
    };

    /// <summary>Tells the user if its numbers count a unit that the column does not show.</summary>
    public void NoteUnit(ReadContext context, string option)
    {
        if (Leaf.Kind != LeafKind.TimeOfDay)
            return;
        string unit = Leaf.Scale switch { 3 => "milliseconds", 6 => "microseconds", _ => "nanoseconds" };
        context.Note(
            $"read the times of day in {Name.Quoted()} as {unit} since midnight; {option} leaves them out",
            kind: unit);
    }

    public static string[] NamesOf(IEnumerable<ParquetField> fields) =>
        [.. fields.Select(column => Labels.Clean(column.Name))];

    public static List<ParquetField> AllOf(SchemaDescriptor schema)
    {
        List<ParquetField> fields = [];
        int leaves = schema.NumColumns;
        for (int first = 0; first < leaves; first += fields[^1].Leaves.Count)
        {
            using Node root = schema.ColumnRoot(first);
            string name = root.Name;
            ParquetField next = root is GroupNode ? OfGroup(schema, first, name) : OfLeaf(schema, first, name);
            fields.Add(next with { Number = fields.Count + 1 });
        }

        return fields;
    }

    private static ParquetField OfLeaf(SchemaDescriptor schema, int index, string name)
    {
        ParquetLeaf leaf = ParquetLeaf.Of(schema.Column(index), index);

        // The oldest form of a list is a bare repeated value.
        return new ParquetField(name, leaf.ListDepth == 0 ? FieldForm.Plain : FieldForm.List, [leaf]);
    }

    private static ParquetField OfGroup(SchemaDescriptor schema, int first, string name)
    {
        List<ParquetLeaf> leaves = [];
        List<(string Name, int ListDepth)> members = [];
        for (int index = first; index < schema.NumColumns; index++)
        {
            ColumnDescriptor column = schema.Column(index);
            using ColumnPath path = column.Path;
            if (path.ToDotVector() is not [string group, string member, ..] || group != name)
                break;
            leaves.Add(ParquetLeaf.Of(column, index));
            members.Add((member, leaves[^1].ListDepth));
        }

        if (leaves.Count == 0)
            throw new InvalidDataException("a group of its schema has no column");
        if (members.SequenceEqual(VectorMembers) && leaves.TrueForAll(leaf => leaf.IsNumeric))
            return new ParquetField(name, FieldForm.Vector, leaves);
        return new ParquetField(name, leaves is [{ ListDepth: 1 }] ? FieldForm.List : FieldForm.Nested, leaves);
    }
}
