module TensorKaczmarz.Tests.FilterTests

open System
open Microsoft.ML
open TensorKaczmarz.FSharp
open Xunit

let private signal = Tensor.random 300 1 1 1 |> Tensor.toArray

let private frame =
    Frame.ofColumns [ "x", signal; "y", Array.init 300 (fun t -> 2.0 * signal[min 299 (t + 2)]) ]

let private model =
    Estimator.LaggedFilter(MLContext(), outputs = [ "out" ], inputs = [ "x" ], labels = [ "y" ], past = 1, future = 2)
    |> Pipeline.fit frame

[<Fact>]
let ``A sequence of rows comes out as a frame's column does, each time it is read`` () =
    let expected = frame |> Pipeline.transform model |> Frame.column "out"
    let filtered = signal |> Seq.map Array.singleton |> Filter.rows model
    Assert.Equal<float>(expected, filtered |> Seq.concat)
    Assert.Equal<float>(expected, filtered |> Seq.concat)

[<Fact>]
let ``An endless source is read only as far as the filter's delay`` () =
    let read = ref 0

    let next (t: int) =
        read.Value <- t + 1
        [| float t |]

    let fifth = Seq.initInfinite next |> Filter.rows model |> Seq.item 4
    Assert.Equal(12.0, fifth[0], 1e-9)
    Assert.Equal(7, read.Value)

[<Fact>]
let ``A row of another length is refused`` () =
    let error =
        Assert.Throws<ArgumentException>(fun () -> [ [| 1.0; 2.0 |] ] |> Filter.rows model |> Seq.iter ignore)

    Assert.Contains("one of 2", error.Message)
