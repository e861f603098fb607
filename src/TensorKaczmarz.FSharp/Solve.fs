namespace TensorKaczmarz.FSharp

open System
open System.Threading
open TensorKaczmarz

/// What a solver is told. Start from `Options.defaults`.
type Options =
    {
        /// The relative error at which an iterative solver stops.
        Tolerance: float
        /// The iteration budget.
        MaxIterations: int
        /// The penalty on ‖X‖²: `Ridge.None`, `Ridge.Of 0.1`, `Ridge.Auto` or `Ridge.FromNoise 0.01`.
        Ridge: Ridge
        /// The noise deviation of B, for the discrepancy principle.
        Noise: float option
        /// The least and the most that an entry of X may be.
        Bounds: (float * float) option
        /// A known solution to measure the error against.
        Reference: Tensor3 option
        /// An earlier X to start from.
        Start: Tensor3 option
        /// Ends the solve early.
        Cancellation: CancellationToken
        /// The most threads to use.
        MaxThreads: int option
    }

/// The defaults, and the way to the C# options.
[<RequireQualifiedAccess>]
module Options =
    /// Every option at its default.
    let defaults: Options =
        {
            Tolerance = SolveOptions.Default.Tolerance
            MaxIterations = SolveOptions.Default.MaxIterations
            Ridge = Ridge.None
            Noise = None
            Bounds = None
            Reference = None
            Start = None
            Cancellation = CancellationToken.None
            MaxThreads = None
        }

    /// The same options, for the C# API.
    let toSolveOptions (options: Options) : SolveOptions =
        SolveOptions(
            Tolerance = options.Tolerance,
            MaxIterations = options.MaxIterations,
            Ridge = options.Ridge,
            Noise = Option.toNullable options.Noise,
            Bounds = (options.Bounds |> Option.map Bounds |> Option.toObj),
            Reference = Option.toObj options.Reference,
            Start = Option.toObj options.Start,
            CancellationToken = options.Cancellation,
            MaxThreads = Option.toNullable options.MaxThreads
        )

/// How a solve ended. Either way it holds X, and the report with the reason.
[<StructuredFormatDisplay("{Report}")>]
type Outcome =
    /// X is as accurate as was asked.
    | Converged of solution: Tensor3 * report: SolveResult
    /// The budget ran out, the error stalled or the caller cancelled. X is the last iterate.
    | Stopped of iterate: Tensor3 * report: SolveResult

    /// The method, the iterations, the stop reason and the time.
    member outcome.Report: SolveResult =
        match outcome with
        | Converged(_, report)
        | Stopped(_, report) -> report

    /// The relative error at the end, where it was measured.
    member outcome.Error: float option = Option.ofNullable outcome.Report.Error

    override outcome.ToString() : string = string outcome.Report

/// Reading an outcome.
[<RequireQualifiedAccess>]
module Outcome =
    /// The outcome that a C# result stands for.
    let ofResult (result: SolveResult) : Outcome =
        if result.Converged then
            Converged(result.Solution, result)
        else
            Stopped(result.Solution, result)

    /// X. It raises InvalidOperationException if X has not converged.
    let solution (outcome: Outcome) : Tensor3 =
        match outcome with
        | Converged(x, _) -> x
        | Stopped(_, report) -> raise (InvalidOperationException(string report))

/// The parts of an iteration that may be absent.
[<RequireQualifiedAccess>]
module Step =
    /// The relative error, if this iteration measured it. With a reference, each one does.
    let error (step: Iteration) : float option = Option.ofNullable step.Error

    /// The threshold η, for methods that have one.
    let eta (step: Iteration) : float option = Option.ofNullable step.Eta

    /// The outcome, if this is the last iteration.
    let outcome (step: Iteration) : Outcome option =
        step.Result |> Option.ofObj |> Option.map Outcome.ofResult

/// Solving A∗X ≈ B. A is dense, sparse or an operator.
[<RequireQualifiedAccess>]
module Solve =
    /// With a solver and options.
    let withOptions (solver: Solver) (options: Options) (a: ITensorOperator) (b: Tensor3) : Outcome =
        solver.Solve(a, b, Options.toSolveOptions options) |> Outcome.ofResult

    /// With a solver.
    let using (solver: Solver) (a: ITensorOperator) (b: Tensor3) : Outcome = withOptions solver Options.defaults a b

    /// The minimum-norm least-squares solution, by the method that the library picks.
    let leastSquares (a: ITensorOperator) (b: Tensor3) : Outcome = using Solvers.auto a b

    /// The iterations, each computed when it is asked for.
    let iterations (solver: IterativeSolver) (options: Options) (a: ITensorOperator) (b: Tensor3) : Iteration seq =
        solver.Iterate(a, b, Options.toSolveOptions options)
