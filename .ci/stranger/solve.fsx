#r "nuget: TensorKaczmarz.FSharp"

open TensorKaczmarz.FSharp

let a, x = Tensor.random 50 5 4 1, Tensor.random 5 1 4 2

let error =
    Solve.leastSquares a (a * x) |> Outcome.solution |> Tensor.relativeError x

printfn "Solved to a relative error of %.0e." error
exit (if error < 1e-12 then 0 else 1)
