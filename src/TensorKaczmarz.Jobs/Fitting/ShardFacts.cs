namespace TensorKaczmarz.Jobs;

/// <summary>What a shard's file says of itself.</summary>
/// <param name="Name">The file.</param>
/// <param name="Rate">Its rows a second, if it states them.</param>
/// <param name="Units">The unit of each column that is read, in their order; empty for none.</param>
/// <param name="Notes">What had to be guessed in reading it.</param>
internal sealed record ShardFacts(string Name, double? Rate, string[] Units, string[] Notes)
{
    public static ShardFacts Of(Shard shard, string[] columns)
    {
        string UnitOf(string name) =>
            shard.Table.Units.FirstOrDefault(unit => unit.Key.Equals(name, StringComparison.OrdinalIgnoreCase)).Value ?? "";
        return new ShardFacts(shard.Name, shard.Table.Rate, Array.ConvertAll(columns, UnitOf), [.. shard.Table.Notes]);
    }
}
