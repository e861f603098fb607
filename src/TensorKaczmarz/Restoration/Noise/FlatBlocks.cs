using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// What the flattest blocks of one brightness show. They are chosen on one half of their coefficients and measured on the other,
/// or the choice would bias the result.
/// </summary>
internal sealed class FlatBlocks
{
    public const int LeastMembers = 6 * ChosenOneIn;

    private const int ChosenOneIn = 8;
    private const int Side = CorrelatedNoise.BlockSide;

    // For each half, all the members, with the flattest by the other half first.
    private readonly BlockPowers[][] ranked;

    public FlatBlocks(BlockPowers[] members, BlockSampler sampler, double[][] mixtures)
    {
        ranked = [Rank(members, byHalf: 1), Rank(members, byHalf: 0)];
        int chosen = members.Length / ChosenOneIn;
        Band[] bands = Enum.GetValues<Band>();
        Powers = [.. mixtures.Select((_, k) => bands.Select(band => MeanPower(k, band, ..chosen)).ToArray())];

        BlockPowers[] flattest = ranked[1][..chosen];
        Brightness = flattest.Average(block => block.Brightness);
        Kurtosis = flattest.Select(block => KurtosisOf(block, sampler, mixtures[0])).Median();
        double[] logs = [.. flattest.Select(block => Log(block.Power(0, Band.SecondOctave)))];
        double meanLog = logs.Average();
        Unevenness = Math.Sqrt(logs.Average(log => (log - meanLog) * (log - meanLog)));

        // The rougher blocks have the same noise as the smoother, so what they add is the scene's alone.
        int quarter = members.Length / 4;
        double Added(Band band) => MeanPower(0, band, quarter..(3 * quarter)) - MeanPower(0, band, ..quarter);

        SceneRise = Added(Band.SecondOctave) > 0 ? Added(Band.ThirdOctave) / Added(Band.SecondOctave) : 0;
    }

    /// <summary>For each mixture and <see cref="Band"/>.</summary>
    public double[][] Powers { get; }

    public double Brightness { get; }

    /// <summary>Of the first mixture's second octave. Gaussian noise has 3.</summary>
    public double Kurtosis { get; }

    /// <summary>The deviation of the logarithm of its power among the blocks. Gaussian noise has about 0.2.</summary>
    public double Unevenness { get; }

    /// <summary>By what factor the scene's power rises from the second octave to the third.</summary>
    public double SceneRise { get; }

    // A coarser octave shows a scene sooner, but has fewer coefficients.
    private static BlockPowers[] Rank(BlockPowers[] members, int byHalf)
    {
        double Roughness(BlockPowers block) =>
            (2 * Log(block.Power(0, Band.SecondOctave, byHalf)))
            + (4 * Log(block.Power(0, Band.ThirdOctave, byHalf)))
            + Log(block.Power(0, Band.FourthOctave, byHalf));

        return [.. members.OrderBy(Roughness)];
    }

    private static double Log(double power) => Math.Log(power + float.Epsilon);

    // Second differences over two pixels see the second octave.
    [MethodImpl(Simd.Hot)]
    private static double KurtosisOf(BlockPowers block, BlockSampler sampler, double[] mixture)
    {
        const int Span = 2;
        const int Count = 2 * Side * (Side - (2 * Span));
        Span<float> values = stackalloc float[Side * Side];
        sampler.Mix(block.At, mixture, values);
        double squares = 0;
        double fourths = 0;
        for (int line = 0; line < Side; line++)
        {
            for (int place = Span; place < Side - Span; place++)
            {
                int inRow = (line * Side) + place;
                int inColumn = (place * Side) + line;
                double along = values[inRow - Span] - (2 * values[inRow]) + values[inRow + Span];
                double down = values[inColumn - (Span * Side)] - (2 * values[inColumn]) + values[inColumn + (Span * Side)];
                squares += (along * along) + (down * down);
                fourths += (along * along * along * along) + (down * down * down * down);
            }
        }

        return Count * fourths / (squares * squares);
    }

    private double MeanPower(int component, Band band, Range ranks) =>
        ranked.Select((blocks, half) => blocks[ranks].Average(block => block.Power(component, band, half))).Average();
}
