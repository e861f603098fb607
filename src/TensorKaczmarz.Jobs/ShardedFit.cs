using System.Collections.ObjectModel;
using Microsoft.ML;
using TensorKaczmarz.ML;

namespace TensorKaczmarz.Jobs;

/// <summary>
/// Fits one model on many files, each a table of whole recordings or examples. It gathers each file's statistics, merges them
/// in the order of the files, and solves once. A cluster does the same, and gives the same model.
/// </summary>
/// <param name="Files">A name with * or ? stands for the files that match it, in ordinal order.</param>
public sealed record ShardedFit(IReadOnlyList<string> Files)
{
    /// <summary>Where to save the ML.NET model, also if its solve stopped short. Null saves none.</summary>
    public string? Output { get; init; }

    /// <summary>Settles what a CSV file leaves ambiguous.</summary>
    public CsvSettings Csv { get; init; } = new();

    /// <summary>For each vector column that the estimator reads, the files' columns that make it up.</summary>
    public IReadOnlyDictionary<string, string[]> Vectors { get; init; } = ReadOnlyDictionary<string, string[]>.Empty;

    /// <summary>Told of each file once it has been read, one call at a time.</summary>
    public Action<ShardReport>? OnShard { get; init; }

    /// <summary>Fits in this process.</summary>
    /// <param name="estimator">
    /// From <c>LaggedFilter</c>, <c>MultichannelFilter</c>, <c>TensorRegression</c> or <c>Denoise</c>.
    /// </param>
    /// <param name="cancellationToken">Stops the reading.</param>
    /// <exception cref="InvalidDataException">A file cannot be used; the message names it and the cause.</exception>
    /// <exception cref="NotConvergedException">An iterative solver stopped short of its tolerance.</exception>
    public TModel Run<TModel>(IEstimator<TModel> estimator, CancellationToken cancellationToken = default)
        where TModel : TensorTransformer =>
        // This process answers each request before it returns, so nothing is waited for here.
        new FitRun(this, new ThisProcess(), cancellationToken).FitAsync(estimator).GetAwaiter().GetResult();
}
