namespace TensorKaczmarz.FSharp

open Microsoft.ML
open TensorKaczmarz
open TensorKaczmarz.ML

/// Optional arguments as C# takes them, with null for one that was left out.
module private Optional =
    let array (items: 'Item list option) : 'Item[] | null =
        items |> Option.map Array.ofList |> Option.toObj

    let solveOptions (options: Options option) : SolveOptions | null =
        options |> Option.map Options.toSolveOptions |> Option.toObj

/// The estimators, with their columns and options by name. Whatever is left out is as in C#.
[<AbstractClass; Sealed>]
type Estimator =
    /// Learns X, and an intercept if it is asked for, from one example a row. The columns default to Score, Features and Label.
    static member TensorRegression
        (
            ml: MLContext,
            ?output: string,
            ?input: string,
            ?label: string,
            ?samples: int,
            ?intercept: bool,
            ?solver: Solver,
            ?ridge: Ridge,
            ?options: Options,
            ?skipMissing: bool
        ) : TensorRegressionEstimator =
        let defaults = TensorRegressionOptions()

        ml.Transforms.TensorRegression(
            TensorRegressionOptions(
                OutputColumnName = defaultArg output defaults.OutputColumnName,
                InputColumnName = defaultArg input defaults.InputColumnName,
                LabelColumnName = defaultArg label defaults.LabelColumnName,
                Samples = Option.toNullable samples,
                Intercept = defaultArg intercept defaults.Intercept,
                Solver = Option.toObj solver,
                Ridge = Option.toNullable ridge,
                SolveOptions = Optional.solveOptions options,
                SkipMissing = defaultArg skipMissing defaults.SkipMissing
            )
        )

    /// Learns the exact least-squares filter from one row per time step. Lengths and a ridge that are left out are chosen.
    static member LaggedFilter
        (
            ml: MLContext,
            outputs: string list,
            inputs: string list,
            labels: string list,
            ?past: int,
            ?future: int,
            ?group: string,
            ?robust: bool,
            ?solver: Solver,
            ?ridge: Ridge,
            ?options: Options
        ) : LaggedFilterEstimator =
        ml.Transforms.LaggedFilter(
            Array.ofList outputs,
            Array.ofList inputs,
            Array.ofList labels,
            LaggedFilterOptions(
                Past = Option.toNullable past,
                Future = Option.toNullable future,
                GroupColumnName = Option.toObj group,
                Robust = defaultArg robust false,
                Solver = Option.toObj solver,
                Ridge = Option.toNullable ridge,
                SolveOptions = Options.toSolveOptions (defaultArg options Options.defaults)
            )
        )

    /// Subtracts from the primaries what a filter of the references predicts of them, and learns it as the rows stream by.
    static member CancelNoise
        (
            ml: MLContext,
            outputs: string list,
            references: string list,
            primaries: string list,
            ?past: int,
            ?future: int,
            ?forgetting: float,
            ?group: string
        ) : NoiseCancellerEstimator =
        let defaults = NoiseCancellerOptions()

        ml.Transforms.CancelNoise(
            Array.ofList outputs,
            Array.ofList references,
            Array.ofList primaries,
            NoiseCancellerOptions(
                Past = defaultArg past defaults.Past,
                Future = defaultArg future defaults.Future,
                Forgetting = Option.toNullable forgetting,
                GroupColumnName = Option.toObj group
            )
        )

    /// Learns a filter from one row per time step, in windows of 64 rows by default.
    static member MultichannelFilter
        (
            ml: MLContext,
            outputs: string list,
            inputs: string list,
            labels: string list,
            ?window: int,
            ?solver: Solver,
            ?ridge: Ridge,
            ?options: Options,
            ?skipMissing: bool
        ) : MultichannelFilterEstimator =
        ml.Transforms.MultichannelFilter(
            Array.ofList outputs,
            Array.ofList inputs,
            Array.ofList labels,
            ?window = window,
            solver = Option.toObj solver,
            ridge = Option.toNullable ridge,
            options = Optional.solveOptions options,
            ?skipMissing = skipMissing
        )

    /// Undoes the degradation A in each row.
    static member Restore
        (
            ml: MLContext,
            output: string,
            input: string,
            degradation: ITensorOperator,
            ?solver: Solver,
            ?ridge: Ridge,
            ?options: Options
        ) : RestoreEstimator =
        ml.Transforms.Restore(
            output,
            input,
            degradation,
            solver = Option.toObj solver,
            ridge = Option.toNullable ridge,
            options = Optional.solveOptions options
        )

    /// Undoes a blur in columns that are the channels of one observation. The shape defaults to that of their type.
    static member Deblur
        (
            ml: MLContext,
            outputs: string list,
            inputs: string list,
            psf: Psf,
            ?shape: GridShape,
            ?prior: Prior,
            ?noise: float,
            ?strength: float,
            ?mask: NamedArray,
            ?plain: bool,
            ?centerPsf: bool,
            ?clamp: float * float
        ) : RestoreEstimator =
        let options =
            RestoreOptions(
                Prior = defaultArg prior Deblur.defaults.Prior,
                Noise = Option.toNullable noise,
                Strength = Option.toNullable strength,
                Mask = Option.toObj mask,
                Plain = defaultArg plain false,
                CenterPsf = defaultArg centerPsf false
            )

        ml.Transforms.Restore(
            Array.ofList outputs,
            Array.ofList inputs,
            psf,
            shape = Option.toObj shape,
            options = options,
            clamp = (clamp |> Option.map Bounds |> Option.toObj)
        )

    /// Denoises columns that are the channels of one recording, or of one array a row. Hum needs a rate.
    static member Denoise
        (
            ml: MLContext,
            outputs: string list,
            inputs: string list,
            ?noise: NoiseModel,
            ?strength: float,
            ?hum: float,
            ?rate: float,
            ?axes: string,
            ?lengths: int list,
            ?clamp: float * float
        ) : DenoiseEstimator =
        let settings: DenoiseSettings =
            {
                Noise = noise
                Strength = defaultArg strength Denoise.defaults.Strength
                Hum = hum
                Rate = rate
            }

        ml.Transforms.Denoise(
            Array.ofList outputs,
            Array.ofList inputs,
            options = Denoise.toDenoiseOptions settings,
            axes = Option.toObj axes,
            lengths = Optional.array lengths,
            clamp = (clamp |> Option.map Bounds |> Option.toObj)
        )

    /// Fills the gaps of columns that are the channels of one recording, or of one array a row.
    static member FillGaps
        (
            ml: MLContext,
            outputs: string list,
            inputs: string list,
            ?missing: float,
            ?mask: NamedArray,
            ?outliers: bool,
            ?axes: string,
            ?lengths: int list
        ) : FillEstimator =
        let settings: FillSettings =
            {
                Missing = missing
                Mask = mask
                Outliers = defaultArg outliers Fill.defaults.Outliers
            }

        ml.Transforms.FillGaps(
            Array.ofList outputs,
            Array.ofList inputs,
            options = Fill.toFillOptions settings,
            axes = Option.toObj axes,
            lengths = Optional.array lengths
        )

/// The evaluator, with its columns by name.
[<AbstractClass; Sealed>]
type Evaluator =
    /// Compares float or double columns, scalar or vector, with their labels. They default to Label and Score.
    static member Channels(ml: MLContext, data: IDataView, ?labels: string list, ?scores: string list) : ChannelMetrics =
        let labels = defaultArg labels [ "Label" ]
        let scores = defaultArg scores [ "Score" ]
        ml.Regression.EvaluateChannels(data, Array.ofList labels, Array.ofList scores)
