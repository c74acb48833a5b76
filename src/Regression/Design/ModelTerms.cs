using Plumb.Data;
using Plumb.Formats;

namespace Plumb.Regression;

/// <summary>The columns of the design matrix, and what the user should know about how they were made.</summary>
internal sealed class ModelTerms
{
    private const int MostTerms = MatrixShape.MaxShortSide;

    /// <summary>Up to this many levels are a plausible category even with only a row or two to each.</summary>
    private const int FewLevels = 20;

    /// <summary>This many rows may well each have a level of their own.</summary>
    private const int FewRows = 4;

    private readonly RegressionOptions _options;
    private readonly List<Predictor> _predictors = [];
    private readonly List<string> _warnings = [];

    public ModelTerms(ModelFrame frame, RegressionOptions options)
    {
        _options = options;
        HashSet<string> declared = [.. options.Categorical.Select(frame.Table.NameOf)];
        if (options.Intercept)
            _predictors.Add(new InterceptPredictor());
        foreach (TableColumn column in frame.Columns.Predictors)
        {
            _predictors.Add(column switch
            {
                NumericColumn numeric => new NumericPredictor(numeric),
                CategoricalColumn categorical => Indicators(frame, categorical, declared.Contains(column.Name)),
                _ => new SparsePredictor((SparseColumn)column),
            });
        }

        Names = [.. _predictors.SelectMany(predictor => predictor.Terms)];
        if (Names.Count == 0)
            throw frame.Table.Refusal("the model has no terms");
        if (Names.Count > MostTerms)
        {
            throw frame.Table.Refusal(
                $"the model has {Names.Count} terms, but at most {MostTerms} can be fitted; "
                + $"choose fewer with {options.Names.Columns} or {options.Names.Exclude}");
        }
    }

    public IReadOnlyList<Predictor> Predictors => _predictors;

    public IReadOnlyList<string> Names { get; }

    public IReadOnlyList<string> Warnings => _warnings;

    private static bool LooksLikeId(int levels, long rows)
    {
        if (levels > FewLevels)
            return levels > rows / 2;
        return levels == rows && rows > FewRows;
    }

    private CategoricalPredictor Indicators(ModelFrame frame, CategoricalColumn column, bool isDeclared)
    {
        OptionNames names = _options.Names;
        int[] levels = frame.LevelsOf(column);
        if (!isDeclared && LooksLikeId(levels.Length, frame.Rows))
        {
            throw frame.Table.Refusal(
                $"the text column '{column.Name}' has {levels.Length} different values in {frame.Rows} rows, "
                + $"like an id and not a category; leave it out with {names.Exclude} '{column.Name}' "
                + $"or {names.Columns}, or insist with {names.Categorical}");
        }

        if (levels.Length > MostTerms)
        {
            throw frame.Table.Refusal(
                $"the column '{column.Name}' has {levels.Length} levels, but at most {MostTerms} terms can be fitted; "
                + $"leave it out with {names.Exclude}");
        }

        CategoricalPredictor predictor = new(column, levels);
        if (levels.Length == 1)
            _warnings.Add($"'{column.Name}' is '{predictor.Baseline}' in every row, so it adds no term");
        else if (!_options.Intercept)
            _warnings.Add($"without an intercept, the baseline {column.Name}={predictor.Baseline} is fixed at zero");
        return predictor;
    }
}
