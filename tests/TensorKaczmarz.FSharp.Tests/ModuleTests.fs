module TensorKaczmarz.Tests.ModuleTests

open System
open Microsoft.ML
open TensorKaczmarz
open TensorKaczmarz.FSharp
open Xunit

let private a = Tensor.random 40 6 4 1
let private x = Tensor.random 6 2 4 2
let private b = a * x

let private near expected actual =
    Assert.InRange(Tensor.relativeError expected actual, 0.0, 1e-5)

[<Fact>]
let ``slices include both ends and keep their axes`` () =
    let t = Tensor.init 3 4 5 (fun i j k -> float (100 * i + 10 * j + k))
    Assert.Equal((3, 3, 5), Tensor.shape t[*, 0..2, *])
    Assert.Equal((2, 4, 5), Tensor.shape t[1..99, *, *])
    Assert.Equal<float>([| 123.0; 124.0 |], Tensor.toArray t[1, 2, 3..])
    Assert.Equal<float>([| 14.0; 114.0 |], Tensor.toArray t[..1, 1, 4])

    Assert.Equal<(int * int * int) list>(
        [ 1, 4, 5; 3, 1, 5; 3, 4, 1; 1, 4, 1 ],
        List.map Tensor.shape [ t[2, *, *]; t[*, 3, *]; t[*, *, 4]; t[0, *, 0] ]
    )

[<Fact>]
let ``every solver converges on every form that it takes`` () =
    let greediest =
        Solvers.ofRule "greediest" (fun scores -> [ Array.IndexOf(scores, Array.max scores) ])

    for solver in
        [
            Solvers.auto
            Solvers.direct
            Solvers.tgdbek 0.7
            Solvers.adaptive
            Solvers.accelerated 0.5
            Solvers.robust
            Solvers.sparse
            Solvers.lowRank
            Solvers.online
            Solvers.averaged 0.2
            Solvers.trek 1
            Solvers.trebk 1
            Solvers.tregbk 1
            Solvers.treabk 1
            Solvers.cgls
            Solvers.bounded
            greediest
        ] do
        Solve.using solver a b |> Outcome.solution |> near x
        Solve.using solver (Sparse.ofDense a) b |> Outcome.solution |> near x

    Solve.leastSquares (Operator.create (Tensor.shape a) (fun v -> a * v) (fun v -> a.T * v)) b
    |> Outcome.solution
    |> near x

[<Fact>]
let ``an outcome keeps the iterate that the lazy sequence reaches`` () =
    let third =
        Solve.iterations
            (Solvers.tgdbek 1.0)
            { Options.defaults with
                Tolerance = 0.0
                MaxIterations = Int32.MaxValue
            }
            a
            b
        |> Seq.item 2

    match
        Solve.withOptions
            (Solvers.tgdbek 1.0)
            { Options.defaults with
                MaxIterations = 3
            }
            a
            b
    with
    | Stopped(iterate, report) as outcome ->
        Assert.Equal(StopReason.IterationLimit, report.StopReason)
        near third.X iterate

        Assert.Throws<InvalidOperationException>(fun () -> Outcome.solution outcome |> ignore)
        |> ignore
    | Converged _ -> Assert.Fail "Three iterations cannot be enough."

[<Fact>]
let ``bounds and a ridge reach the solver`` () =
    let solve options =
        Solve.withOptions Solvers.auto options a b

    Assert.Equal(
        0.0,
        solve
            { Options.defaults with
                Bounds = Some(0.0, infinity)
            }
        |> Outcome.solution
        |> Tensor.toArray
        |> Array.min
    )

    Assert.Equal(
        2.0,
        (solve
            { Options.defaults with
                Ridge = Ridge.Of 2.0
            })
            .Report.Ridge
    )

[<Fact>]
let ``pipelines fit and transform frames`` () =
    let ml, examples = MLContext(), Frame.ofTensors [ "A", a; "B", b ]

    let model =
        ml
        |> Pipeline.tensorRegression Pipeline.defaults 4 ("Out", "A", "B")
        |> Pipeline.fit examples

    examples |> Pipeline.transform model |> Frame.tensor "Out" 4 |> near b

    let scans =
        Frame.ofColumns
            [
                "Blurred", Array.init 200 (fun t -> float (t / 50) + 0.1 * sin (float (t * t)))
            ]

    let restore =
        ml
        |> Pipeline.deblur Deblur.defaults Psf.None None ([ "Sharp" ], [ "Blurred" ])
        |> Pipeline.fit scans

    let direct, _ =
        Deblur.signal Deblur.defaults Psf.None (Frame.column "Blurred" scans)

    scans
    |> Pipeline.transform restore
    |> Frame.tensor "Sharp" 1
    |> near (Tensor.init 200 1 1 (fun i _ _ -> direct[i]))

