namespace TensorKaczmarz.IO;

/// <summary>One side of a system A∗X ≈ B, from an npy or a Matrix Market file, told apart by their contents.</summary>
public sealed class TensorFile
{
    // How many axes the file's array has.
    private readonly int rank;

    private TensorFile(ITensorOperator tensor, int rank)
    {
        Tensor = tensor;
        this.rank = rank;
    }

    /// <summary>A <see cref="Tensor3"/> or a <see cref="SparseTensor3"/>, as the file was.</summary>
    public ITensorOperator Tensor { get; }

    /// <summary>The tensor with all its entries, as a right-hand side must be.</summary>
    public Tensor3 Dense => field ??= Tensor as Tensor3 ?? ((SparseTensor3)Tensor).ToDense();

    /// <summary>Reads a tensor. A vector is one column, a matrix has depth 1, and further axes all lie along the tubes.</summary>
    /// <param name="path">The file.</param>
    /// <param name="depth">The frontal slices that the columns of a Matrix Market matrix are folded into.</param>
    /// <exception cref="InvalidDataException">The file is not such a tensor; the message gives the cause.</exception>
    public static TensorFile Read(string path, int depth = 1)
    {
        byte[] head = InputFile.Head(path, 64);
        bool seemsMatrixMarket = path.Contains(".mtx", StringComparison.OrdinalIgnoreCase) || head.Contains((byte)'%');
        if (seemsMatrixMarket && !head.AsSpan().StartsWith(NpyArray.Magic))
        {
            return new TensorFile(MatrixMarket.Read(path, depth), depth > 1 ? 3 : 2);
        }

        NpyArray array = InputFile.Read(path, NpyArray.Read);
        return new TensorFile(array.ToTensor(), array.Shape.Length);
    }

    /// <summary>
    /// Writes the X that solves this right-hand side, with as many axes as it has. The format is Matrix Market if the name ends
    /// in <c>.mtx</c>, and npy otherwise. The caller then commits the output.
    /// </summary>
    /// <exception cref="ArgumentException">X is not as deep as this tensor, or not as wide.</exception>
    public void SaveSolution(OutputFile output, Tensor3 x)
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
            return;
        }

        int[] shape = [.. TensorN.FromTensor3(x).Shape.Take(Math.Max(1, rank))];
        output.Write(new NpyArray(shape, x.Values, ElementType.Float64).Write);
    }
}
