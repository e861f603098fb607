using TensorKaczmarz.Checks;

namespace TensorKaczmarz.IO;

/// <summary>One side of a system A∗X ≈ B, from an npy, npz, MATLAB or Matrix Market file, told apart by their contents.</summary>
public sealed class TensorFile
{
    private readonly string file;

    // How many axes the file's array has.
    private readonly int rank;

    // Null unless the file holds named variables.
    private readonly string? variable;

    private TensorFile(string file, ITensorOperator tensor, int rank, string? variable = null)
    {
        this.file = file;
        Tensor = tensor;
        this.rank = rank;
        this.variable = variable;
    }

    /// <summary>A <see cref="Tensor3"/> or a <see cref="SparseTensor3"/>, as the file was.</summary>
    public ITensorOperator Tensor { get; }

    /// <summary>The tensor with all its entries, as a right-hand side must be.</summary>
    public Tensor3 Dense => field ??= Tensor as Tensor3 ?? ((SparseTensor3)Tensor).ToDense();

    /// <summary>Sentences for the user on what reading had to round or guess.</summary>
    public IReadOnlyList<string> Notes { get; private init; } = [];

    /// <summary>Reads a tensor. A vector is one column, a matrix has depth 1, and further axes all lie along the tubes.</summary>
    /// <param name="path">The file, or one of its variables as <c>FILE.mat:NAME</c> or <c>FILE.npz:NAME</c>.</param>
    /// <param name="depth">The frontal slices that the columns of a sparse or Matrix Market matrix are folded into.</param>
    /// <exception cref="InvalidDataException">The file is not such a tensor; the message gives the cause.</exception>
    public static TensorFile Read(string path, int depth = 1)
    {
        int foldedRank = depth > 1 ? 3 : 2;
        var named = VariablePath.ForInput(path);
        byte[] head = InputFile.Head(named.File, VariableFormats.HeadLength);
        if (named.File != path || VariableFormats.Starts(head))
        {
            Setting.Positive(depth, nameof(depth));
            PickedVariable picked = VariableFormats.Pick(named, depth, fits: _ => true);
            int rank = picked.Values.Dense?.Shape.Length ?? foldedRank;
            return new TensorFile(named.File, picked.Values.ToTensor(), rank, picked.Name) { Notes = picked.Notes };
        }

        bool seemsMatrixMarket = path.Contains(".mtx", StringComparison.OrdinalIgnoreCase) || head.Contains((byte)'%');
        if (seemsMatrixMarket && !head.AsSpan().StartsWith(NpyArray.Magic))
        {
            return new TensorFile(path, MatrixMarket.Read(path, depth), foldedRank);
        }

        if (VariableOutput.IsNamedBy(path) && head.Length > 0 && !head.AsSpan().StartsWith(NpyArray.Magic))
        {
            throw new InvalidDataException($"{path}: This is not a MATLAB or npz file: it lacks their signatures.");
        }

        NpyArray array = InputFile.Read(path, NpyArray.Read);
        return new TensorFile(path, array.ToTensor(), array.Shape.Length) { Notes = array.NotesOn(path) };
    }

    /// <summary>
    /// Refuses, before the work, a name for the solution that would lose variables: this one, or others in the output's file.
    /// An npy or Matrix Market file may be replaced by its solution.
    /// </summary>
    /// <exception cref="ArgumentException">A variable would be lost, or the name is not one that the format allows.</exception>
    public void CheckOutputName(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        string? written = VariableOutput.IsNamedBy(path) ? new VariableOutput(path).Name : null;
        if ((variable ?? written) is null || !FileName.IsSameFile(file, VariablePath.ForOutput(path).File))
        {
            return;
        }

        // Replacing a struct would replace its fields.
        if (variable is null || written is null || $"{variable}.".StartsWith($"{written}.", StringComparison.Ordinal))
        {
            string input = variable is null ? file : $"{file}:{variable}";
            throw new ArgumentException($"Writing {path} would replace the input {input}. Give the output another name.");
        }
    }

    /// <summary>
    /// Writes the X that solves this right-hand side, with as many axes as it has. The format is Matrix Market, MATLAB or npz if
    /// the name ends in <c>.mtx</c>, <c>.mat</c> or <c>.npz</c>, and npy otherwise. A variable is called X unless <c>:NAME</c>
    /// follows, and the file keeps its others. The caller then commits the output.
    /// </summary>
    /// <returns>Sentences for the user on what became of a file that was there, or on a format that was guessed.</returns>
    /// <exception cref="ArgumentException">X is not as deep as this tensor, or not as wide.</exception>
    public IReadOnlyList<string> SaveSolution(OutputFile output, Tensor3 x)
    {
        ArgumentNullException.ThrowIfNull(output);
        ArgumentNullException.ThrowIfNull(x);
        if (x.Columns != Tensor.Columns || x.Depth != Tensor.Depth)
        {
            throw new ArgumentException(
                $"X is {x.Shape}, but it needs {Tensor.Columns} columns and depth {Tensor.Depth}.",
                nameof(x)
            );
        }

        if (FileName.EndsIn(output.Path, ".mtx"))
        {
            output.Write(stream => MatrixMarket.Write(stream, SparseTensor3.FromDense(x.Under(TubeTransform.Fourier))));
            return [];
        }

        int[] shape = [.. TensorN.FromTensor3(x).Shape.Take(Math.Max(1, rank))];
        var array = new NpyArray(shape, x.Values, ElementType.Float64);
        if (!VariableOutput.IsNamedBy(output.Path))
        {
            output.Write(array.Write);
            bool namesOtherFormat = Path.HasExtension(output.Path) && !FileName.EndsIn(output.Path, ".npy");
            return namesOtherFormat ? [$"{output.Path} was written as npy, since it does not end in .mtx, .mat or .npz."] : [];
        }

        List<string> notes = [];
        var target = new VariableOutput(output.Path);
        output.WriteArray(stream => target.Write(stream, new VariableValues(array), compress: true, notes));
        return notes;
    }
}
