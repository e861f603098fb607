namespace TensorKaczmarz.FSharp

open TensorKaczmarz.ML

/// Running a fitted lagged filter on plain rows.
[<RequireQualifiedAccess>]
module Filter =
    /// One output row for each input row, lazily: each waits only for the model's future rows. The source may be endless.
    let rows (model: LaggedFilterTransformer) (source: seq<float[]>) : seq<float[]> =
        seq {
            let live = model.StartLive()

            for row in source do
                if row.Length <> live.Inputs then
                    invalidArg (nameof source) $"A row has %d{live.Inputs} values, but one of %d{row.Length} was given."

                let output = Array.zeroCreate<float> live.Outputs

                if live.Push(row, output) = 1 then
                    yield output

            let last = Array.zeroCreate<float>(live.Delay * live.Outputs)
            let count = live.Flush last
            yield! last |> Array.chunkBySize live.Outputs |> Array.take count
        }
