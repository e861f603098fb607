using Microsoft.ML;
using TensorKaczmarz.IO;

namespace TensorKaczmarz.Jobs;

/// <summary>How to read each file of a fit.</summary>
/// <param name="Recipe">The estimator.</param>
/// <param name="Csv">Settles what a CSV file leaves ambiguous.</param>
/// <param name="Vectors">For each vector column that the estimator reads, the file's columns that make it up.</param>
internal sealed record ShardLayout(Recipe Recipe, CsvSettings Csv, Dictionary<string, string[]> Vectors)
{
    /// <summary>The columns of numbers that each file must have.</summary>
    public string[] FileColumns() => [.. Recipe.Columns().SelectMany(name => Vectors.GetValueOrDefault(name, [name]))];

    /// <param name="name">What messages call the file.</param>
    /// <param name="path">Where it is.</param>
    public Shard Open(string name, string path)
    {
        TableFile table = Recipe.GroupColumn() is string group
            ? TableFile.OpenGrouped(path, FileColumns(), group, Csv.ToOptions())
            : TableFile.Open(path, FileColumns(), Csv.ToOptions());

        IDataView view = table.View;
        foreach (string vector in Recipe.Columns().Distinct().Where(Vectors.ContainsKey))
        {
            view = new MLContext().Transforms.Concatenate(vector, Vectors[vector]).Fit(view).Transform(view);
        }

        return new Shard(name, table, view);
    }
}

/// <summary>One file of a fit, and its rows as the estimator reads them.</summary>
internal sealed record Shard(string Name, TableFile Table, IDataView View);
