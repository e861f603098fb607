using TensorKaczmarz.Data;

namespace TensorKaczmarz.IO;

/// <summary>An npy array. It does not name its axes, so they are guessed.</summary>
internal sealed class NpyFile(NpyArray array) : ArrayFile("npy", Named(array))
{
    public override void CheckOutputName(string path) => RequireEnding(path, "an npy array", ".npy");

    private protected override void Write(Stream stream, string path, NamedArray data, List<string> notes) =>
        (array with { Values = data.ValuesAs<double>() }).Write(stream, notes);

    private static NamedArray Named(NpyArray array)
    {
        int[] lengths = array.Shape is [] ? [1] : array.Shape;
        return new NamedArray(array.Values, AxisGuess.ForArray(lengths), lengths)
        {
            AxesAreGuessed = true,
            NoiseFloor = array.Type.NoiseFloor(),
            Range = array.Type.Range(),
        };
    }
}
