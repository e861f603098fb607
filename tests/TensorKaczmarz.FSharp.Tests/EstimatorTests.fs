module TensorKaczmarz.Tests.EstimatorTests

open System
open Microsoft.ML
open TensorKaczmarz
open TensorKaczmarz.FSharp
open TensorKaczmarz.ML
open Xunit

let private ml = MLContext()
let private a = Tensor.random 60 3 4 1
let private x = Tensor.random 3 2 4 2
let private clean = Array.init 1200 (fun t -> sin (float t / 9.0))

let private noisy =
    Array.map2 (fun value noise -> value + 0.3 * noise) clean (Tensor.random 1200 1 1 3 |> Tensor.toArray)

let private recording = Frame.ofColumns [ "clean", clean; "noisy", noisy ]

let private outputOf (data: IDataView) (estimator: IEstimator<#ITransformer>) : float[] =
    data |> Pipeline.transform (estimator.Fit data) |> Frame.column "out"

let private same (data: IDataView) (expected: IEstimator<'Model>) (actual: IEstimator<'Model>) =
    Assert.Equal<float>(outputOf data expected, outputOf data actual)

[<Fact>]
let ``a regression takes an intercept, and the evaluator scores it`` () =
    let labels = a * x |> Tensor.map ((+) 5.0)
    let frame = Frame.ofTensors [ "Features", a; "Label", labels ]
    let model = Estimator.TensorRegression(ml, samples = 4, intercept = true).Fit frame
    let plain = Estimator.TensorRegression(ml, samples = 4).Fit frame
    Assert.Equal(5.0, model.Intercept[0, 1, 3], 1e-9)
    Assert.Equal(1.0, Evaluator.Channels(ml, model.Transform frame).RSquared, 1e-9)

    let metrics =
        Evaluator.Channels(ml, plain.Transform frame, scores = [ "Score" ], labels = [ "Label" ])

    Assert.InRange(metrics.RootMeanSquaredError, 4.0, 5.0)
    Assert.Equal("Label[7]", metrics.Outputs[7].Name)

[<Fact>]
let ``the options of a fit reach each estimator`` () =
    let bounded =
        { Options.defaults with
            Bounds = Some(-0.5, 0.5)
        }

    let fit =
        {
            Solver = Solvers.auto
            Penalty = Some(Ridge.Of 2.0)
            Solve = bounded
            SkipMissing = true
        }

    let gappy = a.Clone()
    gappy[3, 0, 0] <- nan

    Estimator.TensorRegression(ml, "out", "a", "b", samples = 4, ridge = Ridge.Of 2.0, options = bounded, skipMissing = true)
    |> same (Frame.ofTensors [ "a", gappy; "b", a * x ]) (Pipeline.tensorRegression fit 4 ("out", "a", "b") ml)

    Estimator.MultichannelFilter(ml, [ "out" ], [ "noisy" ], [ "clean" ], window = 16, ridge = Ridge.Of 2.0, options = bounded)
    |> same recording (Pipeline.multichannelFilter fit 16 ([ "out" ], [ "noisy" ], [ "clean" ]) ml)

    Estimator.Restore(ml, input = "b", output = "out", degradation = a, ridge = Ridge.Of 2.0, options = bounded)
    |> same (Frame.ofTensors [ "b", Tensor.random 2 60 4 5 ]) (Pipeline.restore fit a ("out", "b") ml)

[<Fact>]
let ``a filter takes its solver, and keeps the default window`` () =
    let estimator =
        Estimator.MultichannelFilter(ml, labels = [ "clean" ], inputs = [ "noisy" ], outputs = [ "out" ], solver = Cgls())

    let model = estimator.Fit recording
    Assert.Equal(("cgls", 64), (model.Result.Method, model.Coefficients.Depth))

[<Fact>]
let ``the options of a restoration reach each estimator`` () =
    let columns = [ "out" ], [ "noisy" ]

    Estimator.Denoise(ml, [ "out" ], [ "noisy" ], strength = 1.5, hum = 50.0, rate = 250.0)
    |> same
        recording
        (ml.Transforms.Denoise("out", "noisy", DenoiseOptions(Strength = 1.5, Hum = Nullable 50.0, Rate = Nullable 250.0)))

    let options = RestoreOptions(Strength = Nullable 0.1)

    Estimator.Deblur(ml, [ "out" ], [ "noisy" ], Psf.Gaussian 1.0, strength = 0.1)
    |> same recording (Pipeline.deblurWith options (Psf.Gaussian 1.0) None columns ml)

    let clamped =
        Estimator.Denoise(ml, [ "out" ], [ "noisy" ], clamp = (0.0, 0.5))
        |> outputOf recording

    Assert.Equal((0.0, 0.5), (Array.min clamped, Array.max clamped))

[<Fact>]
let ``gaps are filled by their marker and shape`` () =
    let ramp =
        Tensor.init 1 12 14 (fun _ y x -> if (y, x) = (5, 6) then -1.0 else 0.5 + float (y + x))

    let filled =
        Estimator.FillGaps(ml, outputs = [ "out" ], inputs = [ "ramp" ], missing = -1.0, axes = "yx", lengths = [ 12; 14 ])
        |> outputOf (Frame.ofTensors [ "ramp", ramp ])

    Assert.Equal(11.5, filled[5 * 14 + 6], 0.2)
