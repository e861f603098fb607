using TensorKaczmarz.Restoration;

namespace TensorKaczmarz.Tests.Restoration;

/// <summary>The one call: what counts as a gap, how an array is cut into parts, and what is reported.</summary>
public sealed class FillingTests
{
    private static readonly Excerpt Leads = Gappy.Mixed(600, 4);
    private static readonly Tensor3 Cube = Tensor3.Create(16, 18, 6, Smooth);

    [Fact]
    public void A_recording_is_filled_alike_whichever_axis_comes_first()
    {
        Excerpt gappy = Leads.Dropping().With((t, c, x) => (t, c) == (5, 1) ? double.NegativeInfinity : x);
        FillResult rows = Filling.Fill(new NamedArray(gappy.Values, "tc", 600, 4));
        double[] byChannel = [.. Enumerable.Range(0, 4).SelectMany(c => gappy.Channel(c))];
        FillResult columns = Filling.Fill(new NamedArray(byChannel, "ct", 4, 600));

        Excerpt filled = gappy with { Values = rows.Data.ToArray() };
        Expect.AtMost(filled.GapError(gappy, Leads), 0.1);
        Assert.Equal(filled.Values, Signals.Of(600, 4, (t, c) => columns.Data[c, t]).Values);
        Assert.Equal((181, 0, 4), (rows.Filled, rows.Left, rows.ChannelErrors.Count));
        Assert.InRange(rows.HeldBackError!.Value, 0.04, 0.2);
        Assert.Contains("autoregression", rows.Method);
    }

    [Fact]
    public void Outliers_are_reported_by_their_place_in_the_whole_array()
    {
        double[] values = [.. Leads.Values, .. Leads.Values];
        values[2400 + 1001] += 4;
        values[402] = 9999;
        FillResult result = Filling.FillInPlace(new NamedArray(values, "ntc", 2, 600, 4), new FillOptions { Outliers = true });
        Assert.Equal([402, 3401], result.Outliers);
        Assert.Equal(Leads.Values[402], values[402], 0.3);
    }

    [Fact]
    public void Every_plain_array_gives_a_filled_copy()
    {
        Tensor3 holed = Tensor3.Create(16, 18, 6, (i, j, k) => (i + (3 * j) + (5 * k)) % 7 == 0 ? double.NaN : Cube[i, j, k]);
        (Tensor3 tensor, FillResult result) = Filling.Fill(holed);
        Expect.Close(Cube, tensor, 0.02);
        Assert.Equal(holed.Values.Count(double.IsNaN), result.Filled);
        Assert.Contains("taken as yxz", result.Notes[0]);

        var cube = new double[16, 18, 6];
        holed.Values.CopyTo(Tensor3.Flat(cube));
        Assert.Equal(tensor.Values, Filling.Fill(cube).Values.Cast<double>());
        Assert.Equal(holed.Values, cube.Cast<double>());

        Assert.Equal(3, Filling.Fill([1, 2, double.NaN, 4]).Values[2], 1e-12);
        Assert.Equal(2, Filling.Fill(new[,] { { 1, 5 }, { double.NaN, 6 }, { 3, 7 } }, axes: "tc").Values[1, 0], 1e-12);
    }

    [Theory]
    [InlineData(new[] { 16, 18, 6 }, 1)]
    [InlineData(new[] { 16, 18 }, 6)]
    [InlineData(new[] { 16, 1, 18 }, 6)]
    [InlineData(new[] { 16, 18, 3 }, 6)]
    public void A_mask_marks_values_or_whole_pixels(int[] lengths, int marked)
    {
        var mask = new NamedArray(new float[lengths.Aggregate((a, b) => a * b)], "yxc"[..lengths.Length], lengths);
        mask = lengths[1] == 1 ? mask.WithAxes("ynx") : mask;
        mask.Samples[((5 * 18) + 7) * (mask.Samples.Count / (16 * 18))] = 255;
        var data = new NamedArray([.. Cube.Values], "yxc", 16, 18, 6) { [5, 7, 0] = 50 };

        FillResult result = Filling.Fill(data, new FillOptions { Mask = mask });
        Assert.Equal(marked, result.Filled);
        Assert.Equal(Cube[5, 7, 0], result.Data[5, 7, 0], 0.2);
        Assert.Contains(marked == 1 ? "marks 0.0579%" : "marks 0.347%", result.Notes[0]);
    }

