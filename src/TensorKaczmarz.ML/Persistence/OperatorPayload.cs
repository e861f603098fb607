using MathNet.Numerics.LinearAlgebra;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.ML;

/// <summary>The saved form of a dense or a sparse A.</summary>
internal static class OperatorPayload
{
    // These numbers are part of the format.
    private const int DenseFourier = 0;
    private const int DenseOrthogonal = 1;
    private const int Sparse = 2;

    public static void Write(PayloadWriter writer, ITensorOperator a)
    {
        switch (a)
        {
            case Tensor3 dense:
                WriteDense(writer, dense);
                break;
            case SparseTensor3 sparse:
                WriteSparse(writer, sparse);
                break;
            default:
                throw new NotSupportedException(
                    $"A model that holds the operator {a.GetType().Name} cannot be saved, since that is code. "
                        + "Give A as a Tensor3 or a SparseTensor3."
                );
        }
    }

    public static ITensorOperator Read(PayloadReader reader)
    {
        int kind = reader.ReadInt();
        return kind == Sparse ? ReadSparse(reader) : ReadDense(reader, kind);
    }

    private static void WriteDense(PayloadWriter writer, Tensor3 a)
    {
        writer.Write(a.Transform.IsFourier ? DenseFourier : DenseOrthogonal);
        writer.WriteTensor(a);
        writer.WriteList(a.Transform.Axes, writer.Write);
        writer.WriteList(a.Transform.Entries, writer.Write);
    }

    private static Tensor3 ReadDense(PayloadReader reader, int kind)
    {
        Tensor3 a = reader.ReadTensor();
        TubeTransform transform = ReadTransform(reader, kind, a.Depth);
        return a.Under(transform);
    }

    private static TubeTransform ReadTransform(PayloadReader reader, int kind, int depth)
    {
        int[] axes = reader.ReadList(reader.ReadInt);
        double[] matrix = reader.ReadList(reader.ReadNumber);

        double axesProduct = axes.Aggregate(1.0, (product, length) => product * length);
        bool axesFit = axes.Length == 0 || (axes.All(length => length > 0) && axesProduct == depth);
        bool matrixFits = matrix.Length == 0 || matrix.Length == (long)depth * depth;
        bool kindIsKnown = kind is DenseFourier or DenseOrthogonal;
        PayloadReader.Require(kindIsKnown && axesFit && matrixFits, "the transform");

        if (kind == DenseFourier)
        {
            return TubeTransform.FourierOver(axes);
        }

        if (matrix.Length == 0)
        {
            return TubeTransform.Cosine;
        }

        return TubeTransform.Orthogonal(Matrix<double>.Build.DenseOfRowMajor(depth, depth, matrix));
    }

    private static void WriteSparse(PayloadWriter writer, SparseTensor3 a)
    {
        writer.Write(Sparse);
        writer.Write(a.Columns);
        writer.Write(a.Depth);

        // A list of rows, each a list of entries.
        writer.Write(a.Rows);
        for (int i = 0; i < a.Rows; i++)
        {
            writer.WriteList(a.Storage.Row(i), entry => WriteEntry(writer, entry));
        }
    }

    private static SparseTensor3 ReadSparse(PayloadReader reader)
    {
        int columns = reader.ReadInt();
        int depth = reader.ReadInt();
        SparseEntry[][] rows = reader.ReadList(() => ReadRow(reader));
        return new SparseTensor3(rows.Length, columns, depth, WithRowIndices(rows));
    }

    private static SparseEntry[] ReadRow(PayloadReader reader) => reader.ReadList(() => ReadEntry(reader));

    private static void WriteEntry(PayloadWriter writer, SparseEntry entry)
    {
        writer.Write(entry.Column);
        writer.Write(entry.Shift);
        writer.Write(entry.Value);
    }

    private static SparseEntry ReadEntry(PayloadReader reader)
    {
        int column = reader.ReadInt();
        int shift = reader.ReadInt();
        double value = reader.ReadNumber();
        return new SparseEntry(column, shift, value);
    }

    private static IEnumerable<(int I, int J, int K, double Value)> WithRowIndices(SparseEntry[][] rows)
    {
        for (int i = 0; i < rows.Length; i++)
        {
            foreach (SparseEntry entry in rows[i])
            {
                yield return (i, entry.Column, entry.Shift, entry.Value);
            }
        }
    }
}
