// Solves a noisy system with three methods, and plots their convergence to convergence.png.
// Run `dotnet pack -c Release` once first.
#r "nuget: TensorKaczmarz.FSharp"
#r "nuget: ScottPlot, 5.1.59"

open TensorKaczmarz.FSharp

let a = Tensor.random 300 40 8 1
let b = a * Tensor.random 40 5 8 2 + 0.01 * Tensor.random 300 5 8 3
let exact = Solve.leastSquares a b |> Outcome.solution

match Solve.using (Solvers.tgdbek 0.6) a b with
| Converged(x, report) -> printfn "%O; true error %.1e" report (x |> Tensor.relativeError exact)
| Stopped(_, report) -> failwithf "%O" report

let plot = new ScottPlot.Plot()

for solver in [ Solvers.tgdbek 0.6; Solvers.trebk 1; Solvers.tregbk 1 ] do
    let errors =
        Solve.iterations
            solver
            { Options.defaults with
                Reference = Some exact
            }
            a
            b
        |> Seq.choose Step.error
        |> Seq.map log10
        |> Array.ofSeq

    plot.Add.Signal(Array.append [| 0.0 |] errors, LegendText = solver.Name, LineWidth = 2f, MaximumMarkerSize = 0f)
    |> ignore

plot.XLabel "iteration"
plot.YLabel "log10 of the relative error"
plot.ShowLegend ScottPlot.Alignment.UpperRight |> ignore
plot.SavePng("convergence.png", 800, 500) |> ignore
printfn "Wrote convergence.png."
