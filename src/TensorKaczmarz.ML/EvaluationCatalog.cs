using Microsoft.ML;

namespace TensorKaczmarz.ML;

/// <summary>This library's evaluator on <c>ml.Regression</c>.</summary>
public static class EvaluationCatalog
{
    /// <summary>Compares scores with labels in one pass. A row in which any of them is NaN is left out, and counted.</summary>
    /// <param name="catalog">The catalog.</param>
    /// <param name="data">The rows, as <c>Transform</c> gives them.</param>
    /// <param name="labelColumnName">A float or double column. Each value of a vector is an output.</param>
    /// <param name="scoreColumnName">A float or double column with as many values a row.</param>
    /// <exception cref="ArgumentException">A column is missing or unfit, a value is infinite, or no row is whole.</exception>
    public static ChannelMetrics EvaluateChannels(
        this RegressionCatalog catalog,
        IDataView data,
        string labelColumnName = "Label",
        string scoreColumnName = "Score"
    ) => catalog.EvaluateChannels(data, [labelColumnName], [scoreColumnName]);

    /// <summary>Compares several score columns with their labels in one pass. A row with NaN in any is left out of all.</summary>
    /// <param name="catalog">The catalog.</param>
    /// <param name="data">The rows, as <c>Transform</c> gives them.</param>
    /// <param name="labelColumnNames">Float or double columns. A scalar column is one output, and a vector several.</param>
    /// <param name="scoreColumnNames">One for each label column, with as many values a row.</param>
    /// <exception cref="ArgumentException">A column is missing or unfit, a value is infinite, or no row is whole.</exception>
    public static ChannelMetrics EvaluateChannels(
        this RegressionCatalog catalog,
        IDataView data,
        string[] labelColumnNames,
        string[] scoreColumnNames
    )
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentNullException.ThrowIfNull(data);
        string[] labels = ColumnNames.Checked(labelColumnNames, nameof(labelColumnNames));
        string[] scores = ColumnNames.Checked(scoreColumnNames, nameof(scoreColumnNames));
        if (labels.Length != scores.Length)
        {
            throw new ArgumentException(
                $"Each of the {labels.Length} label columns needs one score column, but those are: {string.Join(", ", scores)}.",
                nameof(scoreColumnNames)
            );
        }

        return ChannelEvaluator.Evaluate(data, labels, scores);
    }
}
