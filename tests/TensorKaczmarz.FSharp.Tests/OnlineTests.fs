module TensorKaczmarz.Tests.OnlineTests

open Microsoft.ML
open TensorKaczmarz
open TensorKaczmarz.FSharp
open Xunit

[<Fact>]
let ``An endless source of slices gives a solution after each, each time it is read`` () =
    let x = Tensor.random 4 2 3 1

    let slices =
        Seq.initInfinite (fun i -> Tensor.random 1 4 3 (i + 2))
        |> Seq.map (fun a -> a, a * x)

    let solutions = slices |> Online.solutions (OnlineOptions(Forgetting = 0.9))
    Assert.InRange((Seq.item 3 solutions).RelativeError x, 0.0, 1e-10)
    Assert.InRange((Seq.item 2 solutions).RelativeError x, 0.01, 1.0)

[<Fact>]
let ``Noise is cancelled in a sequence of rows as in a frame`` () =
    let reference = Tensor.random 300 1 1 1 |> Tensor.toArray
    let primary = Array.init 300 (fun t -> 2.0 * reference[min 299 (t + 1)])
    let frame = Frame.ofColumns [ "x", reference; "y", primary ]

    let model =
        Estimator.CancelNoise(MLContext(), [ "out" ], [ "x" ], [ "y" ], past = 2, future = 1, forgetting = 0.9)
        |> Pipeline.fit frame

    let expected = frame |> Pipeline.transform model |> Frame.column "out"
    let rows = Seq.map2 (fun x y -> [| x; y |]) reference primary
    Assert.Equal<float>(expected, rows |> Filter.cancelNoise model |> Seq.concat)
    Assert.Equal(0.0, expected[290], 1e-6)
