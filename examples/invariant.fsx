// Checks with FsCheck that a block rule of our own never lets ‖Z − B⊥‖ grow, whatever the shape.
// Run `dotnet pack -c Release` once first.
#r "nuget: TensorKaczmarz.FSharp"
#r "nuget: FsCheck, 3.6.0"

open FsCheck
open FsCheck.FSharp
open TensorKaczmarz
open TensorKaczmarz.FSharp

let topThree =
    Solvers.ofRule "top three" (fun scores -> Seq.indexed scores |> Seq.sortByDescending snd |> Seq.truncate 3 |> Seq.map fst)

let zNeverGrows (PositiveInt rows) (PositiveInt columns) (PositiveInt depth) (seed: int) =
    let a, b =
        Tensor.random rows columns depth seed, Tensor.random rows 2 depth (seed + 1)

    let limit = Theory.OrthogonalPart(a, b)

    Solve.iterations topThree Options.defaults a b
    |> Seq.truncate 10
    |> Seq.map (fun step -> Tensor.norm (step.Z - limit))
    |> Seq.append [ Tensor.norm (b - limit) ]
    |> Seq.pairwise
    |> Seq.forall (fun (before, after) -> after <= before + 1e-9 * Tensor.norm b)
    |> Prop.classify (rows > columns) "tall"
    |> Prop.classify (depth = 1) "matrix"

Check.One(Config.QuickThrowOnFailure.WithEndSize(12).WithReplay(1UL, 3UL), zNeverGrows)
