namespace TensorKaczmarz.FSharp

open System.IO
open Microsoft.ML
open Microsoft.ML.Data
open TensorKaczmarz
open TensorKaczmarz.ML

/// How an estimator fits. Start from `Pipeline.defaults`.
type FitOptions =
    {
        /// The method.
        Solver: Solver
        /// None adds a ridge only where the plain fit would be wild.
        Penalty: Ridge option
        /// The tolerance, the budget and the like.
        Solve: Options
        /// Whether a regression leaves out missing values, rather than refusing them.
        SkipMissing: bool
    }

/// The estimators, and piping data through any ML.NET pipeline. Output columns come first, as in ML.NET.
[<RequireQualifiedAccess>]
module Pipeline =
    /// The default solver, and a ridge only where one is needed.
    let defaults: FitOptions =
        {
            Solver = Solvers.auto
            Penalty = None
            Solve = Options.defaults
            SkipMissing = false
        }

    /// Learns X from one example a row, with so many samples in each channel.
    let tensorRegression
        (options: FitOptions)
        (samples: int)
        (output: string, input: string, label: string)
        (ml: MLContext)
        : TensorRegressionEstimator =
        ml.Transforms.TensorRegression(
            output,
            input,
            label,
            samples,
            options.Solver,
            Option.toNullable options.Penalty,
            Options.toSolveOptions options.Solve,
            options.SkipMissing
        )

    /// Learns a filter from one row per time step, in windows of so many rows.
    let multichannelFilter
        (options: FitOptions)
        (window: int)
        (outputs: string list, inputs: string list, labels: string list)
        (ml: MLContext)
        : MultichannelFilterEstimator =
        ml.Transforms.MultichannelFilter(
            Array.ofList outputs,
            Array.ofList inputs,
            Array.ofList labels,
            window,
            options.Solver,
            Option.toNullable options.Penalty,
            Options.toSolveOptions options.Solve,
            options.SkipMissing
        )

    /// Undoes the degradation A in each row.
    let restore (options: FitOptions) (a: ITensorOperator) (output: string, input: string) (ml: MLContext) : RestoreEstimator =
        ml.Transforms.Restore(
            output,
            input,
            a,
            options.Solver,
            Option.toNullable options.Penalty,
            Options.toSolveOptions options.Solve
        )

    /// Undoes a blur in columns that are the channels of one observation. None takes the shape from their type.
    let deblur
        (options: DeblurOptions)
        (psf: Psf)
        (shape: GridShape option)
        (outputs: string list, inputs: string list)
        (ml: MLContext)
        : RestoreEstimator =
        ml.Transforms.Restore(Array.ofList outputs, Array.ofList inputs, psf, Option.toObj shape, Deblur.toRestoreOptions options)

    /// As `deblur`, with every setting that the library has, such as a mask.
    let deblurWith
        (options: RestoreOptions)
        (psf: Psf)
        (shape: GridShape option)
        (outputs: string list, inputs: string list)
        (ml: MLContext)
        : RestoreEstimator =
        ml.Transforms.Restore(Array.ofList outputs, Array.ofList inputs, psf, Option.toObj shape, options)

    let private axesAndLengths (shape: (string * int list) option) : (string | null) * (int[] | null) =
        shape |> Option.map fst |> Option.toObj, shape |> Option.map (snd >> Array.ofList) |> Option.toObj

    /// Denoises columns that are the channels of one recording, or of one array a row.
    /// The shape is a vector's axis letters and lengths; None takes it from the columns' type.
    let denoise
        (settings: DenoiseSettings)
        (shape: (string * int list) option)
        (outputs: string list, inputs: string list)
        (ml: MLContext)
        : DenoiseEstimator =
        let axes, lengths = axesAndLengths shape
        ml.Transforms.Denoise(Array.ofList outputs, Array.ofList inputs, Denoise.toDenoiseOptions settings, axes, lengths)

    /// Fills the gaps of columns that are the channels of one recording, or of one array a row.
    /// The shape is a vector's axis letters and lengths; None takes it from the columns' type.
    let fillGaps
        (settings: FillSettings)
        (shape: (string * int list) option)
        (outputs: string list, inputs: string list)
        (ml: MLContext)
        : FillEstimator =
        let axes, lengths = axesAndLengths shape
        ml.Transforms.FillGaps(Array.ofList outputs, Array.ofList inputs, Fill.toFillOptions settings, axes, lengths)

    /// One estimator after another.
    let append (next: IEstimator<'Next>) (first: IEstimator<'First>) : EstimatorChain<'Next> =
        EstimatorChain<ITransformer>().Append(first).Append(next)

    /// Fits an estimator to data.
    let fit (data: IDataView) (estimator: IEstimator<'Model>) : 'Model = estimator.Fit data

    /// Applies a model, lazily.
    let transform (model: ITransformer) (data: IDataView) : IDataView = model.Transform data

    /// Writes an ML.NET model file, with the schema of the data that the model takes.
    let save (ml: MLContext) (path: string) (data: IDataView) (model: ITransformer) : unit =
        // Saved to memory first, so that a model which cannot be saved leaves an existing file whole.
        use bytes = new MemoryStream()
        ml.Model.Save(model, data.Schema, bytes)
        File.WriteAllBytes(path, bytes.ToArray())

    /// Reads an ML.NET model file.
    let load (ml: MLContext) (path: string) : ITransformer = ml.Model.Load path |> fst