    [Fact]
    public void A_missing_value_is_compared_in_the_stored_precision()
    {
        var options = new FillOptions { Missing = -9999.9 };
        Assert.Equal(2, Filling.Fill(new NamedArray([1f, -9999.9f, 3f], "t", 3), options).Data[1]);

        FillResult doubles = Filling.Fill([1, -9999.9f, 3], options).Result;
        Assert.Equal(0, doubles.Filled);
        Assert.StartsWith("No value is -9999.9", doubles.Notes[0]);
        Assert.StartsWith("There are no gaps", doubles.Notes[1]);
    }

    [Fact]
    public void Items_are_filled_alone_and_an_empty_one_stays_empty()
    {
        double[] values = [1, double.NaN, 3, double.NaN, double.NaN, double.PositiveInfinity, 10, double.NaN, 30];
        FillResult result = Filling.FillInPlace(new NamedArray(values, "nt", 3, 3));
        Assert.Equal([1, 2, 3, double.NaN, double.NaN, double.NaN, 10, 20, 30], values);
        Assert.Equal((2, 3), (result.Filled, result.Left));
        Assert.Equal(["1 of 3 items have no data, so they stay missing."], result.Notes);
    }

    [Theory]
    [InlineData("yxzn", true, "yxzt", 1)]
    [InlineData("yxzn", false, "yxz", 2)]
    [InlineData("tzyxc", false, "tzyx", 2)]
    [InlineData("tncn", false, "tc", 4)]
    public void The_parts_follow_from_the_axes(string axes, bool guessed, string spanned, int count)
    {
        var data = new NamedArray(new double[1 << axes.Length], axes, [.. axes.Select(_ => 2)]) { AxesAreGuessed = guessed };
        var parts = new FillingParts(TensorKaczmarz.Data.AxisGuess.AsOneArray(data));
        Assert.Equal((spanned, count), (parts.Axes, parts.Starts.Length));
        IEnumerable<int> places = parts.Starts.SelectMany(_ => parts.Offsets(), (start, offset) => start + offset);
        Assert.Equal(Enumerable.Range(0, 1 << axes.Length), places.Order());
    }

    [Fact]
    public void Whole_numbers_are_clipped_to_their_range_and_keep_a_value_that_is_left()
    {
        Excerpt rows = Signals.Of(200, 3, (t, c) => c == 2 || (c, t) is (1, >= 190) ? 0 : ((c + 1) * t * 0.66) + 1);
        var data = new NamedArray(rows.Values, "tc", 200, 3) { Range = (0, 255) };
        FillResult result = Filling.Fill(data, new FillOptions { Missing = 0 });
        Assert.Equal((255, 0), (result.Data[199, 1], result.Data[5, 2]));
        Assert.Contains(result.Notes, note => note.StartsWith("Clipped 7 of", StringComparison.Ordinal));
        Assert.Contains(result.Notes, note => note.Contains("the 200 gaps that were left keep"));
    }

    [Fact]
    public void A_tall_bare_array_is_said_to_look_like_a_recording()
    {
        Assert.Contains(Filling.Fill(new double[400, 4]).Result.Notes, note => note.Contains("give --axes tc"));
        Assert.DoesNotContain(Filling.Fill(new double[40, 4]).Result.Notes, note => note.Contains("give --axes tc"));
    }

    [Fact]
    public void Bad_input_is_refused_by_cause_and_the_work_can_be_followed_and_cancelled()
    {
        var data = new NamedArray(Leads.Dropping().Values, "tc", 600, 4);
        var mask = new NamedArray(new float[599], "t", 599);
        Expect.Refused<ArgumentException>(() => Filling.Fill([double.NaN, 7], new() { Missing = 7 }), "Every value is missing");
        Expect.Refused<ArgumentException>(() => Filling.Fill(data, new() { Mask = mask }), "599", "600×4");
        Expect.Refused<ArgumentException>(() => Filling.Fill(data.WithAxes("nc")), "none of t, z, y and x");
        Assert.Throws<OperationCanceledException>(() => Filling.Fill(data, new() { CancellationToken = new(canceled: true) }));

        List<double> shares = [];
        Filling.Fill(data, new FillOptions { OnProgress = shares.Add });
        Assert.Equal(shares.Order(), shares);
        Assert.Equal(1, shares[^1]);
    }

    private static double Smooth(int i, int j, int k) => 2 + (Math.Sin((i / 5.0) + (k / 4.0)) * Math.Cos(j / 6.0));
}
