namespace TensorKaczmarz.Restoration;

/// <summary>
/// Measures white noise at the highest frequencies of the flattest blocks, at each brightness. Flatness is judged at the low
/// frequencies, whose noise is independent of that, so choosing does not bias the result.
/// </summary>
internal static class WhiteNoise
{
    public const int BlockSide = 8;
    public const double LeastKnown = 0.5;

    private const double LeastShareChosen = 0.1;
    private const int LeastChosen = 4;

    // A block is flat while its low frequencies have little more power than the noise has.
    private const double FlatPower = 1.3;

    // Where even the flattest blocks have this much more, what they show may be edges.
    private const double DoubtfulPower = 1.4;

    // A point of light has a flat spectrum too, but heavier tails than even a few photons.
    private const double MostKurtosis = 5;

    // A scene's power falls with frequency. What the corner has of it is about this share of what the sides have beyond that.
    private const double SceneInCorner = 0.7;

    // By chance the sides of one block have up to about this share more power than its corner.
    private const double ChanceInOneBlock = 0.65;

    // The deviation of the logarithm of the variance that one block gives.
    private const double ErrorOfOneBlock = 0.63;

    // Noise counts as even unless the logarithm of its variance strays by this, and by three times its own error too.
    private const double EvenWithin = 0.2;

    private const int EqualCounts = 6;
    private const int EqualWidths = 8;

    /// <param name="blocks">At least one.</param>
    /// <param name="components">How many mixtures they hold.</param>
    /// <param name="overlap">How many blocks cover a point.</param>
    public static ComponentNoise Measure(BlockPowers[] blocks, int components, double overlap)
    {
        Stratum[] all = [.. Strata(blocks).Select(members => Choose(members, components, overlap))];
        Stratum[] trusted = [.. all.Where(stratum => stratum.IsFlat)];
        Stratum[] used = trusted is [] ? [Choose(blocks, components, overlap)] : trusted;
        BlockPowers[] chosen = [.. used.SelectMany(stratum => stratum.Chosen)];
        double[] variances = Variances(chosen, components, overlap);
        double[][] white = [.. variances.Select(variance => new[] { variance })];
        double pooled = variances.Sum();

        bool Strays(Stratum stratum, double expected) =>
            Math.Abs(Math.Log(stratum.Variance / expected)) > EvenWithin + (3 * Error(stratum, overlap));

        if (pooled == 0 || !trusted.Any(stratum => Strays(stratum, pooled)))
        {
            return new ComponentNoise(white, []);
        }

        // Photon noise grows along a straight line, which is surer than its points and reaches past them.
        Func<double, double> line = FitLine(trusted, overlap);
        if (trusted.All(stratum => line(stratum.Brightness) > 0 && !Strays(stratum, line(stratum.Brightness))))
        {
            double darkest = trusted[0].Brightness;
            double brightest = blocks.Max(block => block.Brightness);

            // A peak is brighter than any block's mean, so a rising line goes on as far again.
            double last = line(brightest) > line(darkest) ? brightest + (brightest - darkest) : trusted[^1].Brightness;
            return new ComponentNoise(white, [(darkest, line(darkest) / pooled), (last, line(last) / pooled)]);
        }

        return new ComponentNoise(white, [.. trusted.Select(stratum => (stratum.Brightness, stratum.Variance / pooled))]);
    }

    private static double Error(Stratum stratum, double overlap) =>
        ErrorOfOneBlock / Math.Sqrt(Math.Max(1, stratum.Chosen.Length / overlap));

    // Least squares for the variance against the brightness. A point's error is in proportion to its variance.
    private static Func<double, double> FitLine(Stratum[] strata, double overlap)
    {
        double start = strata[0].Brightness;
        double range = strata[^1].Brightness - start;
        double[] xs = [.. strata.Select(stratum => (stratum.Brightness - start) / range)];
        double[] ys = [.. strata.Select(stratum => stratum.Variance)];
        double[] weights = [.. strata.Select(stratum => Math.Pow(stratum.Variance * Error(stratum, overlap), -2))];
        double Mean(Func<int, double> term) => weights.Select((weight, i) => weight * term(i)).Sum() / weights.Sum();

        double meanX = Mean(i => xs[i]);
        double meanY = Mean(i => ys[i]);
        double slope = Mean(i => (xs[i] - meanX) * (ys[i] - meanY)) / Mean(i => (xs[i] - meanX) * (xs[i] - meanX));
        return brightness => meanY + (slope * (((brightness - start) / range) - meanX));
    }

    // Cuts at equal counts follow the bulk of the picture, and cuts at equal widths reach its few bright or dark parts.
    private static IEnumerable<BlockPowers[]> Strata(BlockPowers[] blocks)
    {
        BlockPowers[] sorted = [.. blocks.OrderBy(block => block.Brightness)];
        double darkest = sorted[0].Brightness;
        double range = sorted[^1].Brightness - darkest;
        int Width(int i) =>
            range == 0 ? 0 : (int)Math.Min(EqualWidths - 1, (sorted[i].Brightness - darkest) / range * EqualWidths);

        return Enumerable
            .Range(0, sorted.Length)
            .GroupBy(i => Width(i) + (i * EqualCounts / sorted.Length), i => sorted[i])
            .Select(members => members.ToArray())
            .Where(members => members.Length >= LeastChosen);
    }

    private static Stratum Choose(BlockPowers[] members, int components, double overlap)
    {
        BlockPowers[] flattestFirst = [.. members];
        double[] lows = [.. members.Select(block => LowPower(block, components))];
        Array.Sort(lows, flattestFirst);

        int least = Math.Min(members.Length, Math.Max(LeastChosen, (int)(LeastShareChosen * members.Length)));
        double firstGuess = Variances(flattestFirst[..least], components, overlap).Sum();
        BlockPowers[] chosen = flattestFirst[..Math.Max(least, lows.Count(low => low <= FlatPower * firstGuess))];
        double variance = Variances(chosen, components, overlap).Sum();
        double kurtosis = chosen.Select(block => block.Kurtosis).Median();
        bool isFlat = lows[least / 2] <= DoubtfulPower * variance && kurtosis <= MostKurtosis;
        return new Stratum(chosen, chosen.Average(block => block.Brightness), variance, isFlat);
    }

    // The second octave has four times the coefficients of the third.
    private static double LowPower(BlockPowers block, int components)
    {
        double sum = 0;
        for (int k = 0; k < components; k++)
        {
            sum += ((4 * block.Power(k, Band.SecondOctave)) + block.Power(k, Band.ThirdOctave)) / 5;
        }

        return sum;
    }

    private static double[] Variances(BlockPowers[] chosen, int components, double overlap)
    {
        double Variance(int component)
        {
            double corner = chosen.Average(block => block.Power(component, Band.Corner));
            double sides = chosen.Average(block => block.Power(component, Band.Sides));
            double mean = (corner + (2 * sides)) / 3;

            // The sides have twice the corner's coefficients. Only what they have beyond chance is put down to the scene.
            double chance = ChanceInOneBlock * mean / Math.Sqrt(Math.Max(1, chosen.Length / overlap));
            double excess = Math.Max(0, sides - corner - chance);
            return Math.Max(0, mean - (excess * ((2.0 / 3) + SceneInCorner)));
        }

        return [.. Enumerable.Range(0, components).Select(Variance)];
    }

    private sealed record Stratum(BlockPowers[] Chosen, double Brightness, double Variance, bool IsFlat);
}
