namespace TensorKaczmarz.FSharp

open System
open TensorKaczmarz

/// How to denoise. Start from `Denoise.defaults`.
[<RequireQualifiedAccess>]
type DenoiseSettings =
    {
        /// The noise, if it is known. None measures it.
        Noise: NoiseModel option
        /// Multiplies the noise's deviation. More than 1 is smoother, and 0 removes no noise.
        Strength: float
        /// For a recording: the mains frequency in Hz, whose hum and harmonics are removed. It needs a rate.
        Hum: float option
        /// For a recording: the samples in a second.
        Rate: float option
    }

/// Denoising arrays from the noisy data alone. For a plain one, each function returns the values and the result.
[<RequireQualifiedAccess>]
module Denoise =
    /// The noise is measured, and hum is left.
    let defaults: DenoiseSettings =
        {
            Noise = None
            Strength = 1.0
            Hum = None
            Rate = None
        }

    let internal toDenoiseOptions (settings: DenoiseSettings) : DenoiseOptions =
        DenoiseOptions(
            Noise = Option.toObj settings.Noise,
            Strength = settings.Strength,
            Hum = Option.toNullable settings.Hum,
            Rate = Option.toNullable settings.Rate
        )

    /// An array with named axes, as a file gives it. The result holds a denoised copy, the noise and the notes.
    let named (settings: DenoiseSettings) (data: NamedArray) : DenoiseResult =
        Denoising.Denoise(data, toDenoiseOptions settings)

    /// One model of the noise in all of an array.
    let measure (data: NamedArray) : NoiseModel = Denoising.MeasureNoise data

    /// A signal of one channel.
    let signal (settings: DenoiseSettings) (values: float[]) : float[] * DenoiseResult =
        Denoising.Denoise(ReadOnlySpan values, toDenoiseOptions settings).ToTuple()

    /// A recording, indexed [time step, channel].
    let recording (settings: DenoiseSettings) (values: float[,]) : float[,] * DenoiseResult =
        Denoising.Denoise(values, toDenoiseOptions settings, "tc").ToTuple()

    /// A grey image, indexed [row, column].
    let image (settings: DenoiseSettings) (values: float[,]) : float[,] * DenoiseResult =
        Denoising.Denoise(values, toDenoiseOptions settings, "yx").ToTuple()

    /// A colour image, a volume, a cube or a video, with a letter for each axis, such as "yxc" or "yxt".
    let tensor (settings: DenoiseSettings) (axes: string) (values: Tensor3) : Tensor3 * DenoiseResult =
        Denoising.Denoise(values, toDenoiseOptions settings, axes).ToTuple()
