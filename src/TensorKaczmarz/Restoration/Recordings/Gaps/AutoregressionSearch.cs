namespace TensorKaczmarz.Restoration;

/// <summary>Chooses the ridge and the reach on hidden cells, and then fits to all the known ones.</summary>
internal static class AutoregressionSearch
{
    // Scores are logarithms of squared errors, so this is 1.5% of an error. Less than that is taken for chance.
    public const double Noticeable = 0.03;

    private const int MostRoundsPerRidge = 12;
    private const int RoundsPerSelection = 3;
    private const int MostSettlingRounds = 30;
    private const double SettledGrowth = 0.1;
    private const int AveragedRounds = 3;

    // Each ridge starts from the draws of the one before, which has trusted the other channels less.
    private static readonly double[] Ridges = [1, 0.1, 0.01, 1e-3, 0];

    /// <summary>A rough score, to compare two ways of preparing the same rows.</summary>
    public static double Glance(HiddenTrial trial)
    {
        trial.ChooseTerms();
        _ = trial.Step(Ridges[2]);
        trial.ChooseTerms();
        return trial.Step(Ridges[2]).Score;
    }

    /// <param name="trial">Is advanced.</param>
    /// <param name="onProgress">Told the share that is done.</param>
    public static TrialOutcome Choose(HiddenTrial trial, Action<double> onProgress)
    {
        double[] ridges = trial.HasHeadStart ? Ridges[^2..] : Ridges;
        TrialOutcome best = Converge(trial, ridges[0]);
        double bestScore = best.Score;
        for (int at = 1; at < ridges.Length; at++)
        {
            onProgress((double)at / ridges.Length);

            // A tie goes to the smaller ridge, which serves other shapes of gap better.
            TrialOutcome outcome = Converge(trial, ridges[at]);
            best = outcome.Score < bestScore + Noticeable ? outcome : best;
            bestScore = Math.Min(bestScore, outcome.Score);
        }

        TrialOutcome longest = best;
        for (int reach = longest.Models.Max(model => model.Reach) / 3; reach >= 1; reach /= 3)
        {
            TrialOutcome outcome = trial.Shortened(longest, reach);
            best = outcome.Score < best.Score - Noticeable ? outcome : best;
        }

        return best;
    }

    /// <summary>The model, and whether any channel wanders in it, with no level to return to.</summary>
    public static (Autoregression Model, bool Wanders) Fit(Excerpt[] known, TrialOutcome chosen)
    {
        TermMoments moments = SettledMoments(known, chosen);
        Autoregression pulled = moments.Solve(chosen.Ridge);
        Autoregression? free = UnitRoots.Free(moments, pulled, chosen.Ridge, known.Sum(stretch => stretch.Rows));
        return (free ?? pulled, free is not null);
    }

    private static TermMoments SettledMoments(Excerpt[] known, TrialOutcome chosen)
    {
        // The hidden cells return, and the real gaps keep their draws.
        Excerpt[] guesses = Array.ConvertAll(known, stretch => stretch.Copy());
        for (int at = 0; at < known.Length; at++)
        {
            Array.ForEach(GapSystem.CellsOf(known[at]), cell => guesses[at].Values[cell] = chosen.Completed[at].Values[cell]);
        }

        var chain = new ImputationChain(known, guesses);
        TermMoments Fresh() => chain.AddTo(new TermMoments(chain.ChooseTerms(chosen.MostReach), known[0].Channels));
        TermMoments moments = Fresh();
        Autoregression model = moments.Solve(chosen.Ridge);
        if (!known.Any(stretch => stretch.All.Contains(double.NaN)))
        {
            return moments;
        }

        // The innovations of a channel that depends exactly on others go on shrinking, long after the score has levelled off.
        double growth = double.PositiveInfinity;
        for (int round = 0; round < MostSettlingRounds && growth > SettledGrowth; round++)
        {
            double before = model.Longest.LogDeterminant;
            _ = chain.Redraw(model);
            moments = Fresh();
            model = moments.Solve(chosen.Ridge);
            growth = model.Longest.LogDeterminant - before;
        }

        for (int round = 0; round < AveragedRounds; round++)
        {
            _ = chain.Redraw(model);
            model = chain.AddTo(moments).Solve(chosen.Ridge);
        }

        return moments;
    }

    private static TrialOutcome Converge(HiddenTrial trial, double ridge)
    {
        trial.ChooseTerms();
        TrialOutcome outcome = trial.Step(ridge);
        for (int round = 1; round < MostRoundsPerRidge; round++)
        {
            if (round % RoundsPerSelection == 0)
            {
                trial.ChooseTerms();
            }

            double before = outcome.Score;
            outcome = trial.Step(ridge);
            if (!(outcome.Score < before - Noticeable))
            {
                break;
            }
        }

        return outcome;
    }
}
