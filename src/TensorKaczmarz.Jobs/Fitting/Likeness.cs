namespace TensorKaczmarz.Jobs;

/// <summary>Refuses a shard whose rate or units differ from those that earlier shards have stated.</summary>
internal sealed class Likeness(string[] columns)
{
    // Rates that were worked out from rounded times differ by about this share.
    private const double RateTolerance = 1e-3;

    private readonly ShardFacts?[] firstWithUnit = new ShardFacts?[columns.Length];
    private ShardFacts? firstWithRate;

    public void Require(ShardFacts shard)
    {
        RequireRate(shard);
        for (int column = 0; column < columns.Length; column++)
        {
            RequireUnit(shard, column);
        }
    }

    // Micro is written in three ways.
    private static string Spelling(string unit) => unit.Replace('\u00B5', 'u').Replace('\u03BC', 'u');

    private void RequireRate(ShardFacts shard)
    {
        if (shard.Rate is not double rate)
        {
            return;
        }

        ShardFacts first = firstWithRate ?? shard;
        firstWithRate = first;
        if (Math.Abs((rate / first.Rate.GetValueOrDefault()) - 1) > RateTolerance)
        {
            FormattableString rates = $"{shard.Name} has {rate} rows a second, and {first.Name} has {first.Rate}";
            throw new ArgumentException(FormattableString.Invariant(rates) + ". One filter cannot serve both.");
        }
    }

    private void RequireUnit(ShardFacts shard, int column)
    {
        if (shard.Units[column] == "")
        {
            return;
        }

        ShardFacts first = firstWithUnit[column] ?? shard;
        firstWithUnit[column] = first;
        if (Spelling(shard.Units[column]) != Spelling(first.Units[column]))
        {
            throw new ArgumentException(
                $"Column '{columns[column]}' is in {first.Units[column]} in {first.Name}, and in {shard.Units[column]} in "
                    + $"{shard.Name}. One filter cannot serve both."
            );
        }
    }
}
