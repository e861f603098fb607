using System.Text.Json.Serialization;
using Microsoft.ML;

namespace TensorKaczmarz.Jobs;

/// <summary>What gathering a shard needs to know of an estimator, as plain data.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "estimator")]
[JsonDerivedType(typeof(LaggedRecipe), "lagged")]
[JsonDerivedType(typeof(WindowedRecipe), "windowed")]
[JsonDerivedType(typeof(RegressionRecipe), "regression")]
[JsonDerivedType(typeof(DenoiserRecipe), "denoiser")]
internal abstract record Recipe
{
    /// <summary>The columns of numbers that the estimator reads.</summary>
    public abstract string[] Columns();

    /// <summary>The column that marks separate recordings, if there is one.</summary>
    public virtual string? GroupColumn() => null;

    /// <summary>Whether all shards must first agree on how far they gather.</summary>
    public virtual bool NeedsReach() => false;

    public virtual int ReachOf(IDataView shard, CancellationToken token) => 0;

    /// <summary>Writes the shard's statistics.</summary>
    public abstract void Gather(Shard shard, int? reach, Stream statistics, CancellationToken token);

    // Gathering writes no column, but an estimator must name some.
    private protected static string[] OutputsFor(string[] labels) => [.. labels.Select((_, index) => $"output {index}")];
}
