using System.Globalization;

namespace TensorKaczmarz.Verification;

/// <summary>Writes values as C# that gives the same bits back.</summary>
internal static class Code
{
    private const int EntriesInLine = 4;

    public static string Of(RandomSystem system)
    {
        var plain = new RandomSystem(system.Rows, system.Columns, system.Depth);
        IEnumerable<string> settings = Settings(system).Except(Settings(plain));
        string creation = $"new RandomSystem({system.Rows}, {system.Columns}, {system.Depth})";
        return system == plain ? creation : $"{creation} {{ {string.Join(", ", settings)} }}";
    }

    public static string Declaration(string name, Tensor3 tensor)
    {
        string[] lines = [.. tensor.AsSpan().ToArray().Select(Of).Chunk(EntriesInLine).Select(line => string.Join(", ", line))];
        string shape = $"rows: {tensor.Rows}, columns: {tensor.Columns}, depth: {tensor.Depth}";
        if (lines is [string only])
        {
            return $"Tensor3 {name} = Tensor3.FromArray([{only}], {shape});";
        }

        return $"Tensor3 {name} = Tensor3.FromArray([\n    {string.Join(",\n    ", lines)}], {shape});";
    }

    public static string Of(int value) => value.ToString(CultureInfo.InvariantCulture);

    private static string Of(double value) => value.ToString("R", CultureInfo.InvariantCulture);

    private static string Of(bool value) => value ? "true" : "false";

    private static string[] Settings(RandomSystem system) =>
        [
            $"{nameof(system.RightHandSides)} = {system.RightHandSides}",
            $"{nameof(system.Rank)} = {system.Rank}",
            $"{nameof(system.Condition)} = {Of(system.Condition)}",
            $"{nameof(system.Clustered)} = {Of(system.Clustered)}",
            $"{nameof(system.ZeroSlices)} = {Of(system.ZeroSlices)}",
            $"{nameof(system.ZeroFourierSlice)} = {Of(system.ZeroFourierSlice)}",
            $"{nameof(system.FirstSliceOnly)} = {Of(system.FirstSliceOnly)}",
            $"{nameof(system.RightHandSide)} = {nameof(RightHandSide)}.{system.RightHandSide}",
            $"{nameof(system.ScaleOfA)} = {Of(system.ScaleOfA)}",
            $"{nameof(system.ScaleOfB)} = {Of(system.ScaleOfB)}",
            $"{nameof(system.Seed)} = {Of(system.Seed)}",
        ];
}
