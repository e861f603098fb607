using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace TensorKaczmarz.Tests.ML;

public sealed class RestoreTests : FileTests
{
    private readonly MLContext ml = new();

    [Fact]
    public void Every_solver_undoes_a_tensor_also_after_saving()
    {
        Tensor3 a = Tensor3.Random(14, 4, 3, 1),
            x = Tensor3.Random(4, 2, 3, 2);
        Assert.All(
            from solver in Methods.All()
            from form in (ITensorOperator[])[a, SparseTensor3.FromDense(a)]
            select (solver, form),
            one =>
            {
                RestoreTransformer model = ml.Transforms.Restore("Sharp", "Blurred", one.form, one.solver).Fit(Scans(a * x));
                Expect.Close(Oracle.Tube(x.Values), model.Transform(Scans(a * x)).ToTensor("Sharp", x.Values.Length), 1e-5);
                using var stream = new MemoryStream();
                if (one.solver.Name == "cyclic")
                {
                    Expect.Refused<NotSupportedException>(() => model.Save(stream), "cyclic");
                    return;
                }

                model.Save(stream);
                Expect.SameBits(
                    model.Transform(Scans(a * x)).ToTensor("Sharp"),
                    TensorTransformer.Load(new MemoryStream(stream.ToArray())).Transform(Scans(a * x)).ToTensor("Sharp")
                );
            }
        );
    }

    [Fact]
    public void A_ridge_is_taken_only_where_noise_would_be_amplified()
    {
        Tensor3 mild = Oracle.WithCondition(30, 30, 3, 10, 1),
            harsh = Oracle.WithCondition(30, 30, 3, 1e8, 1),
            x = harsh.MultiplyTransposed(Tensor3.Random(30, 5, 3, 2));
        DataFrame noisy = Scans((harsh * x) + (1e-4 * Tensor3.Random(30, 5, 3, 3)));
        Assert.Equal(0, ml.Transforms.Restore("Sharp", "Blurred", mild).Fit(Scans(mild * Tensor3.Random(30, 5, 3, 2))).Strength);
        Assert.All<Ridge?>([null, Ridge.Auto, Ridge.FromNoise(1e-4), 1e-4], ridge =>
            Expect.Close(
                Oracle.Tube(x.Values),
                ml.Transforms.Restore("Sharp", "Blurred", harsh, ridge: ridge).Fit(noisy).Transform(noisy).ToTensor("Sharp", 450),
                0.05
            )
        );
        Expect.Refused<ArgumentException>(
            () => ml.Transforms.Restore("Sharp", "Blurred", Tensor3.Random(7, 2, 3, 1)).Fit(noisy),
            "450 values",
            "7×3"
        );
    }

    [Fact]
    public void Channels_of_a_frame_give_what_the_plain_call_gives()
    {
        var shape = new GridShape([400], channels: 2);
        double[] observed = Scenes.Observe(shape, Psf.Gaussian(2), 0.01, Scenes.Blocks).Observed.Values;
        Tensor3 expected = Oracle.Tube(Deblurring.Restore(observed, shape, Psf.Gaussian(2)).Values);
        DataFrame scalars = new(new DoubleDataFrameColumn("p", observed[..400]), new DoubleDataFrameColumn("q", observed[400..]));
        DataFrame vectors = new(
            Oracle.Tube(observed[..400]).ToDataFrameColumn("p"),
            Oracle.Tube(observed[400..]).ToDataFrameColumn("q")
        );
        Assert.All([scalars, vectors], frame =>
        {
            IDataView output = ml.Transforms.Restore(["p", "q"], ["p", "q"], Psf.Gaussian(2)).Fit(frame).Transform(frame);
            Expect.Close(expected, Oracle.Tube([.. output.ToTensor("p").Values, .. output.ToTensor("q").Values]), 1e-5);
        });
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void It_works_between_ExtractPixels_and_ConvertToImage_without_wrapping_round(bool interleaved)
    {
        (Tensor3 sharp, Tensor3 observed) = Scenes.Observe(
            new GridShape([40, 56], 3, interleaved: true),
            Psf.Gaussian(1.5),
            0.005,
            (point, _) => Scenes.Blocks(point, 0) > 0.1 ? 1 : 0
        );
        Picture.FromTensor(Tensor3.FromArray(observed.Values, 40, 56, 3)).Save(At("blurred.png"));
        var files = new DataFrame(new StringDataFrameColumn("Path", [At("blurred.png")]));
        IDataView output = ml
            .Transforms.LoadImages("Image", null, "Path")
            .Append(ml.Transforms.ResizeImages("Image", 56, 40))
            .Append(ml.Transforms.ExtractPixels("Pixels", "Image", interleavePixelColors: interleaved))
            .Append(ml.Transforms.Restore("Sharp", "Pixels", Psf.Gaussian(1.5)))
            .Append(ml.Transforms.ConvertToImage(40, 56, "Result", "Sharp", interleavedColors: interleaved))
            .Fit(files)
            .Transform(files);
        byte[] pixels = output.GetColumn<MLImage>("Result").Select(image => image.Pixels.ToArray()).Single();
        Tensor3 restored = Oracle.Tube([.. pixels.Where((_, at) => at % 4 < 3).Select(value => value / 255.0)]);
        Expect.AtMost((restored - sharp).FrobeniusNorm(), 0.8 * (observed - sharp).FrobeniusNorm());
    }

    private static DataFrame Scans(Tensor3 b) => new(Oracle.Tube(b.Values).ToDataFrameColumn("Blurred"));
}
