namespace TensorKaczmarz.FSharp

open TensorKaczmarz

/// Solving a system whose horizontal slices arrive over time.
[<RequireQualifiedAccess>]
module Online =
    /// X after each pair of slices of A and B, lazily. The first pair sets the shape, and the source may be endless.
    let solutions<'A when 'A :> ITensorOperator> (options: OnlineOptions) (slices: seq<'A * Tensor3>) : seq<Tensor3> =
        seq {
            let state: OnlineLeastSquares option ref = ref None

            for a, b in slices do
                let online =
                    state.Value
                    |> Option.defaultWith (fun () -> OnlineLeastSquares(a.Columns, b.Columns, a.Depth, options))

                state.Value <- Some online
                online.Add(a, b)
                yield online.Solution
        }
