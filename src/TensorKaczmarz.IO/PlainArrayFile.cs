using TensorKaczmarz.Data;

namespace TensorKaczmarz.IO;

/// <summary>
/// An npy array, or a variable of a MATLAB or npz file. Any of the three can be written as any other.
/// None names its axes, so they are guessed.
/// </summary>
internal sealed class PlainArrayFile : ArrayFile
{
    private readonly NpyArray array;
    private readonly PickedVariable? source;

    private PlainArrayFile(NpyArray array, PickedVariable? source)
        : base(source?.Format ?? "npy", Named(array, isMatlab: source?.Format == "MATLAB"))
    {
        this.array = array;
        this.source = source;
    }

    public static PlainArrayFile OpenNpy(string path)
    {
        NpyArray array = InputFile.Read(path, NpyArray.Read);
        return new PlainArrayFile(array, source: null) { Notes = array.NotesOn(path) };
    }

    public static PlainArrayFile OpenVariable(VariablePath path)
    {
        PickedVariable picked = VariableFormats.Pick(path, depth: 1, variable => !variable.IsSparse);
        if (picked.Values.Dense is not { } array)
        {
            throw new InvalidDataException(
                $"{path.File}: The variable {picked.Name} is sparse, and a dense array is needed here."
            );
        }

        return new PlainArrayFile(array, picked) { Notes = picked.Notes };
    }

    public override void CheckOutputName(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        if (VariableOutput.IsNamedBy(path))
        {
            new VariableOutput(path, source).RequireFit(array);
        }
        else if (!FileName.EndsIn(path, ".npy"))
        {
            throw new ArgumentException(
                $"The input is an array, so the output must end in .npy, .npz or .mat, and '{path}' does not."
            );
        }
    }

    private protected override void Write(Stream stream, string path, NamedArray data, List<string> notes)
    {
        NpyArray written = array with { Values = data.ValuesAs<double>() };
        if (VariableOutput.IsNamedBy(path))
        {
            new VariableOutput(path, source).Write(stream, new VariableValues(written), compress: true, notes);
            return;
        }

        written.Write(stream, notes);
        VariableOutput.NoteDropped(source, kept: [], notes);
    }

    private static NamedArray Named(NpyArray array, bool isMatlab)
    {
        int[] lengths = array.Shape is [] ? [1] : array.Shape;
        return new NamedArray(array.Values, isMatlab ? AxisGuess.ForMatlab(lengths) : AxisGuess.ForArray(lengths), lengths)
        {
            AxesAreGuessed = true,
            NoiseFloor = array.Type.NoiseFloor(),
            Range = array.Type.Range(),
            ReadingsOf = number => array.Type.Readings(number),
        };
    }
}
