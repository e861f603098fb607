using TensorKaczmarz.Checks;

namespace TensorKaczmarz.IO;

/// <summary>
/// MATLAB's MAT-files and NumPy's npz files, which hold named variables. A path picks one as <c>FILE.mat:NAME</c> or
/// <c>FILE.npz:NAME</c>, and the name may be left out where only one fits. <see cref="TensorFile"/> and <see cref="ArrayFile"/>
/// take the same paths, and also give the notes on what reading guessed or rounded.
/// </summary>
public static class VariableFile
{
    /// <summary>The variables of a file, each scalar struct followed by its fields. No values are read.</summary>
    /// <exception cref="InvalidDataException">The file is of neither format, or is damaged.</exception>
    public static IReadOnlyList<Variable> List(string path) => VariableFormats.With(FileOf(path), store => store.List());

    /// <summary>
    /// The path without any <c>:NAME</c>. A colon in the name of a file that exists, or after a drive letter, stays.
    /// </summary>
    public static string FileOf(string path) => VariablePath.ForInput(path).File;

    /// <summary>Reads a variable of up to three axes. A matrix has depth 1, and a sparse one is filled in.</summary>
    /// <exception cref="InvalidDataException">There is no such variable, or it cannot be read.</exception>
    public static Tensor3 Read(string path)
    {
        VariableValues values = Pick(path, depth: 1, variable => variable.Shape.Count <= 3);
        if (values.Dense is { Shape.Length: > 3 } array)
        {
            throw new InvalidDataException(
                $"{path}: The array has {array.Shape.Length} axes ({string.Join('×', array.Shape)}), and a Tensor3 has three. "
                    + "VariableFile.ReadTensorN reads it."
            );
        }

        return ToDense(values);
    }

    /// <summary>Reads a variable of any number of axes, as a tensor of order three or more.</summary>
    /// <exception cref="InvalidDataException">There is no such variable, or it cannot be read.</exception>
    public static TensorN ReadTensorN(string path) => TensorN.FromTensor3(ToDense(Pick(path, depth: 1, _ => true)));

    /// <summary>Reads a sparse matrix, and folds its columns as <see cref="MatrixMarket.Read(string, int)"/> does.</summary>
    /// <exception cref="InvalidDataException">There is no such matrix, or the depth does not divide its columns.</exception>
    public static SparseTensor3 ReadSparse(string path, int depth = 1)
    {
        Setting.Positive(depth, nameof(depth));
        SparseTensor3? sparse = Pick(path, depth, variable => variable.IsSparse).Sparse;
        return sparse ?? throw new InvalidDataException($"{path}: The variable is dense. VariableFile.Read reads it.");
    }

    /// <summary>
    /// Writes a variable of doubles, in MATLAB's version 5 or as npz. A file that exists keeps its other variables.
    /// The file appears whole or not at all.
    /// </summary>
    /// <param name="path">It ends in <c>.mat</c> or <c>.npz</c>, and then in <c>:NAME</c> unless the name is to be X.</param>
    /// <param name="tensor">The values. A depth of 1 is written as a matrix.</param>
    /// <param name="compress">Whether the variable is deflated.</param>
    /// <exception cref="ArgumentException">The name is not allowed, or the file's other variables would be lost.</exception>
    public static void Write(string path, Tensor3 tensor, bool compress = true)
    {
        ArgumentNullException.ThrowIfNull(tensor);
        int[] shape = tensor.Depth == 1 ? [tensor.Rows, tensor.Columns] : [tensor.Rows, tensor.Columns, tensor.Depth];
        Write(path, new VariableValues(new NpyArray(shape, tensor.Values, ElementType.Float64)), compress);
    }

    /// <summary>As <see cref="Write(string, Tensor3, bool)"/>, with all the tensor's axes.</summary>
    public static void Write(string path, TensorN tensor, bool compress = true)
    {
        ArgumentNullException.ThrowIfNull(tensor);
        var array = new NpyArray([.. tensor.Shape], tensor.AsTensor3().Values, ElementType.Float64);
        Write(path, new VariableValues(array), compress);
    }

    /// <summary>
    /// As <see cref="Write(string, Tensor3, bool)"/>, as a sparse matrix of the frontal slices side by side, which
    /// <see cref="ReadSparse"/> folds back. In npz it is SciPy's csc matrix, which takes no name.
    /// </summary>
    public static void Write(string path, SparseTensor3 tensor, bool compress = true)
    {
        ArgumentNullException.ThrowIfNull(tensor);
        Write(path, new VariableValues(tensor, []), compress);
    }

    private static VariableValues Pick(string path, int depth, Func<Variable, bool> fits) =>
        VariableFormats.Pick(VariablePath.ForInput(path), depth, fits).Values;

    private static Tensor3 ToDense(VariableValues values) => values.Sparse?.ToDense() ?? values.Dense!.ToTensor();

    private static void Write(string path, VariableValues values, bool compress)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        if (!VariableOutput.IsNamedBy(path))
        {
            throw new ArgumentException($"The file's name must end in .mat or .npz, and '{path}' does not.", nameof(path));
        }

        var variable = new VariableOutput(path, isSparse: values.Sparse is not null);
        using var output = new OutputFile(path);
        output.WriteArray(stream => variable.Write(stream, values, compress, notes: []));
        output.Commit();
    }
}
