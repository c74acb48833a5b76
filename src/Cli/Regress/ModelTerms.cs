using Plumb.Data;
using Plumb.Formats;

namespace Plumb.Cli.Regress;

/// <summary>The columns of the design matrix, and what the user should know about how they were made.</summary>
internal sealed class ModelTerms
{
    private readonly List<Predictor> _predictors = [];
    private readonly List<string> _warnings = [];

    public ModelTerms(ModelFrame frame, ModelSpec spec)
    {
        HashSet<string> declared = [.. spec.Categorical.Select(name => frame.Table.Find(name).Name)];
        if (spec.Intercept)
            _predictors.Add(new InterceptPredictor());
        foreach (TableColumn column in frame.Columns)
        {
            _predictors.Add(column switch
            {
                NumericColumn numeric => new NumericPredictor(numeric),
                CategoricalColumn categorical => Categories(frame, categorical, declared.Contains(column.Name), spec.Intercept),
                _ => new SparsePredictor((SparseColumn)column),
            });
        }

        Names = [.. _predictors.SelectMany(predictor => predictor.Terms)];
        if (Names.Count == 0)
            throw frame.Refusal("the model has no terms");
        if (Names.Count > MatrixShape.MaxShortSide)
            throw frame.Refusal($"the model has {Names.Count} terms, but at most {MatrixShape.MaxShortSide} can be fitted; choose fewer with --columns or --exclude");
    }

    public IReadOnlyList<Predictor> Predictors => _predictors;

    public IReadOnlyList<string> Names { get; }

    public IReadOnlyList<string> Warnings => _warnings;

    /// <summary>A handful of rows may well each be a group of their own.</summary>
    private static bool IsNearlyUnique(int levels, long rows) => levels > 20 ? levels > rows / 2 : levels == rows && rows > 4;

    private CategoricalPredictor Categories(ModelFrame frame, CategoricalColumn column, bool declared, bool intercept)
    {
        int[] levels = CategoricalPredictor.LevelsIn(column, frame);
        if (!declared && IsNearlyUnique(levels.Length, frame.Rows))
        {
            throw frame.Refusal(
                $"the text column '{column.Name}' has {levels.Length} different values in {frame.Rows} rows, like an id and not a category; " +
                $"leave it out with --exclude '{column.Name}' or --columns, or insist with --categorical");
        }

        if (levels.Length > MatrixShape.MaxShortSide)
            throw frame.Refusal($"the column '{column.Name}' has {levels.Length} levels, but at most {MatrixShape.MaxShortSide} terms can be fitted; leave it out with --exclude");
        CategoricalPredictor predictor = new(column, levels);
        if (levels.Length == 1)
            _warnings.Add($"'{column.Name}' is '{predictor.Baseline}' in every row, so it adds no term");
        else if (!intercept)
            _warnings.Add($"without an intercept, the baseline {column.Name}={predictor.Baseline} is fixed at zero");
        return predictor;
    }
}