[<Fact>]
let ``a tensor prints its shape and a corner`` () =
    Assert.Equal("Tensor3 1×2×1\n[*, *, 0]\n        1.5         -2", Tensor.ofSlices [ [ [ 1.5; -2.0 ] ] ] |> Tensor.format)
    Assert.Equal(26, (Tensor.format a).Split('\n').Length)

[<Fact>]
let ``a named array restores as the plain signal does`` () =
    let values = Array.init 200 (fun t -> float (t / 50) + 0.1 * sin (float (t * t)))
    let result = NamedArray(values, "t", 200) |> Deblur.named Deblur.defaults Psf.None
    Assert.Equal<float>(Deblur.signal Deblur.defaults Psf.None values |> fst, result.Data.ToArray())

[<Fact>]
let ``a mask reaches the plain call and the pipeline`` () =
    let values =
        Array.init 200 (fun t ->
            if t = 70 then
                9.0
            else
                float (t / 50) + 0.1 * sin (float (t * t)))

    let bad = Array.init 200 (fun t -> if t = 70 then 1.0 else 0.0)
    let options = RestoreOptions(Mask = NamedArray(bad, "t", 200))
    let direct = NamedArray(values, "t", 200) |> Deblur.namedWith options Psf.None
    Assert.InRange(direct.Data.ToArray()[70], 0.8, 1.2)
    let scans = Frame.ofColumns [ "Blurred", values ]

    let model =
        MLContext()
        |> Pipeline.deblurWith options Psf.None None ([ "Sharp" ], [ "Blurred" ])
        |> Pipeline.fit scans

    let piped = scans |> Pipeline.transform model |> Frame.tensor "Sharp" 1
    Assert.InRange(piped[70, 0, 0], 0.8, 1.2)

[<Fact>]
let ``A smear is estimated, and undone with patches`` () =
    let tiles = Tensor.random 16 16 1 3

    let scene y x =
        tiles[(y + x / 3) / 11, (x + y / 4) / 13, 0] ** 3.0

    let smeared =
        Array.init (96 * 96) (fun at -> List.averageBy (fun step -> scene (at / 96) (at % 96 + step)) [ 0..6 ])

    let picture = NamedArray(smeared, "yx", 96, 96)
    let estimate = Deblur.estimatePsf picture
    Assert.Equal(BlurVerdict.Blurred, estimate.Verdict)
    Assert.True(estimate.ToTensor().Columns > estimate.ToTensor().Rows)

    let options =
        { Deblur.defaults with
            Prior = Prior.Patches
        }

    let restored psf =
        (Deblur.named options psf picture).Data.ToArray()

    Assert.Equal<float>(restored estimate.Psf, restored Psf.Auto)

let private rms (values: float seq) =
    values |> Seq.averageBy (fun value -> value * value) |> sqrt

let private gap (truth: float[,]) (found: float[,]) =
    found |> Array2D.mapi (fun i j value -> value - truth[i, j]) |> Seq.cast |> rms

let private noisy (truth: float[,]) =
    let noise = Tensor.random (Array2D.length1 truth) (Array2D.length2 truth) 1 5
    truth |> Array2D.mapi (fun i j value -> value + 0.1 * noise[i, j, 0])

[<Fact>]
let ``an image is denoised, and its noise is told`` () =
    let truth = Array2D.init 40 56 (fun i j -> float ((i / 13 + j / 17) % 2))
    let clean, result = noisy truth |> Denoise.image Denoise.defaults
    Assert.InRange(gap truth clean, 0.0, 0.05)
    Assert.InRange(Seq.exactlyOne result.Noise[0].Levels, 0.08, 0.12)

