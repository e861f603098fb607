namespace TensorKaczmarz.FSharp

open TensorKaczmarz

/// Sparse tensors.
[<RequireQualifiedAccess>]
module Sparse =
    /// From (row, column, depth, value) entries. Those that repeat a position add up.
    let ofEntries (rows: int) (columns: int) (depth: int) (entries: (int * int * int * float) seq) : SparseTensor3 =
        SparseTensor3(rows, columns, depth, entries |> Seq.map (fun (i, j, k, value) -> struct (i, j, k, value)))

    /// The entries that are not zero.
    let toEntries (tensor: SparseTensor3) : (int * int * int * float) seq =
        tensor.Entries |> Seq.map (fun struct (i, j, k, value) -> i, j, k, value)

    /// The non-zero entries of a dense tensor.
    let ofDense (tensor: Tensor3) : SparseTensor3 = SparseTensor3.FromDense tensor

    /// A dense copy.
    let toDense (tensor: SparseTensor3) : Tensor3 = tensor.ToDense()

/// System tensors that are known only by their action.
[<RequireQualifiedAccess>]
module Operator =
    /// From a shape (rows, columns, depth), A∗X and Aᵀ∗Y.
    let create
        (rows: int, columns: int, depth: int)
        (multiply: Tensor3 -> Tensor3)
        (transposed: Tensor3 -> Tensor3)
        : ITensorOperator =
        { new ITensorOperator with
            member _.Rows = rows
            member _.Columns = columns
            member _.Depth = depth
            member _.Multiply x = multiply x
            member _.MultiplyTransposed y = transposed y
        }

    /// Near 1e-16 if the two products are each other's transpose, and near 1 if not.
    let adjointError (operator: ITensorOperator) : float = operator.AdjointError()
