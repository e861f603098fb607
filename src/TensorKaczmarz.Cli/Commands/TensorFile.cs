using TensorKaczmarz.IO;

namespace TensorKaczmarz.Cli;

/// <summary>A tensor from an npy or Matrix Market file, told apart by their contents.</summary>
/// <param name="Tensor">Dense or sparse, as the file was.</param>
/// <param name="Axes">How many axes the file's array has.</param>
internal sealed record TensorFile(ITensorOperator Tensor, int Axes)
{
    public Tensor3 Dense => field ??= Tensor as Tensor3 ?? ((SparseTensor3)Tensor).ToDense();

    public static TensorFile Read(string path, int? depth)
    {
        byte[] head = InputFile.Head(path, 64);
        bool named = path.Contains(".mtx", StringComparison.OrdinalIgnoreCase);
        if (!head.AsSpan().StartsWith(NpyArray.Magic) && (named || head.Contains((byte)'%')))
        {
            return new TensorFile(MatrixMarket.Read(path, depth ?? 1), depth > 1 ? 3 : 2);
        }

        NpyArray array = InputFile.Read(path, NpyArray.Read);
        return new TensorFile(array.ToTensor(), array.Shape.Length);
    }

    /// <summary>Writes X with as many axes as this right-hand side has.</summary>
    public void WriteLike(Stream stream, Tensor3 x, string path)
    {
        if (
            path.EndsWith(".mtx", StringComparison.OrdinalIgnoreCase)
            || path.EndsWith(".mtx.gz", StringComparison.OrdinalIgnoreCase)
        )
        {
            MatrixMarket.Write(stream, SparseTensor3.FromDense(x.Under(TubeTransform.Fourier)));
        }
        else
        {
            new NpyArray([.. TensorN.FromTensor3(x).Shape.Take(Math.Max(1, Axes))], x.Values, ElementType.Float64).Write(stream);
        }
    }
}
