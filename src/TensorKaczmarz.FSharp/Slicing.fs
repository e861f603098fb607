/// Slicing as for arrays, with both ends included: `a[*, 0..2, *]`. A single index keeps its axis, with length 1.
/// A slice is read as a copy, and assigned in place from a tensor of its shape.
[<AutoOpen>]
module TensorKaczmarz.FSharp.Slicing

open System
open TensorKaczmarz

// Ends past the tensor are clamped, as for arrays. A tensor cannot be empty, though.
let private span (length: int) (first: int option) (last: int option) =
    let lastIndex = length - 1
    let low = defaultArg first 0
    let high = defaultArg last lastIndex
    let clampedLow = max low 0
    let clampedHigh = min high lastIndex

    if clampedLow > clampedHigh then
        raise (ArgumentOutOfRangeException(null, $"The slice {low}..{high} holds none of the indices 0..{lastIndex}."))

    Range(Index clampedLow, Index(clampedHigh + 1))

let private only (length: int) (index: int) = span length (Some index) (Some index)

let private assign (target: Tensor3) (rows: Range, columns: Range, depths: Range) (values: Tensor3) =
    ArgumentNullException.ThrowIfNull(values, nameof values)
    let struct (i0, height) = rows.GetOffsetAndLength target.Rows
    let struct (j0, width) = columns.GetOffsetAndLength target.Columns
    let struct (k0, depth) = depths.GetOffsetAndLength target.Depth

    if Tensor.shape values <> (height, width, depth) then
        let given = $"{values.Rows}×{values.Columns}×{values.Depth}"
        invalidArg (nameof values) $"The slice is {height}×{width}×{depth}, but the tensor that is assigned to it is {given}."

    for i in 0 .. height - 1 do
        for j in 0 .. width - 1 do
            for k in 0 .. depth - 1 do
                target[i0 + i, j0 + j, k0 + k] <- values[i, j, k]

type Tensor3 with
    /// Aᵀ
    member a.T: Tensor3 = a.Transpose()

    /// `a[i0..i1, j0..j1, k0..k1]`
    member a.GetSlice(i0: int option, i1: int option, j0: int option, j1: int option, k0: int option, k1: int option) : Tensor3 =
        a.Item(span a.Rows i0 i1, span a.Columns j0 j1, span a.Depth k0 k1)

    /// A horizontal slice, `a[i, *, *]`.
    member a.GetSlice(i: int, j0: int option, j1: int option, k0: int option, k1: int option) : Tensor3 =
        a.Item(only a.Rows i, span a.Columns j0 j1, span a.Depth k0 k1)

    /// A lateral slice, `a[*, j, *]`.
    member a.GetSlice(i0: int option, i1: int option, j: int, k0: int option, k1: int option) : Tensor3 =
        a.Item(span a.Rows i0 i1, only a.Columns j, span a.Depth k0 k1)

    /// A frontal slice, `a[*, *, k]`.
    member a.GetSlice(i0: int option, i1: int option, j0: int option, j1: int option, k: int) : Tensor3 =
        a.Item(span a.Rows i0 i1, span a.Columns j0 j1, only a.Depth k)

    /// A tube, `a[i, j, *]`.
    member a.GetSlice(i: int, j: int, k0: int option, k1: int option) : Tensor3 =
        a.Item(only a.Rows i, only a.Columns j, span a.Depth k0 k1)

    /// A row of a frontal slice, `a[i, *, k]`.
    member a.GetSlice(i: int, j0: int option, j1: int option, k: int) : Tensor3 =
        a.Item(only a.Rows i, span a.Columns j0 j1, only a.Depth k)

    /// A column of a frontal slice, `a[*, j, k]`.
    member a.GetSlice(i0: int option, i1: int option, j: int, k: int) : Tensor3 =
        a.Item(span a.Rows i0 i1, only a.Columns j, only a.Depth k)

    /// `a[i0..i1, j0..j1, k0..k1] <- values`
    member a.SetSlice
        (i0: int option, i1: int option, j0: int option, j1: int option, k0: int option, k1: int option, values: Tensor3)
        : unit =
        assign a (span a.Rows i0 i1, span a.Columns j0 j1, span a.Depth k0 k1) values

    /// `a[i, *, *] <- values`
    member a.SetSlice(i: int, j0: int option, j1: int option, k0: int option, k1: int option, values: Tensor3) : unit =
        assign a (only a.Rows i, span a.Columns j0 j1, span a.Depth k0 k1) values

    /// `a[*, j, *] <- values`
    member a.SetSlice(i0: int option, i1: int option, j: int, k0: int option, k1: int option, values: Tensor3) : unit =
        assign a (span a.Rows i0 i1, only a.Columns j, span a.Depth k0 k1) values

    /// `a[*, *, k] <- values`
    member a.SetSlice(i0: int option, i1: int option, j0: int option, j1: int option, k: int, values: Tensor3) : unit =
        assign a (span a.Rows i0 i1, span a.Columns j0 j1, only a.Depth k) values

    /// `a[i, j, *] <- values`
    member a.SetSlice(i: int, j: int, k0: int option, k1: int option, values: Tensor3) : unit =
        assign a (only a.Rows i, only a.Columns j, span a.Depth k0 k1) values

    /// `a[i, *, k] <- values`
    member a.SetSlice(i: int, j0: int option, j1: int option, k: int, values: Tensor3) : unit =
        assign a (only a.Rows i, span a.Columns j0 j1, only a.Depth k) values

    /// `a[*, j, k] <- values`
    member a.SetSlice(i0: int option, i1: int option, j: int, k: int, values: Tensor3) : unit =
        assign a (span a.Rows i0 i1, only a.Columns j, only a.Depth k) values
