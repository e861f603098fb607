// Learns to clean two noisy channels of a DataFrame, in a pipeline with a stock ML.NET transform.
// Run `dotnet pack -c Release` once first.
#r "nuget: TensorKaczmarz.FSharp"

open Microsoft.ML
open TensorKaczmarz.FSharp

let record rows seed =
    let noise = Tensor.random rows 2 1 seed

    let wave phase =
        Array.init rows (fun t -> sin (0.05 * float t + phase) + 0.5 * sin (0.17 * float t + float seed))

    let noisy channel =
        Array.mapi (fun t value -> value + 0.5 * noise[t, channel, 0])

    Frame.ofColumns
        [
            "a", wave 0.0
            "b", wave 1.0
            "a_noisy", wave 0.0 |> noisy 0
            "b_noisy", wave 1.0 |> noisy 1
        ]

let ml = MLContext()

let options =
    { Pipeline.defaults with
        Solver = Solvers.tgdbek 0.5
    }

let model =
    ml
    |> Pipeline.multichannelFilter options 64 ([ "a_out"; "b_out" ], [ "a_noisy"; "b_noisy" ], [ "a"; "b" ])
    |> Pipeline.append (ml.Transforms.DropColumns "b_noisy")
    |> Pipeline.fit (record 6000 1)

let result = record 1000 2 |> Pipeline.transform model

let error name =
    Array.map2 (fun x y -> (x - y) ** 2.0) (Frame.column name result) (Frame.column "a" result)
    |> Array.average
    |> sqrt

printfn "RMS error of channel a: %.3f before, %.3f after" (error "a_noisy") (error "a_out")

if error "a_out" > error "a_noisy" / 2.0 then
    failwith "The filter did not halve the error."
