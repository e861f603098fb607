using TensorKaczmarz.Kernels;
using TensorKaczmarz.Restoration;

namespace TensorKaczmarz.Tests.Restoration;

public sealed class NamedAxesTests
{
    private static readonly GridShape Volume = new([14, 12, 10], channels: 2, interleaved: true);
    private static readonly Psf Lopsided = Psf.FromArray([.. Enumerable.Range(1, 12).Select(at => 1.0 / at)], 3, 2, 2);

    [Theory]
    [InlineData("yxzc")]
    [InlineData("czyx")]
    [InlineData("zcyx")]
    [InlineData("tzyxc")]
    [InlineData("yxzcnn")]
    public void The_letters_decide_what_is_restored_and_not_the_order(string axes)
    {
        double[] observed = Scenes.Observe(Volume, Lopsided, 0.01, Scenes.Blocks).Observed.Values;
        double[] expected = Deblurring.Restore(observed, Volume, Lopsided).Values;
        NamedArray input = Arranged(observed, axes);

        RestoreResult result = Deblurring.Restore(input, Lopsided);
        Assert.Equal(Arranged(expected, axes).ToArray(), result.Data.ToArray());
        Assert.Equal(Arranged(observed, axes).ToArray(), input.ToArray());
        Assert.Equal(input.ToArray().Length / Volume.Size, result.Parts.Count);
        Assert.Empty(result.Notes);
    }

    [Fact]
    public void Progress_covers_all_the_parts()
    {
        List<double> shares = [];
        NamedArray series = Arranged(Scenes.Observe(Volume, Lopsided, 0.01, Scenes.Blocks).Observed.Values, "tzyxc");
        Deblurring.RestoreInPlace(series, Lopsided, new RestoreOptions { OnProgress = shares.Add });
        Assert.InRange(shares[0], 0, 0.5);
        Assert.InRange(shares[^1], 0.5, 1);
    }

    [Fact]
    public void Axes_with_no_neighbours_are_refused() =>
        Expect.Refused<ArgumentException>(() => Deblurring.Restore(new NamedArray(new double[6], "nc", 3, 2), Psf.None), "'nc'");

    [Fact]
    public void A_prior_may_split_off_x_itself()
    {
        // Under "x is at most 0", the nearest scene to the data is the data cut off at 0, which is the middle of its range.
        double[] values = [.. Enumerable.Range(0, 64).Select(at => Math.Cos(2 * Math.PI * (at + 0.5) / 16))];
        double[] expected = [.. values.Select(value => Math.Min(value, 0))];
        var options = new RestoreOptions { Noise = 1e-3 };
        Deblurring.RestoreInPlace(new NamedArray(values, "t", 64), Psf.None, options, (_, _) => new AtMostZero());
        Expect.Close(Oracle.Tube(expected), Oracle.Tube(values), 0.01);
    }

    // Each index of t or n holds the same volume.
    private static NamedArray Arranged(double[] volume, string axes)
    {
        int[] lengths = [.. axes.Select(letter => "yxz".Contains(letter) ? Volume.Lengths["yxz".IndexOf(letter)] : 2)];
        var source = new NamedArray(volume, "yxzc", [.. Volume.Lengths, 2]);
        var values = new double[lengths.Aggregate(1, (x, y) => x * y)];
        for (int at = 0; at < values.Length; at++)
        {
            int IndexOn(int axis) => at / lengths.Skip(axis + 1).Aggregate(1, (x, y) => x * y) % lengths[axis];
            values[at] = source[[.. "yxzc".Select(letter => IndexOn(axes.IndexOf(letter)))]];
        }

        return new NamedArray(values, axes, lengths);
    }

    private sealed class AtMostZero : IPrior, IPriorSplit
    {
        private float[] excess = [];

        public double Strength => 1;

        public double Penalty => 1;

        public Quadratic QuadraticFor(int component) => new(Value: Penalty, Target: Penalty);

        public IPriorSplit Split(SceneGrid grid, Arena arena)
        {
            excess = new float[grid.Fft.PlaneLength];
            return this;
        }

        public void Start(FloatBuffer[] scene) => Update(scene);

        public void Update(FloatBuffer[] scene)
        {
            for (int at = 0; at < excess.Length; at++)
            {
                float t = scene[0].Span[at] + excess[at];
                excess[at] = Math.Max(t, 0);
                scene[0].Span[at] = t - (2 * excess[at]);
            }
        }
    }
}
