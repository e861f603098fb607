module TensorKaczmarz.Tests.ConversionTests

open System
open System.Numerics.Tensors
open TensorKaczmarz.FSharp
open Xunit

[<Fact>]
let ``a flat array is copied with the last index fastest`` () =
    let values = Array.init 24 float
    let tensor = values |> Tensor.ofArray 2 3 4
    Assert.Equal<float>(values, Tensor.toArray tensor)
    values[23] <- 0.0
    Assert.Equal(23.0, tensor[1, 2, 3])

    let refusal =
        Assert.Throws<ArgumentException>(fun () -> Tensor.ofArray 2 3 5 values |> ignore)

    Assert.Contains("24 values do not fill a 2×3×5 tensor", refusal.Message)

[<Fact>]
let ``tensors go to System Numerics and back`` () =
    let tensor = Tensor.random 2 3 4 1
    let theirs = Tensor.toNumerics tensor
    Assert.Equal<nativeint>([| 2n; 3n; 4n |], theirs.Lengths.ToArray())
    Assert.Equal(0.0, Tensor.ofNumerics theirs |> Tensor.relativeError tensor)

    let floats = Tensor.Create([| 0.5f; 1.5f |], ReadOnlySpan [| 1n; 2n; 1n |])
    Assert.Equal<float>([| 0.5; 1.5 |], Tensor.ofNumerics floats |> Tensor.toArray)
