/// The methods. Their other settings are properties, as in `Trebk(BlockSize = 20, Seed = 7)`.
[<RequireQualifiedAccess>]
module TensorKaczmarz.FSharp.Solvers

open System
open TensorKaczmarz

/// The library picks the method.
let auto: Solver = Solver.Default

/// Factors each Fourier slice.
let direct: Solver = DirectSolver()

/// The paper's method, with threshold η.
let tgdbek (eta: float) : IterativeSolver = Tgdbek(Eta = eta)

/// TGDBEK with an η that it picks as it runs.
let adaptive: IterativeSolver = Tgdbek(AdaptEta = true)

/// TGDBEK with steps conjugate to its earlier ones, with threshold η.
let accelerated (eta: float) : IterativeSolver = Accelerated(Eta = eta)

/// Greedy double blocks with no pseudoinverse, with threshold η.
let averaged (eta: float) : IterativeSolver = Averaged(Eta = eta)

/// Single random slices.
let trek (seed: int) : IterativeSolver = Trek(Seed = seed)

/// Random fixed blocks.
let trebk (seed: int) : IterativeSolver = Trebk(Seed = seed)

/// Greedy columns, and random fixed blocks of rows.
let tregbk (seed: int) : IterativeSolver = Tregbk(Seed = seed)

/// Random fixed blocks with no pseudoinverse.
let treabk (seed: int) : IterativeSolver = Treabk(Seed = seed)

/// Conjugate gradients on the normal equations.
let cgls: IterativeSolver = Cgls()

/// Least squares within the bounds of the options.
let bounded: IterativeSolver = BoundedSolver()

/// Least squares on the horizontal slices that are not wrong. The result's `LeftOut` names the others.
let robust: IterativeSolver = RobustSolver()

/// An X with few non-zero tubes.
let sparse: IterativeSolver = SparseSolver()

/// An X of low tubal rank.
let lowRank: IterativeSolver = LowRankSolver()

/// One pass over the horizontal slices, in order.
let online: Solver = OnlineSolver()

/// A block rule of your own. Given each slice's score, it returns the block to project with. It serves columns and rows alike.
let ofRule (name: string) (pick: float[] -> int seq) : IterativeSolver =
    let project (slices: SliceSet) =
        let scores = slices.Scores().ToArray()
        let block = pick scores |> Array.ofSeq
        slices.Project(ReadOnlySpan block)

    BlockRule(
        name,
        fun state ->
            project state.Columns
            project state.Rows
    )