[<Fact>]
let ``a recording is denoised by the noise and the strength that are given`` () =
    let truth =
        Array2D.init 2000 2 (fun t channel -> sin (float (t + 20 * channel) / 40.0))

    let known =
        { Denoise.defaults with
            Noise = Some(NoiseModel 0.1)
        }

    Assert.InRange(noisy truth |> Denoise.recording known |> fst |> gap truth, 0.0, 0.05)
    let first = (noisy truth)[*, 0]
    let same, _ = Denoise.signal { known with Strength = 0.0 } first
    Assert.InRange(Array.map2 (-) first same |> rms, 0.0, 1e-6)

[<Fact>]
let ``the three restoring modules take a tensor and a recording under the axes given`` () =
    let cube = Tensor.random 12 14 5 1
    let rows = Array2D.init 200 2 (fun t channel -> sin (float (t + channel) / 9.0))
    let psf = Psf.Gaussian 1.0

    let axes =
        [
            (cube |> Denoise.tensor Denoise.defaults "yxc" |> snd).Data.Axes
            (cube |> Fill.tensor Fill.defaults "yxc" |> snd).Data.Axes
            (cube |> Deblur.tensor Deblur.defaults psf "yxc" |> snd).Data.Axes
            (rows |> Denoise.recording Denoise.defaults |> snd).Data.Axes
            (rows |> Fill.recording Fill.defaults |> snd).Data.Axes
            (rows |> Deblur.recording Deblur.defaults psf |> snd).Data.Axes
        ]

    Assert.Equal<string>([ "yxc"; "yxc"; "yxc"; "tc"; "tc"; "tc" ], axes)
    Assert.InRange(rows |> Deblur.recording Deblur.defaults psf |> fst |> gap rows, 0.0, 0.05)

[<Fact>]
let ``a field that the settings share still infers the solver's or the blur's options`` () =
    let strengthOf options = options.Strength
    let noiseOf options = options.Noise
    Assert.Equal((None, None), (strengthOf Deblur.defaults, noiseOf Options.defaults))

[<Fact>]
let ``a pipeline denoises each row as the plain call does`` () =
    let values =
        Array2D.init 40 40 (fun i _ -> float (i / 13))
        |> noisy
        |> Seq.cast<float>
        |> Array.ofSeq

    let scans =
        Frame.ofTensors [ "Noisy", Tensor.init 1 1 1600 (fun _ _ k -> values[k]) ]

    let model =
        MLContext()
        |> Pipeline.denoise Denoise.defaults (Some("yx", [ 40; 40 ])) ([ "Clean" ], [ "Noisy" ])
        |> Pipeline.fit scans

    let data = NamedArray(values, "yx", 40, 40)
    let direct = (Denoise.named Denoise.defaults data).Data.ToArray()
    Assert.Equal<float>(direct, scans |> Pipeline.transform model |> Frame.column "Clean")
    Assert.Equal<float>((Denoise.measure data).Levels, model.Noise.Levels)

[<Fact>]
let ``truncating and thresholding lower the tubal rank`` () =
    let u, s, v = Tensor.truncatedSvd 2 a
    near (Tensor.truncate 2 a) (u * s * Tensor.transpose v)
    Assert.Equal((2, 2, 4), Tensor.shape s)

    let shrunken = a |> Tensor.thresholdSingularValues (Tensor.spectralNorm a - 0.001)
    Assert.Equal(0.001, Tensor.spectralNorm shrunken, 9)

[<Fact>]
let ``gaps and spikes are filled alike by the plain call and by a pipeline`` () =
    let truth =
        Array2D.init 600 2 (fun t channel -> sin (float (t + 20 * channel) / 17.0))

    let damaged = noisy truth
    damaged[100, 0] <- -1234.0
    damaged[200, 1] <- 40.0

    let settings =
        { Fill.defaults with
            Missing = Some -1234.0
            Outliers = true
        }

    let whole, result = damaged |> Fill.recording settings
    Assert.InRange(gap truth whole, 0.0, 0.11)
    Assert.Equal((1, 401), (result.Filled, Seq.exactlyOne result.Outliers))

    let frame = Frame.ofColumns [ "a", damaged[*, 0]; "b", damaged[*, 1] ]

    let model =
        MLContext()
        |> Pipeline.fillGaps settings None ([ "a"; "b" ], [ "a"; "b" ])
        |> Pipeline.fit frame

    Assert.Equal<float>(whole[*, 1], frame |> Pipeline.transform model |> Frame.column "b")
    Assert.Equal<float>([| 1.0; 2.0; 3.0 |], Fill.signal Fill.defaults [| 1.0; nan; 3.0 |] |> fst)
