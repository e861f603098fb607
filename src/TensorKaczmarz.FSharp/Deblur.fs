namespace TensorKaczmarz.FSharp

open System
open TensorKaczmarz

/// How to undo a blur. Start from `Deblur.defaults`.
type DeblurOptions =
    {
        /// What the clean data is expected to look like.
        Prior: Prior
        /// The prior's weight. None takes it from the data.
        Strength: float option
        /// The noise deviation. None estimates it.
        NoiseLevel: float option
    }

/// Restoring arrays. For a plain one, each function returns the values and a report.
[<RequireQualifiedAccess>]
module Deblur =
    /// Total variation, with the noise and the strength estimated.
    let defaults: DeblurOptions =
        {
            Prior = Prior.TotalVariation
            Strength = None
            NoiseLevel = None
        }

    let internal toRestoreOptions (options: DeblurOptions) : RestoreOptions =
        RestoreOptions(
            Prior = options.Prior,
            Strength = Option.toNullable options.Strength,
            Noise = Option.toNullable options.NoiseLevel
        )

    /// An array with named axes, as a file gives it. The result holds a restored copy, the reports and the notes.
    let named (options: DeblurOptions) (psf: Psf) (data: NamedArray) : RestoreResult =
        Deblurring.Restore(data, psf, toRestoreOptions options)

    /// A signal, an image or a volume of any number of channels, with the last index running fastest.
    let grid (options: DeblurOptions) (psf: Psf) (shape: GridShape) (values: float[]) : float[] * RestoreReport =
        Deblurring.Restore(ReadOnlySpan values, shape, psf, toRestoreOptions options).ToTuple()

    /// A signal of one channel.
    let signal (options: DeblurOptions) (psf: Psf) (values: float[]) : float[] * RestoreReport =
        grid options psf (GridShape [| values.Length |]) values

    /// A grey image, indexed [row, column].
    let image (options: DeblurOptions) (psf: Psf) (values: float[,]) : float[,] * RestoreReport =
        Deblurring.Restore(values, psf, toRestoreOptions options).ToTuple()

    /// A recording, indexed [time step, channel].
    let recording (options: DeblurOptions) (psf: Psf) (values: float[,]) : float[,] * RestoreResult =
        let rows, columns = Array2D.length1 values, Array2D.length2 values
        let flat = Array.init values.Length (fun at -> values[at / columns, at % columns])
        let result = named options psf (NamedArray(flat, "tc", rows, columns))
        let sharp = result.Data.ToArray()
        Array2D.init rows columns (fun t channel -> sharp[t * columns + channel]), result

    /// A colour image, a volume, a cube or a video, with a letter for each axis, such as "yxc" or "yxt".
    let tensor (options: DeblurOptions) (psf: Psf) (axes: string) (values: Tensor3) : Tensor3 * RestoreResult =
        Deblurring.Restore(values, psf, toRestoreOptions options, axes).ToTuple()

    /// The blur of a picture, or the reason why none was found. The other functions undo it when they are given `Psf.Auto`.
    let estimatePsf (picture: NamedArray) : PsfEstimate = Deblurring.EstimatePsf picture

    /// As `named`, with every setting that the library has, such as `RestoreOptions(Mask = bad, CenterPsf = true)`.
    let namedWith (options: RestoreOptions) (psf: Psf) (data: NamedArray) : RestoreResult = Deblurring.Restore(data, psf, options)
