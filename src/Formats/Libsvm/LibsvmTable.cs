using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>LIBSVM data as a table of the columns label, x1, x2, …. The label is read even if not asked for.</summary>
internal static class LibsvmTable
{
    private const string Label = "label";

    public static Table From(LibsvmReader reader, TableRequest request, ReadContext context)
    {
        using IMatrixSource features = reader.Finish(Axis.Columns, Limits.TableColumns);

        // Among the names the label comes last, so that a feature's place is its column in the matrix.
        int labelIndex = (int)features.Shape.Columns;
        ColumnNames names = new([.. ColumnNames.Numbered(features.Shape.Columns, context), Label], context.Name);
        List<WantedColumn> wanted = names.Select(request).FindAll(column => column.Index != labelIndex);
        List<TableColumn> columns = MatrixTable.SparseColumns(features, wanted, names, context);

        LongArray<double> labels = reader.Labels.Take().As<double>().Slice(0, reader.Rows);
        bool categorical = request.Categorical.Any(name => names.Find(name) == labelIndex);
        columns.Insert(0, MatrixTable.ColumnOf(Label, labels, categorical, MissingMarkers.Of(context.Options)));
        return new Table
        {
            Name = context.Name,
            Places = reader.Places,
            Columns = columns,
            FileColumns = names.Names,
            DefaultTarget = Label,
        };
    }
}
