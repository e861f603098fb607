using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace TensorKaczmarz.Tests.ML;

/// <summary>Sources that can be read only once, and that reuse their buffers from row to row.</summary>
public sealed class LiveSourceTests : FileTests
{
    private const int Rows = 1500;

    private readonly MLContext ml = new(seed: 1);
    private int rowsTaken;

    public static TheoryData<string> Kinds =>
        ["filter", "canceller", "restore-recording", "denoise", "fill", "regression", "row-chain", "chain"];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Every_row_comes_out_in_order_with_its_own_cells(string kind)
    {
        ITransformer model = Estimator(kind).Fit(Stored());
        Output[] rows = [.. ml.Data.CreateEnumerable<Output>(model.Transform(Live()), reuseRowObject: false)];

        Assert.Equal(model.Transform(Stored()).GetColumn<double>("Out"), rows.Select(row => row.Out));
        Assert.Equal(Enumerable.Range(0, Rows), rows.Select(row => row.Number));
        Assert.All(rows, row =>
        {
            Assert.Equal($"{row.Number:0000}", row.Text);
            Assert.Equal([row.Text, "x"], row.Words);
            Assert.Equal(DateTime.UnixEpoch.AddSeconds(row.Number), row.Time);
            Assert.Equal(Enumerable.Repeat((long)row.Number, row.Number % 4), row.Ragged);
            Assert.Equal([0, row.Number, 0], row.Sparse.DenseValues());
        });
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_cursor_set_gives_every_row_under_the_id_that_the_source_gave_it(string kind)
    {
        IDataView output = Estimator(kind).Fit(Stored()).Transform(Live());
        using DataViewRowCursor cursor = Assert.Single(output.GetRowCursorSet([output.Schema["Out"]], 4));
        ValueGetter<DataViewRowId> getId = cursor.GetIdGetter();
        DataViewRowId id = default;
        for (int row = 0; row < Rows; row++)
        {
            Assert.True(cursor.MoveNext());
            getId(ref id);
            Assert.Equal((row, (ulong)row), (cursor.Position, id.Low));
        }

        Assert.False(cursor.MoveNext());
        Assert.False(cursor.MoveNext());
    }

    [Theory]
    [InlineData("filter")]
    [InlineData("restore-recording")]
    [InlineData("regression")]
    [InlineData("restore-rows")]
    [InlineData("denoise")]
    [InlineData("fill")]
    public void A_fit_takes_one_pass(string kind) =>
        Expect.SameBits(
            Estimator(kind).Fit(Stored()).Transform(Stored()).ToTensor("Out"),
            Estimator(kind).Fit(Live()).Transform(Stored()).ToTensor("Out")
        );

    [Fact]
    public void A_chain_needs_a_pass_for_each_fit_and_says_how_to_get_them()
    {
        Expect.Refused<ArgumentException>(() => Estimator("chain").Fit(Live()), "only once", "ml.Data.Cache");

        string[] used = ["In", "Label"];
        IDataView cached = ml.Data.Cache(Live(), used);
        Expect.SameBits(
            Estimator("chain").Fit(Stored()).Transform(Stored()).ToTensor("Out"),
            Estimator("chain").Fit(cached).Transform(cached).ToTensor("Out")
        );
    }

    [Fact]
    public void The_filter_reads_a_bounded_way_ahead_even_if_no_value_is_asked_for()
    {
        IDataView output = Estimator("filter").Fit(Stored()).Transform(Live());
        using DataViewRowCursor cursor = output.GetRowCursor(output.Schema);
        while (cursor.MoveNext())
        {
            Assert.InRange(rowsTaken - cursor.Position, 1, 10 * 16);
        }

        Assert.Equal(Rows, rowsTaken);
    }

    [Fact]
    public void The_canceller_takes_no_row_to_fit_and_reads_only_its_delay_ahead()
    {
        IDataView live = Live();
        IDataView output = Estimator("canceller").Fit(live).Transform(live);
        using DataViewRowCursor cursor = output.GetRowCursor(output.Schema);
        for (int row = 0; row < Rows; row++)
        {
            Assert.True(cursor.MoveNext());
            Assert.Equal(Math.Min(row + 3, Rows), rowsTaken);
        }
    }

    [Fact]
    public void Missing_rows_keep_their_place_or_end_the_cursor()
    {
        int[] gaps = [0, 1, 700, 702, Rows - 1];
        IDataView Gappy() => ml.Data.LoadFromEnumerable(Samples(gaps));
        var skipping = ml.Transforms.MultichannelFilter(["Out"], ["In"], ["Label"], skipMissing: true).Fit(Stored());
        IEnumerable<Output> rows = ml.Data.CreateEnumerable<Output>(skipping.Transform(Gappy()), reuseRowObject: false);
        Assert.Equal(gaps, rows.Where(row => double.IsNaN(row.Out)).Select(row => row.Number));

        IDataView refusing = Estimator("filter").Fit(Stored()).Transform(Gappy());
        using DataViewRowCursor cursor = refusing.GetRowCursor(refusing.Schema);
        Expect.Refused<ArgumentException>(() => cursor.MoveNext(), "row 0", "NaN");
        Expect.Refused<InvalidOperationException>(() => cursor.MoveNext(), "after an error");
    }

    [Theory]
    [InlineData(4)]
    [InlineData(2)]
    public void Images_pass_through_although_their_source_disposes_of_each(int side)
    {
        string[] paths = [.. Enumerable.Range(0, 40).Select(row => At($"{row}.png"))];
        for (int row = 0; row < paths.Length; row++)
        {
            Picture.FromTensor(Tensor3.Create(4, 4, row % 2 == 0 ? 3 : 1, (_, _, _) => row / 255.0)).Save(paths[row]);
        }

        var frame = new DataFrame(new StringDataFrameColumn("Path", paths), new DoubleDataFrameColumn("In", new double[40]));
        var loading = ml.Transforms.LoadImages("Image", null, "Path").Append(ml.Transforms.ResizeImages("Image", side, side));
        IDataView output = Estimator("filter").Fit(Stored()).Transform(loading.Fit(frame).Transform(frame));

        using DataViewRowCursor cursor = output.GetRowCursor(output.Schema);
        ValueGetter<MLImage> getImage = cursor.GetGetter<MLImage>(output.Schema["Image"]);
        MLImage image = null!;
        List<int> levels = [];
        while (cursor.MoveNext())
        {
            getImage(ref image);
            levels.Add(image.Pixels[0]);
        }

        Assert.Equal(Enumerable.Range(0, 40), levels);
    }

    // One object and one set of buffers serve every row.
    private static IEnumerable<Sample> Samples(int[] gaps)
    {
        var random = new Random(1);
        var sample = new Sample();
        var letters = new char[4];
        var one = new float[1];
        for (int row = 0; row < Rows; row++)
        {
            $"{row:0000}".CopyTo(letters);
            one[0] = row;
            sample.Label = sample.In + random.NextDouble();
            sample.In = gaps.Contains(row) ? double.NaN : random.NextDouble();
            sample.Number = row;
            sample.Text = letters;
            sample.Words = new(2, [letters, "x".AsMemory()]);
            sample.Time = DateTime.UnixEpoch.AddSeconds(row);
            sample.Ragged = [.. Enumerable.Repeat((long)row, row % 4)];
            sample.Sparse = new VBuffer<float>(3, 1, one, [1]);
            yield return sample;
        }
    }

    private IDataView Stored() => ml.Data.LoadFromEnumerable(Samples([]));

    private IDataView Live()
    {
        IEnumerator<Sample> shared = Samples([]).GetEnumerator();
        IEnumerable<Sample> Drain()
        {
            while (shared.MoveNext())
            {
                rowsTaken++;
                yield return shared.Current;
            }
        }

        return ml.Data.LoadFromEnumerable(Drain());
    }

    private IEstimator<ITransformer> Estimator(string kind) =>
        kind switch
        {
            "filter" => ml.Transforms.MultichannelFilter(["Out"], ["In"], ["Label"], window: 16),
            "canceller" => ml.Transforms.CancelNoise(["Out"], ["In"], ["Label"], new() { Past = 4, Future = 2 }),
            "denoise" => ml.Transforms.Denoise(["Out"], ["In"], new DenoiseOptions { Hum = 50, Rate = 250 }),
            "fill" => ml.Transforms.FillGaps(["Out"], ["In"], new FillOptions { Missing = Samples([]).ElementAt(700).In }),
            "restore-recording" => ml.Transforms.Restore("Out", "In", Psf.Gaussian(1)),
            "regression" => ml.Transforms.TensorRegression("Out", "In"),
            "restore-rows" => ml.Transforms.Restore("Out", "In", Oracle.Matrix(1, 2.0)),
            "row-chain" => Estimator("restore-rows").Append(ml.Transforms.TensorRegression("Out", "Out")),
            _ => Estimator("filter")
                .Append(ml.Transforms.Restore("Out", "Out", Psf.Gaussian(1)))
                .Append(ml.Transforms.MultichannelFilter(["Out"], ["Out", "In"], ["Label"], window: 32)),
        };

    private sealed class Sample
    {
        public double In { get; set; }

        public double Label { get; set; }

        public int Number { get; set; }

        public ReadOnlyMemory<char> Text { get; set; }

        public VBuffer<ReadOnlyMemory<char>> Words { get; set; }

        public DateTime Time { get; set; }

        public long[] Ragged { get; set; } = [];

        public VBuffer<float> Sparse { get; set; }
    }

    private sealed class Output
    {
        public double Out { get; set; }

        public int Number { get; set; }

        public string Text { get; set; } = "";

        public string[] Words { get; set; } = [];

        public DateTime Time { get; set; }

        public long[] Ragged { get; set; } = [];

        public VBuffer<float> Sparse { get; set; }
    }
}
