namespace TensorKaczmarz.FSharp

open TensorKaczmarz

/// How to denoise. Start from `Denoise.defaults`.
type DenoiseSettings =
    {
        /// The noise, if it is known. None measures it.
        KnownNoise: NoiseModel option
        /// The strength, which multiplies the noise's deviation. More than 1 is smoother, and 0 removes no noise.
        NoiseFactor: float
        /// For a recording: the mains frequency in Hz, whose hum and harmonics are removed. It needs a rate.
        Hum: float option
        /// For a recording: the samples in a second.
        SampleRate: float option
    }

/// Denoising arrays from the noisy data alone. For a plain one, each function returns the values and their noise.
[<RequireQualifiedAccess>]
module Denoise =
    /// The noise is measured, and hum is left.
    let defaults: DenoiseSettings =
        {
            KnownNoise = None
            NoiseFactor = 1.0
            Hum = None
            SampleRate = None
        }

    let internal toDenoiseOptions (settings: DenoiseSettings) : DenoiseOptions =
        DenoiseOptions(
            Noise = Option.toObj settings.KnownNoise,
            Strength = settings.NoiseFactor,
            Hum = Option.toNullable settings.Hum,
            Rate = Option.toNullable settings.SampleRate
        )

    /// An array with named axes, as a file gives it. The result holds a denoised copy, the noise and the notes.
    let named (settings: DenoiseSettings) (data: NamedArray) : DenoiseResult =
        Denoising.Denoise(data, toDenoiseOptions settings)

    /// One model of the noise in all of an array.
    let measure (data: NamedArray) : NoiseModel = Denoising.MeasureNoise data

    /// A signal of one channel.
    let signal (settings: DenoiseSettings) (values: float[]) : float[] * NoiseModel =
        let result = named settings (NamedArray(values, "t", values.Length))
        result.Data.ToArray(), result.Noise[0]

    let private ofMatrix (axes: string) (settings: DenoiseSettings) (values: float[,]) : float[,] * NoiseModel =
        let rows, columns = Array2D.length1 values, Array2D.length2 values
        let flat = Array.init values.Length (fun at -> values[at / columns, at % columns])
        let result = named settings (NamedArray(flat, axes, rows, columns))
        let clean = result.Data.ToArray()
        Array2D.init rows columns (fun i j -> clean[i * columns + j]), result.Noise[0]

    /// A recording, indexed [time step, channel].
    let recording (settings: DenoiseSettings) (values: float[,]) : float[,] * NoiseModel = ofMatrix "tc" settings values

    /// A grey image, indexed [row, column].
    let image (settings: DenoiseSettings) (values: float[,]) : float[,] * NoiseModel = ofMatrix "yx" settings values
