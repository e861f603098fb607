namespace TensorKaczmarz.FSharp

open TensorKaczmarz

/// What to fill, beside NaN and infinite values. Start from `Fill.defaults`.
[<RequireQualifiedAccess>]
type FillSettings =
    {
        /// A value that marks a gap, such as -9999.
        Missing: float option
        /// Marks gaps where it is not zero. It has the data's lengths, or those of its axes of space.
        Mask: NamedArray option
        /// Whether values that do not fit the rest, such as spikes, are found and replaced too.
        Outliers: bool
    }

/// Filling gaps from the known values alone. For a plain array, each function returns the values and the result.
[<RequireQualifiedAccess>]
module Fill =
    /// Only NaN and infinite values are gaps, and outliers are kept.
    let defaults: FillSettings =
        {
            Missing = None
            Mask = None
            Outliers = false
        }

    let internal toFillOptions (settings: FillSettings) : FillOptions =
        FillOptions(Missing = Option.toNullable settings.Missing, Mask = Option.toObj settings.Mask, Outliers = settings.Outliers)

    let private pair (struct (values: 'Values, result: FillResult)) : 'Values * FillResult = values, result

    /// An array with named axes, as a file gives it. The result holds a filled copy, the counts, the error and the notes.
    let named (settings: FillSettings) (data: NamedArray) : FillResult =
        Filling.Fill(data, toFillOptions settings)

    /// A signal of one channel.
    let signal (settings: FillSettings) (values: float[]) : float[] * FillResult =
        let result = named settings (NamedArray(values, "t", values.Length))
        result.Data.ToArray(), result

    /// A recording, indexed [time step, channel].
    let recording (settings: FillSettings) (values: float[,]) : float[,] * FillResult =
        Filling.Fill(values, toFillOptions settings, "tc") |> pair

    /// A grey image, indexed [row, column].
    let image (settings: FillSettings) (values: float[,]) : float[,] * FillResult =
        Filling.Fill(values, toFillOptions settings, "yx") |> pair

    /// A colour image, a volume, a cube or a video, with a letter for each axis, such as "yxc" or "yxt".
    let tensor (settings: FillSettings) (axes: string) (values: Tensor3) : Tensor3 * FillResult =
        Filling.Fill(values, toFillOptions settings, axes) |> pair
