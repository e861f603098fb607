using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace TensorKaczmarz.Tests.ML;

/// <summary>
/// What ML.NET expects of any estimator. Each one reads "In", learns from "Label" if it learns, and writes "Out".
/// </summary>
public sealed class ContractTests : FileTests
{
    private const int Rows = 120,
        Width = 12;

    private readonly MLContext ml = new(seed: 1);

    public static IEnumerable<object[]> Cases =>
        from name in (string[])
            [
                "regression",
                "regression-tgdbek",
                "regression-scalar",
                "regression-intercept",
                "filter",
                "filter-vector",
                "filter-lagged",
                "filter-adaptive",
                "restore",
                "restore-tgdbek",
                "restore-psf",
                "restore-recording",
                "denoise",
                "denoise-recording",
                "fill",
                "fill-recording",
            ]
        from floats in (bool[])[false, true]
        select new object[] { name, floats };

    [Theory]
    [MemberData(nameof(Cases))]
    public void Schemas_are_checked_and_predicted_before_a_row_is_read(string name, bool floats)
    {
        DataFrame data = Data(name, floats);
        var watched = new WatchedView(data);
        ITransformer model = Estimator(name).Fit(data);
        SchemaShape.Column promised = Estimator(name).GetOutputSchema(ShapeOf(data)).Single(column => column.Name == "Out");
        DataViewType type = model.Transform(watched).Schema["Out"].Type;
        Assert.Equal(floats ? NumberDataViewType.Single : NumberDataViewType.Double, promised.ItemType);
        Assert.Equal(
            (promised.ItemType, promised.Kind == SchemaShape.Column.VectorKind.Vector),
            (Schemas.ItemType(type), type is VectorDataViewType { IsKnownSize: true })
        );
        Assert.Equal(type, model.GetOutputSchema(((IDataView)data).Schema)["Out"].Type);
        Assert.Equal(0, watched.CursorsOpened);

        foreach (
            (DataFrame bad, string cause) in new[]
            {
                (new DataFrame(data["Label"]), "are: Label"),
                (new DataFrame(new StringDataFrameColumn("In", Rows), data["Label"]), "String"),
            }
        )
        {
            Expect.Refused<ArgumentOutOfRangeException>(() => Estimator(name).GetOutputSchema(ShapeOf(bad)), "'In'", cause);
            Expect.Refused<ArgumentOutOfRangeException>(() => Estimator(name).Fit(bad), "'In'", cause);
            Expect.Refused<ArgumentOutOfRangeException>(() => model.Transform(bad), "'In'", cause);
        }

        Expect.Refused<ArgumentException>(() => Estimator(name).Fit(ml.Data.SkipRows(data, Rows)), "Too few rows");
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Every_way_of_reading_gives_the_same_bits_and_leaves_the_frame_alone(string name, bool floats)
    {
        DataFrame data = Data(name, floats);
        Tensor3 before = data.ToTensor("In");
        ITransformer model = Estimator(name).Fit(data);
        Tensor3 expected = model.Transform(data).ToTensor("Out");
        Assert.Equal(Rows, expected.Rows);
        DataFrame needed = name == "filter-adaptive" ? new(data["In"], data["Label"]) : new(data["In"]);
        Expect.SameBits(expected, model.Transform(needed).ToTensor("Out"));

        // Normalising works in place on the buffers that it is handed, and the cache reads through a cursor set.
        IDataView sized = Sized(data),
            output = model.Transform(sized);
        Expect.SameBits(expected, ml.Data.Cache(output).ToTensor("Out"));
        DataViewRowCursor[] cursors = output.GetRowCursorSet(output.Schema, 3);
        Assert.Equal(Rows, cursors.Sum(cursor => Enumerable.Range(0, Rows + 1).TakeWhile(_ => cursor.MoveNext()).Count()));
        Array.ForEach(cursors, cursor => cursor.Dispose());
        ReuseOneBuffer(model.Transform(data), floats);
        Expect.SameBits(before, data.ToTensor("In"));

        var chain = ml
            .Transforms.CopyColumns("Copy", "In")
            .Append(Estimator(name))
            .Append(ml.Transforms.NormalizeMinMax("Scaled", "Out"))
            .Fit(sized);
        Expect.SameBits(expected, chain.Transform(sized).ToTensor("Out"));
        Assert.Equal(1, chain.Transform(sized).ToTensor("Scaled").Values.Max(Math.Abs), 1e-6);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Rows_map_one_by_one_wherever_they_stand_alone(string name, bool floats)
    {
        IDataView data = Sized(Data(name, floats));
        ITransformer model = Estimator(name).Fit(data);
        Assert.Equal(!name.StartsWith("filter", StringComparison.Ordinal) && !IsScalar(name), model.IsRowToRowMapper);
        if (!model.IsRowToRowMapper)
        {
            Expect.Refused<InvalidOperationException>(() => model.GetRowToRowMapper(data.Schema), "both sides");
            return;
        }

        // The engine's classes hold float vectors, whatever the model was fitted on.
        IDataView asFloats = Sized(Data(name, floats: true));
        var chain = new TransformerChain<ITransformer>(
            model,
            ml.Transforms.Concatenate("Out", "Out").Fit(model.Transform(asFloats))
        );
        using var engine = ml.Model.CreatePredictionEngine<Observation, Prediction>(chain);
        Assert.Equal(
            chain.Transform(asFloats).GetColumn<float[]>("Out").Take(5),
            asFloats.GetColumn<float[]>("In").Take(5).Select(row => engine.Predict(new() { In = row }).Out)
        );

        var pipeline = Estimator(name)
            .Append(ml.Transforms.Conversion.ConvertType("Features", "Out"))
            .Append(ml.Transforms.Concatenate("Features", "Features"))
            .Append(ml.Regression.Trainers.LbfgsPoissonRegression("Target"));
        Assert.All(ml.Regression.CrossValidate(data, pipeline, numberOfFolds: 2, "Target"), fold =>
            Assert.InRange(fold.Metrics.RootMeanSquaredError, 0, 0.5)
        );
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_saved_model_predicts_the_same_bits(string name, bool floats)
    {
        DataFrame data = Data(name, floats);
        var chain = ml.Transforms.CopyColumns("Copy", "In").Append(Estimator(name)).Fit(data);
        ml.Model.Save(chain, ((IDataView)data).Schema, At("model.zip"));
        using var stream = new MemoryStream();
        ((TensorTransformer)chain.LastTransformer).Save(stream);
        stream.Position = 0;
        Assert.All([ml.Model.Load(At("model.zip"), out _), TensorTransformer.Load(stream)], loaded =>
            Expect.SameBits(chain.Transform(data).ToTensor("Out"), loaded.Transform(data).ToTensor("Out"))
        );
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Fitting_logs_can_be_cancelled_and_refuses_bad_values_by_row(string name, bool floats)
    {
        DataFrame data = Data(name, floats);
        List<string> log = [];
        ml.Log += (_, entry) => log.Add(entry.Source);
        ITransformer model = Estimator(name).Fit(data);
        Assert.Contains(log, source => source.Contains("Estimator", StringComparison.Ordinal));

        // A noise canceller learns in Transform, so its Fit has nothing to cancel and meets no bad row.
        bool fitReadsRows = name != "filter-adaptive";
        if (fitReadsRows)
        {
            Assert.Throws<OperationCanceledException>(() => Estimator(name, cancellation: new(canceled: true)).Fit(data));
        }

        foreach (
            (DataFrame bad, string cause) in new[]
            {
                (Data(name, floats, spoil: values => [double.NaN, .. values[1..]]), "NaN"),
                (
                    Data(name, floats, spoil: values => values.Length > 1 ? values[1..] : [1 / 0.0]),
                    IsScalar(name) ? "infinite" : "same length"
                ),
            }
        )
        {
            if (name == "fill-recording" || (name == "fill" && cause == "NaN"))
            {
                Assert.All(ValuesOf(Estimator(name).Fit(bad).Transform(bad), "Out"), x => Assert.True(double.IsFinite(x)));
                continue;
            }

            if (name is "filter-lagged" or "filter-adaptive" && cause == "NaN")
            {
                Tensor3 filtered = Estimator(name).Fit(bad).Transform(bad).ToTensor("Out");
                Assert.Equal(filtered.Values.Length / Rows, filtered.Values.Count(double.IsNaN));
                continue;
            }

            bool keepsNaN = name is "restore-psf" or "restore-recording" || name.StartsWith("denoise", StringComparison.Ordinal);
            if (cause == "NaN" && keepsNaN)
            {
                Assert.Single(ValuesOf(Estimator(name).Fit(bad).Transform(bad), "Out"), double.IsNaN);
                continue;
            }

            if (name == "denoise-recording")
            {
                var widened = ml.Transforms.Conversion.ConvertType("Out", outputKind: DataKind.Double);
                IDataView output = Estimator(name).Append(widened).Fit(bad).Transform(bad);
                Assert.Single(output.GetColumn<double>("Out"), double.IsInfinity);
                continue;
            }

            if (fitReadsRows)
            {
                Expect.Refused<ArgumentException>(() => Estimator(name).Fit(bad), "'In', row 3", cause);
            }

            Expect.Refused<ArgumentException>(() => model.Transform(bad).ToTensor("Out"), "'In', row 3", cause);
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_model_keeps_neither_the_token_nor_the_observers_of_its_fit(string name, bool floats)
    {
        DataFrame data = Data(name, floats);
        using var source = new CancellationTokenSource();
        int calls = 0;
        ITransformer model = Estimator(name, () => calls++, source.Token).Fit(data);
        int callsInFit = calls;
        source.Cancel();
        Expect.SameBits(Estimator(name).Fit(data).Transform(data).ToTensor("Out"), model.Transform(data).ToTensor("Out"));
        Assert.Equal(callsInFit, calls);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Cancelling_a_later_fit_does_not_spoil_a_model_that_feeds_it(string name, bool floats)
    {
        DataFrame data = Data(name, floats);
        using var stream = new MemoryStream();
        var fitted = (TensorTransformer)Estimator(name).Fit(data);
        fitted.Save(stream);
        IDataView output = TensorTransformer.Load(new MemoryStream(stream.ToArray())).Transform(data);

        var options = new SolveOptions { CancellationToken = new CancellationToken(canceled: true) };
        TensorRegressionEstimator next = ml.Transforms.TensorRegression("Next", "Out", options: options);
        Assert.Throws<OperationCanceledException>(() => next.Fit(output));
        Expect.SameBits(fitted.Transform(data).ToTensor("Out"), output.ToTensor("Out"));
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Nothing_can_be_read_from_a_disposed_cursor_or_row(string name, bool floats)
    {
        IDataView data = Data(name, floats);
        ITransformer model = Estimator(name).Fit(data);
        IDataView output = model.Transform(data);
        using DataViewRowCursor input = data.GetRowCursor(data.Schema);
        DataViewRowCursor cursor = output.GetRowCursor(output.Schema);
        Assert.True(cursor.MoveNext() && input.MoveNext());
        List<DataViewRow> rows = [cursor];
        if (model.IsRowToRowMapper)
        {
            IRowToRowMapper mapper = model.GetRowToRowMapper(data.Schema);
            rows.Add(mapper.GetRow(input, mapper.OutputSchema));
        }

        foreach (DataViewRow row in rows)
        {
            Action[] reads = [.. row.Schema.Select(column => ReaderOf(row, column))];
            Array.ForEach(reads, read => read());
            row.Dispose();
            row.Dispose();
            Assert.All(reads, read => Assert.Throws<ObjectDisposedException>(read));
            Assert.Throws<ObjectDisposedException>(() => ReaderOf(row, row.Schema["Out"]));
        }

        Assert.Throws<ObjectDisposedException>(() => cursor.MoveNext());
    }

    [Fact]
    public void A_null_catalog_is_refused_by_name()
    {
        TransformsCatalog none = null!;
        Assert.Throws<ArgumentNullException>("catalog", () => none.TensorRegression("Out"));
        Assert.Throws<ArgumentNullException>("catalog", () => none.MultichannelFilter(["Out"], ["In"], ["Label"]));
        Assert.Throws<ArgumentNullException>("catalog", () => none.Denoise("Out", "In"));
        Assert.Throws<ArgumentNullException>("catalog", () => none.FillGaps("Out", "In"));
        Assert.Throws<ArgumentNullException>("catalog", () => none.Restore("Out", "In", Psf.None));
        Assert.Throws<ArgumentNullException>("catalog", () => none.Restore("Out", "In", Tensor3.Identity(2, 1)));
    }

    [Fact]
    public void A_chain_of_every_kind_loads_in_a_new_process_that_names_none_of_our_types()
    {
        IDataView data = Sized(Data("regression", floats: true));
        var chain = Estimator("regression")
            .Append(ml.Transforms.CopyColumns("In", "Out"))
            .Append(Estimator("restore-psf"))
            .Append(ml.Transforms.CopyColumns("In", "Out"))
            .Append(Estimator("denoise"))
            .Append(ml.Transforms.CopyColumns("In", "Out"))
            .Append(Estimator("fill"))
            .Append(ml.Transforms.CopyColumns("In", "Out"))
            .Append(Estimator("filter-vector"))
            .Fit(data);
        ml.Model.Save(chain, data.Schema, At("model.zip"));
        using (FileStream file = File.Create(At("data.idv")))
        {
            ml.Data.SaveAsBinary(data, file);
        }

        Finished run = Processes
            .RunProgram(
                Folder,
                """
                using Microsoft.ML;
                using Microsoft.ML.Data;
                var ml = new MLContext();
                IDataView output = ml.Model.Load("model.zip", out _).Transform(ml.Data.LoadFromBinary("data.idv"));
                var values = output.GetColumn<float[]>("Out").SelectMany(row => row);
                Console.Write(string.Join(",", values.Select(BitConverter.SingleToUInt32Bits)));
                """
            )
            .Succeeded();
        Assert.Equal(
            string.Join(
                ",",
                chain.Transform(data).GetColumn<float[]>("Out").SelectMany(row => row).Select(BitConverter.SingleToUInt32Bits)
            ),
            run.Output
        );
    }

    private static Action ReaderOf(DataViewRow row, DataViewSchema.Column column)
    {
        Action Reader<T>()
        {
            ValueGetter<T> getter = row.GetGetter<T>(column);
            T value = default!;
            return () => getter(ref value);
        }

        bool floats = Schemas.ItemType(column.Type) == NumberDataViewType.Single;
        if (column.Type is VectorDataViewType)
        {
            return floats ? Reader<VBuffer<float>>() : Reader<VBuffer<double>>();
        }

        return floats ? Reader<float>() : Reader<double>();
    }

    // ToTensor would refuse NaN.
    private static IEnumerable<double> ValuesOf(IDataView data, string name)
    {
        DataViewSchema.Column[] columns = [data.Schema[name]];
        using DataViewRowCursor cursor = data.GetRowCursor(columns);
        var reader = new RowReader(cursor, columns, allowMissing: true);
        while (cursor.MoveNext())
        {
            reader.Read();
            foreach (double value in reader.Values)
            {
                yield return value;
            }
        }
    }

    private static bool IsScalar(string name) =>
        name is "filter" or "restore-recording" or "denoise-recording" or "fill-recording";

    private static DataFrame Data(string name, bool floats, Func<double[], double[]>? spoil = null)
    {
        DataFrameColumn Column(string title, Tensor3 tensor, bool scalar)
        {
            double[][] rows =
            [
                .. tensor
                    .Values.Chunk(Width)
                    .Select(row => scalar ? row[..1] : row)
                    .Select((row, i) => i == 3 && title == "In" && spoil is not null ? spoil(row) : row),
            ];
            return (scalar, floats) switch
            {
                (true, true) => new SingleDataFrameColumn(title, rows.Select(row => (float)row[0])),
                (true, false) => new DoubleDataFrameColumn(title, rows.Select(row => row[0])),
                (false, true) => new VBufferDataFrameColumn<float>(
                    title,
                    rows.Select(row => new VBuffer<float>(row.Length, Array.ConvertAll(row, value => (float)value)))
                ),
                _ => new VBufferDataFrameColumn<double>(title, rows.Select(row => new VBuffer<double>(row.Length, row))),
            };
        }

        Tensor3 a = Tensor3.Random(Rows, 3, 4, 1);
        return new DataFrame(
            Column("In", a, IsScalar(name)),
            Column("Label", a * Tensor3.Random(3, 3, 4, 2), IsScalar(name) || name == "regression-scalar"),
            new SingleDataFrameColumn("Target", Enumerable.Repeat(1f, Rows))
        );
    }

    private static SchemaShape ShapeOf(IDataView data) =>
        (SchemaShape)
            typeof(SchemaShape)
                .GetMethod("Create", System.Reflection.BindingFlags.Static | System.Reflection.BindingFlags.NonPublic)!
                .Invoke(null, [data.Schema])!;

    private static void ReuseOneBuffer(IDataView data, bool floats)
    {
        if (!floats && data.Schema["In"].Type is VectorDataViewType && data.Schema["Out"].Type is VectorDataViewType)
        {
            using DataViewRowCursor cursor = data.GetRowCursor(data.Schema);
            (var input, var output, VBuffer<double> buffer) = (
                cursor.GetGetter<VBuffer<double>>(data.Schema["In"]),
                cursor.GetGetter<VBuffer<double>>(data.Schema["Out"]),
                default
            );
            while (cursor.MoveNext())
            {
                input(ref buffer);
                output(ref buffer);
            }
        }
    }

    // The same rows as a view whose vectors have a known size, which a DataFrame's never do.
    private IDataView Sized(DataFrame frame)
    {
        (bool floats, bool vector) = (
            Schemas.ItemType(((IDataView)frame).Schema["In"].Type) == NumberDataViewType.Single,
            ((IDataView)frame).Schema["In"].Type is VectorDataViewType
        );
        return !vector ? frame
            : floats ? Resize<float>(frame)
            : Resize<double>(frame);
    }

    private IDataView Resize<T>(DataFrame frame) =>
        ml.Transforms.CustomMapping<Unsized<T>, SizedCell<T>>((from, to) => to.In = from.In, null).Fit(frame).Transform(frame);

    private IEstimator<ITransformer> Estimator(string name, Action? observer = null, CancellationToken cancellation = default)
    {
        var options = new SolveOptions
        {
            CancellationToken = cancellation,
            OnIteration = _ => observer?.Invoke(),
            OnProgress = (_, _) => observer?.Invoke(),
        };
        Solver? solver = name.EndsWith("tgdbek", StringComparison.Ordinal) ? new Tgdbek() : null;
        return name switch
        {
            "regression" or "regression-tgdbek" => ml.Transforms.TensorRegression(
                "Out",
                "In",
                samples: 4,
                solver: solver,
                options: options
            ),
            "regression-scalar" => ml.Transforms.TensorRegression("Out", "In", options: options),
            "regression-intercept" => ml.Transforms.TensorRegression(
                new TensorRegressionOptions
                {
                    OutputColumnName = "Out",
                    InputColumnName = "In",
                    Samples = 4,
                    Intercept = true,
                    SolveOptions = options,
                }
            ),
            "filter" or "filter-vector" => ml.Transforms.MultichannelFilter(
                ["Out"],
                ["In"],
                ["Label"],
                window: 8,
                options: options
            ),
            "filter-lagged" => ml.Transforms.LaggedFilter(["Out"], ["In"], ["Label"], new() { SolveOptions = options }),
            "filter-adaptive" => ml.Transforms.CancelNoise(["Out"], ["In"], ["Label"], new() { Past = 1, Future = 1 }),
            "restore" or "restore-tgdbek" => ml.Transforms.Restore(
                "Out",
                "In",
                Tensor3.Random(6, 2, 2, 3),
                solver,
                options: options
            ),
            "denoise" or "denoise-recording" => ml.Transforms.Denoise(
                "Out",
                "In",
                new DenoiseOptions { CancellationToken = cancellation, OnProgress = _ => observer?.Invoke() }
            ),
            "fill" or "fill-recording" => ml.Transforms.FillGaps(
                "Out",
                "In",
                new FillOptions
                {
                    Missing = Tensor3.Random(Rows, 3, 4, 1)[7, 0, 0],
                    CancellationToken = cancellation,
                    OnProgress = _ => observer?.Invoke(),
                }
            ),
            _ => ml.Transforms.Restore(
                "Out",
                "In",
                Psf.Gaussian(1),
                options: new RestoreOptions { CancellationToken = cancellation, OnProgress = _ => observer?.Invoke() }
            ),
        };
    }

    private sealed class Observation
    {
        [VectorType(Width)]
        public float[] In { get; set; } = [];
    }

    private sealed class Prediction
    {
        public float[] Out { get; set; } = [];
    }

    private sealed class Unsized<T>
    {
        public T[] In { get; set; } = [];
    }

    private sealed class SizedCell<T>
    {
        [VectorType(Width)]
        public T[] In { get; set; } = [];
    }

    private sealed class WatchedView(IDataView source) : IDataView
    {
        public int CursorsOpened { get; private set; }

        public bool CanShuffle => false;

        public DataViewSchema Schema => source.Schema;

        public long? GetRowCount() => null;

        public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null)
        {
            CursorsOpened++;
            return source.GetRowCursor(columnsNeeded);
        }

        public DataViewRowCursor[] GetRowCursorSet(
            IEnumerable<DataViewSchema.Column> columnsNeeded,
            int n,
            Random? rand = null
        ) => [GetRowCursor(columnsNeeded)];
    }
}
