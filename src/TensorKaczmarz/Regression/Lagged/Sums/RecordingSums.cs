using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Regression;

/// <summary>All that fitting a filter needs of any number of recordings. Nothing changes them once they are gathered.</summary>
/// <param name="Folds">Each holds a stretch of time from every recording, less that recording's own mean.</param>
/// <param name="Between">The same for the recordings' means, less their joint mean. It counts the recordings.</param>
/// <param name="Mean">That joint mean: of the windows, and then of the targets.</param>
internal sealed record RecordingSums(LagSums[] Folds, LagSums Between, double[] Mean)
{
    public const int FoldCount = 5;

    public LagShape Shape => Between.Shape;

    public long Examples => Folds.Sum(fold => fold.Examples);

    public long Recordings => Between.Examples;

    public static RecordingSums Empty(LagShape shape)
    {
        LagSums[] folds = [.. Enumerable.Range(0, FoldCount).Select(_ => new LagSums(shape))];
        return new RecordingSums(folds, new LagSums(shape), new double[shape.Size + shape.Outputs]);
    }

    /// <summary>Moves the joint mean to take in more examples, as in Chan, Golub and LeVeque's update.</summary>
    /// <param name="before">The examples that it stands for now.</param>
    /// <param name="mean">That of the new ones.</param>
    /// <param name="added">Their number.</param>
    public void JoinMean(long before, double[] mean, long added)
    {
        if (added == 0)
        {
            return;
        }

        double share = (double)added / (before + added);
        double[] gap = [.. mean.Zip(Mean, (theirs, ours) => theirs - ours)];
        Between.AddSquare(gap, before * share);
        Entrywise.Add(Mean, gap, share);
    }

    /// <summary>Both together, with as many past and future rows as both have.</summary>
    public RecordingSums Merge(RecordingSums other)
    {
        LagShape shape = Shape.WithLags(Math.Min(Shape.Past, other.Shape.Past), Math.Min(Shape.Future, other.Shape.Future));
        LagSums[] folds = [.. Folds.Zip(other.Folds, (ours, theirs) => LagSums.Of(shape, [ours, theirs]))];
        var merged = new RecordingSums(folds, LagSums.Of(shape, [Between, other.Between]), MeanWithin(shape));
        merged.JoinMean(Examples, other.MeanWithin(shape), other.Examples);
        return merged;
    }

    private double[] MeanWithin(LagShape inner) => [.. Mean.AsSpan(Shape.StartOf(inner), inner.Size), .. Mean.AsSpan(Shape.Size)];
}
