module TensorKaczmarz.Tests.SliceAssignmentTests

open System
open TensorKaczmarz
open TensorKaczmarz.FSharp
open Xunit

let private source = Tensor.random 3 4 5 1

/// The assignment copies just the entries that are inside, from the same places of the source.
let private copies (inside: int -> int -> int -> bool) (assign: Tensor3 -> unit) =
    let target = Tensor.zeroCreate 3 4 5
    assign target

    let expected =
        Tensor.init 3 4 5 (fun i j k -> if inside i j k then source[i, j, k] else 0.0)

    Assert.Equal<float>(Tensor.toArray expected, Tensor.toArray target)

[<Fact>]
let ``every slice that can be read can be assigned`` () =
    copies (fun i j k -> i >= 1 && j <= 2 && k >= 3) (fun t -> t[1..99, ..2, 3..] <- source[1..99, ..2, 3..])
    copies (fun i _ _ -> i = 2) (fun t -> t[2, *, *] <- source[2, *, *])
    copies (fun _ j _ -> j = 1) (fun t -> t[*, 1, *] <- source[*, 1, *])
    copies (fun _ _ k -> k = 4) (fun t -> t[*, *, 4] <- source[*, *, 4])
    copies (fun i j k -> i = 1 && j = 2 && k >= 1) (fun t -> t[1, 2, 1..] <- source[1, 2, 1..])
    copies (fun i _ k -> i = 1 && k = 3) (fun t -> t[1, *, 3] <- source[1, *, 3])
    copies (fun _ j k -> j = 2 && k = 3) (fun t -> t[*, 2, 3] <- source[*, 2, 3])

[<Fact>]
let ``a wrong shape or index is refused before anything is written`` () =
    let target = Tensor.zeroCreate 3 4 5

    let wrongShape =
        Assert.Throws<ArgumentException>(fun () -> target[0, *, *] <- Tensor.random 4 1 5 1)

    Assert.Contains("The slice is 1×4×5, but the tensor that is assigned to it is 4×1×5", wrongShape.Message)

    let outside =
        Assert.Throws<ArgumentOutOfRangeException>(fun () -> target[3, *, *] <- source[0, *, *])

    Assert.Contains("0..2", outside.Message)
    Assert.Equal(0.0, Tensor.norm target)
