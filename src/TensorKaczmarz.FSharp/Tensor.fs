/// Dense tensors. `*` is the t-product, and `+`, `-` and scaling work as on numbers.
[<RequireQualifiedAccess>]
module TensorKaczmarz.FSharp.Tensor

open System
open System.Numerics
open MathNet.Numerics.LinearAlgebra
open TensorKaczmarz
open TensorKaczmarz.ML

/// Entry (i, j, k) is `entry i j k`.
let init (rows: int) (columns: int) (depth: int) (entry: int -> int -> int -> float) : Tensor3 =
    Tensor3.Create(rows, columns, depth, entry)

/// All zeros.
let zeroCreate (rows: int) (columns: int) (depth: int) : Tensor3 = Tensor3(rows, columns, depth)

/// The identity of the t-product.
let identity (size: int) (depth: int) : Tensor3 = Tensor3.Identity(size, depth)

/// Standard Gaussian entries. The same seed gives the same tensor.
let random (rows: int) (columns: int) (depth: int) (seed: int) : Tensor3 =
    Tensor3.Random(rows, columns, depth, seed)

/// A copy of entries that are listed with the last index running fastest.
let ofArray (rows: int) (columns: int) (depth: int) (values: float[]) : Tensor3 =
    Tensor3.FromArray(ReadOnlySpan values, rows, columns, depth)

/// A copy of an array indexed [row, column, depth].
let ofArray3D (values: float[,,]) : Tensor3 = Tensor3.FromArray values

/// A copy of a matrix, with depth 1.
let ofArray2D (values: float[,]) : Tensor3 = Tensor3.FromArray values

/// Frontal slices, each a list of rows.
let ofSlices (slices: float list list list) : Tensor3 =
    let toMatrix (rows: float list list) =
        Matrix<float>.Build.DenseOfArray(array2D rows)

    Tensor3.FromFrontalSlices [| for rows in slices -> toMatrix rows |]

/// A copy, indexed [row, column, depth].
let toArray3D (tensor: Tensor3) : float[,,] = tensor.ToArray()

/// A copy, with the last index running fastest.
let toArray (tensor: Tensor3) : float[] = tensor.AsSpan().ToArray()

/// A copy of a `System.Numerics.Tensors` tensor with three axes. It may be sliced, permuted or strided.
let ofNumerics<'Number when 'Number :> INumber<'Number>> (tensor: Tensors.Tensor<'Number>) : Tensor3 = tensor.ToTensor3()

/// A copy as a `System.Numerics.Tensors` tensor.
let toNumerics (tensor: Tensor3) : Tensors.Tensor<float> = tensor.ToNumericsTensor()

/// Rows, columns and depth.
let shape (tensor: Tensor3) : int * int * int =
    tensor.Rows, tensor.Columns, tensor.Depth

/// The same entries, to multiply under another transform along the tubes.
let under (transform: TubeTransform) (tensor: Tensor3) : Tensor3 = tensor.Under transform

/// Applies a function to each entry.
let map (mapping: float -> float) (tensor: Tensor3) : Tensor3 =
    init tensor.Rows tensor.Columns tensor.Depth (fun i j k -> mapping tensor[i, j, k])
    |> under tensor.Transform

/// A[J, :, :]
let selectRows (rows: int seq) (tensor: Tensor3) : Tensor3 = tensor.SelectRows rows

/// A[:, U, :]
let selectColumns (columns: int seq) (tensor: Tensor3) : Tensor3 = tensor.SelectColumns columns

/// The frontal slices, one above the other.
let unfold (tensor: Tensor3) : Matrix<float> = tensor.Unfold()

/// The inverse of `unfold`.
let fold (depth: int) (unfolded: Matrix<float>) : Tensor3 = Tensor3.Fold(unfolded, depth)

/// The block circulant matrix.
let bcirc (tensor: Tensor3) : Matrix<float> = tensor.BlockCirculant()

/// Aᵀ
let transpose (tensor: Tensor3) : Tensor3 = tensor.Transpose()

/// A†
let pseudoInverse (tensor: Tensor3) : Tensor3 = tensor.PseudoInverse()

/// A⁻¹. It raises ArithmeticException if there is none.
let inverse (tensor: Tensor3) : Tensor3 = tensor.Inverse()

/// ⟨A, B⟩
let dot (left: Tensor3) (right: Tensor3) : float = left.InnerProduct right

/// The Frobenius norm.
let norm (tensor: Tensor3) : float = tensor.FrobeniusNorm()

/// σmax
let spectralNorm (tensor: Tensor3) : float = tensor.SpectralNorm()

/// The tensor nuclear norm.
let nuclearNorm (tensor: Tensor3) : float = tensor.NuclearNorm()

/// The number of non-zero singular tubes.
let tubalRank (tensor: Tensor3) : int = tensor.TubalRank()

/// ‖tensor − reference‖/‖reference‖
let relativeError (reference: Tensor3) (tensor: Tensor3) : float = tensor.RelativeError reference

/// The thin t-SVD as U, S, V.
let svd (tensor: Tensor3) : Tensor3 * Tensor3 * Tensor3 =
    let factors = tensor.Svd()
    factors.U, factors.S, factors.V

/// The nearest tensor of this tubal rank.
let truncate (rank: int) (tensor: Tensor3) : Tensor3 = tensor.TruncatedSvd(rank).Reconstruct()

/// The leading singular tubes as U, S, V.
let truncatedSvd (rank: int) (tensor: Tensor3) : Tensor3 * Tensor3 * Tensor3 =
    let factors = tensor.TruncatedSvd rank
    factors.U, factors.S, factors.V

/// Lowers each singular value by the threshold, or to zero: the proximal map of the nuclear norm.
let thresholdSingularValues (threshold: float) (tensor: Tensor3) : Tensor3 =
    tensor.ThresholdSingularValues threshold

/// The t-QR as Q, R.
let qr (tensor: Tensor3) : Tensor3 * Tensor3 =
    let factors = tensor.Qr()
    factors.Q, factors.R

/// The shape, and a corner of the first frontal slices. A single tube takes one line.
let format (tensor: Tensor3) : string = Preview.ofTensor tensor
