/// Slicing as for arrays, with both ends included: `a[*, 0..2, *]`. A single index keeps its axis, with length 1.
[<AutoOpen>]
module TensorKaczmarz.FSharp.Slicing

open System
open TensorKaczmarz

let private span (first: int option) (last: int option) =
    Range(
        Index(defaultArg first 0),
        (match last with
         | Some index -> Index(index + 1)
         | None -> Index.End)
    )

let private only (index: int) = Range(Index index, Index(index + 1))

type Tensor3 with
    /// Aᵀ
    member a.T: Tensor3 = a.Transpose()

    /// `a[i0..i1, j0..j1, k0..k1]`
    member a.GetSlice(i0: int option, i1: int option, j0: int option, j1: int option, k0: int option, k1: int option) : Tensor3 =
        a.Item(span i0 i1, span j0 j1, span k0 k1)

    /// A horizontal slice, `a[i, *, *]`.
    member a.GetSlice(i: int, j0: int option, j1: int option, k0: int option, k1: int option) : Tensor3 =
        a.Item(only i, span j0 j1, span k0 k1)

    /// A lateral slice, `a[*, j, *]`.
    member a.GetSlice(i0: int option, i1: int option, j: int, k0: int option, k1: int option) : Tensor3 =
        a.Item(span i0 i1, only j, span k0 k1)

    /// A frontal slice, `a[*, *, k]`.
    member a.GetSlice(i0: int option, i1: int option, j0: int option, j1: int option, k: int) : Tensor3 =
        a.Item(span i0 i1, span j0 j1, only k)

    /// A tube, `a[i, j, *]`.
    member a.GetSlice(i: int, j: int, k0: int option, k1: int option) : Tensor3 = a.Item(only i, only j, span k0 k1)

    /// A row of a frontal slice, `a[i, *, k]`.
    member a.GetSlice(i: int, j0: int option, j1: int option, k: int) : Tensor3 = a.Item(only i, span j0 j1, only k)

    /// A column of a frontal slice, `a[*, j, k]`.
    member a.GetSlice(i0: int option, i1: int option, j: int, k: int) : Tensor3 = a.Item(span i0 i1, only j, only k)
