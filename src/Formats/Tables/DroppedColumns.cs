namespace Plumb.Formats;

/// <summary>Finds the columns of a matrix file that --drop-columns leaves out.</summary>
internal static class DroppedColumns
{
    /// <summary>Their places from 0, among all the file's columns. Without the option there are none.</summary>
    public static SortedSet<int> Among(string[] names, ReadContext context)
    {
        ColumnNames columns = new(names, context.Name);
        SortedSet<int> dropped = [];
        foreach (string given in context.Options.DropColumns ?? [])
        {
            int place = columns.FindByNameOrNumber(given);
            if (Array.IndexOf(names, names[place], place + 1) >= 0 && ColumnNames.NumberOf(given) is null)
                throw context.Fault($"more than one column is named {given.Quoted()}; give --drop-columns its number");
            if (ColumnNames.NumberOf(given) is { } number && number != place + 1 && number <= names.Length)
                context.Note($"--drop-columns took {given.Quoted()} for a name, which is that of column {place + 1}");
            dropped.Add(place);
        }

        CheckSomeAreLeft(names.Length - dropped.Count, context);
        return dropped;
    }

    /// <summary>The same for a file whose columns have no names.</summary>
    public static SortedSet<long> Among(long columns, ReadContext context)
    {
        SortedSet<long> dropped = [];
        foreach (string given in context.Options.DropColumns ?? [])
        {
            long number = ColumnNames.NumberOf(given) ?? throw context.Fault(
                $"the columns have no names, so --drop-columns takes their numbers, not {given.Quoted()}");
            if (number < 1 || number > columns)
                throw context.Fault(ColumnNames.NoSuchNumber(number, columns));
            dropped.Add(number - 1);
        }

        CheckSomeAreLeft(columns - dropped.Count, context);
        return dropped;
    }

    public static void CheckSomeAreLeft(long columns, ReadContext context)
    {
        if (columns == 0 && context.Options.DropColumns is [_, ..])
            throw context.Fault("--drop-columns leaves no column");
    }
}
