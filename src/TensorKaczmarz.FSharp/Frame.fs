/// Into and out of DataFrames and other data views.
[<RequireQualifiedAccess>]
module TensorKaczmarz.FSharp.Frame

open Microsoft.Data.Analysis
open Microsoft.ML
open TensorKaczmarz
open TensorKaczmarz.ML

/// One scalar column for each named channel.
let ofColumns (columns: (string * float[]) seq) : DataFrame =
    DataFrame
        [|
            for name, values in columns -> DoubleDataFrameColumn(name, values) :> DataFrameColumn
        |]

/// One vector column for each named tensor, with a row for each horizontal slice.
let ofTensors (columns: (string * Tensor3) seq) : DataFrame =
    DataFrame
        [|
            for name, tensor in columns -> tensor.ToDataFrameColumn name :> DataFrameColumn
        |]

/// A column as a tensor of this depth, with a horizontal slice for each row.
let tensor (name: string) (depth: int) (data: IDataView) : Tensor3 = data.ToTensor(name, depth)

/// All the values of a float or double column, row after row.
let column (name: string) (data: IDataView) : float[] = tensor name 1 data |> Tensor.toArray
