using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>A group's model, and how it did on hidden cells.</summary>
/// <param name="Group">The model.</param>
/// <param name="Errors">Each channel's RMS error, in its own unit.</param>
/// <param name="LineUpTo">For each channel, the longest gap that a straight line fills better. Mostly 0.</param>
internal sealed record GroupFit(ChannelGroup Group, double[] Errors, int[] LineUpTo)
{
    // Rows in a longer gap are left out if the rest is enough, since fitting would mostly echo its own draws there.
    private const int LongGap = 256;
    private const int ShortestPart = 32;
    private const int FewestRowsPerChannel = 8;
    private const double LeastKeptShare = 0.4;

    // A line takes over where it beat the model by more than chance, about ChanceShare/√gaps of the squared error, in gaps up
    // to a few times those tried. But a short table flatters the model, by about FlatteryShare/√rows. Set on generated walks.
    private const double ChanceShare = 2;
    private const double FlatteryShare = 2;
    private const int LineReach = 4;

    // A model with a squared error below this share of the variance is kept, since it also extrapolates a ramp.
    private const double Exact = 1e-6;

    // Even white noise is filled across short outages, where its mean is the right answer.
    private const int LeastHorizon = 128;
    private const double DecayedShare = 0.99;
    private const int Probes = 4;

    /// <param name="sample">Whole rows, with NaN in their gaps.</param>
    /// <param name="scaling">The channels to model.</param>
    /// <param name="onProgress">Told the share that is done.</param>
    public static GroupFit Of(List<Excerpt> sample, ChannelScaling scaling, Action<double> onProgress)
    {
        Excerpt[] stretches = [.. sample.Select(scaling.Standardise)];
        var shapes = new GapShapes(stretches);
        Excerpt[] known = WithoutLongGaps(stretches);
        Cycle? cycle = CycleSearch.Find(stretches);
        if (cycle is not null)
        {
            Excerpt[] rest = WithoutLongGaps([.. stretches.Select(cycle.RemovedFrom)]);
            double plain = AutoregressionSearch.Glance(new HiddenTrial(known, shapes));
            bool helps = AutoregressionSearch.Glance(new HiddenTrial(rest, shapes)) < plain + AutoregressionSearch.Noticeable;
            cycle = helps ? cycle : null;
            known = helps ? rest : known;
        }

        var trial = new HiddenTrial(known, shapes);
        TrialOutcome chosen = AutoregressionSearch.Choose(trial, onProgress);
        (Autoregression model, bool wanders) = AutoregressionSearch.Fit(known, chosen);
        int farthest = RowSample.PieceRows(sample[0].Channels);
        int horizon = cycle is null && !wanders ? HorizonOf(model.Longest, farthest) : farthest;
        var group = new ChannelGroup(scaling, cycle, model, horizon);

        // Lines are drawn through the data as it is, with its cycle.
        double[] lineErrors = cycle is null ? trial.LineErrors : new HiddenTrial(WithoutLongGaps(stretches), shapes).LineErrors;
        double trust = 1 - (FlatteryShare / Math.Sqrt(known.Sum(stretch => stretch.Rows)));
        double Margin(int at) => trust * (1 + (trust * trust * ChanceShare / Math.Sqrt(trial.GapsMade(at))));
        bool[] prefersLine = [.. chosen.Errors.Select((error, at) => !(error <= Exact + (Margin(at) * lineErrors[at])))];
        return new GroupFit(
            group,
            [.. scaling.Scales.Select((scale, at) => scale * Math.Sqrt(prefersLine[at] ? lineErrors[at] : chosen.Errors[at]))],
            [.. prefersLine.Select(prefers => prefers ? LineReach * shapes.LongestHidden : 0)]
        );
    }

    private static Excerpt[] WithoutLongGaps(Excerpt[] stretches)
    {
        int channels = stretches[0].Channels;
        int fewest = Enumerable.Range(0, channels).Min(c => stretches.Sum(stretch => stretch.Channel(c).Count(double.IsFinite)));
        double enough = Math.Max(FewestRowsPerChannel * channels, LeastKeptShare * fewest);
        Excerpt[] parts = [.. stretches.SelectMany(stretch => CutAt(stretch, missing => missing > 0))];
        if (parts.Sum(part => part.Rows) >= enough)
        {
            return parts;
        }

        parts = [.. stretches.SelectMany(stretch => CutAt(stretch, missing => missing == channels))];
        return parts.Sum(part => part.Rows) >= LongGap ? parts : stretches;
    }

    // The parts between the rows that are dropped, which is decided by how many channels are in a long gap there.
    private static IEnumerable<Excerpt> CutAt(Excerpt stretch, Func<int, bool> drops)
    {
        var missing = new int[stretch.Rows];
        for (int channel = 0; channel < stretch.Channels; channel++)
        {
            foreach ((int start, int end) in Series.Gaps(stretch.Channel(channel)).Where(gap => gap.End - gap.Start > LongGap))
            {
                for (int row = start; row < end; row++)
                {
                    missing[row]++;
                }
            }
        }

        List<(int Start, int End)> kept = Series.Gaps([.. missing.Select(count => drops(count) ? 0 : double.NaN)]);
        return kept.Where(part => part.End - part.Start >= Math.Min(stretch.Rows, ShortestPart))
            .Select(part => stretch.Slice(part.Start, part.End));
    }

    // The error of a forecast grows by the energy of the response to one innovation, until it is all of a channel's variance.
    private static int HorizonOf(Whitener filter, int farthest)
    {
        var random = new Random(0);
        var energy = new Excerpt(farthest, filter.Channels);
        for (int probe = 0; probe < Probes; probe++)
        {
            Excerpt response = ResponseTo(filter, [.. filter.Bias.Select(_ => (2.0 * random.Next(2)) - 1)], farthest);
            for (int cell = 0; cell < energy.All.Length; cell++)
            {
                energy.Values[cell] += Math.Pow(response.Values[cell], 2) / Probes;
            }
        }

        int RowsToDecay(int channel)
        {
            double[] steps = energy.Channel(channel);
            double total = steps.Sum();
            double limit = total < 1 ? DecayedShare * total : 1;
            int rows = 0;
            for (double sum = 0; rows < steps.Length && sum < limit; rows++)
            {
                sum += steps[rows];
            }

            return rows;
        }

        return Math.Max(LeastHorizon, Enumerable.Range(0, filter.Channels).Max(RowsToDecay));
    }

    // Solves W·x = e row by row, for an e that has one row. W_0 is lower triangular.
    private static Excerpt ResponseTo(Whitener filter, double[] innovation, int rows)
    {
        var x = new Excerpt(rows, filter.Channels);
        var owed = new Excerpt(rows + filter.Reach, filter.Channels);
        innovation.CopyTo(owed.Values, 0);
        for (int row = 0; row < rows; row++)
        {
            Cancellation.Check();
            for (int channel = 0; channel < filter.Channels; channel++)
            {
                Span<double> response = filter.Responses.Row(channel);
                double value = owed[row, channel] / response[channel];

                // Subnormal numbers are slow.
                x[row, channel] = Math.Abs(value) < Precision.Epsilon ? 0 : value;
                Entrywise.Add(owed.All.Slice(row * filter.Channels, response.Length), response, -x[row, channel]);
            }
        }

        return x;
    }
}
