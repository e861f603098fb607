namespace TensorKaczmarz.FSharp

open TensorKaczmarz.ML

/// Running a fitted lagged filter, or a noise canceller, on plain rows.
[<RequireQualifiedAccess>]
module Filter =
    let private stream
        (inputs: int, outputs: int, delay: int)
        (push: float[] -> float[] -> int)
        (flush: float[] -> int)
        (source: seq<float[]>)
        : seq<float[]> =
        seq {
            for row in source do
                if row.Length <> inputs then
                    invalidArg (nameof source) $"A row has %d{inputs} values, but one of %d{row.Length} was given."

                let output = Array.zeroCreate<float> outputs

                if push row output = 1 then
                    yield output

            let last = Array.zeroCreate<float>(delay * outputs)
            let count = flush last
            yield! last |> Array.chunkBySize outputs |> Array.take count
        }

    /// One output row for each input row, lazily: each waits only for the model's future rows. The source may be endless.
    let rows (model: LaggedFilterTransformer) (source: seq<float[]>) : seq<float[]> =
        seq {
            let live = model.StartLive()
            let push (row: float[]) (output: float[]) = live.Push(row, output)
            let flush (output: float[]) = live.Flush output
            yield! source |> stream (live.Inputs, live.Outputs, live.Delay) push flush
        }

    /// The cleaned primaries of each row, which holds the references and then the primaries. Each reading learns afresh.
    let cancelNoise (model: NoiseCancellerTransformer) (source: seq<float[]>) : seq<float[]> =
        seq {
            let live = model.StartLive()
            let push (row: float[]) (output: float[]) = live.Push(row, output)
            let flush (output: float[]) = live.Flush output

            yield!
                source
                |> stream (live.References + live.Primaries, live.Primaries, live.Delay) push flush
        }
