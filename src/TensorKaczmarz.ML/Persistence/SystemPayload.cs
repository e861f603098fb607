using MathNet.Numerics.LinearAlgebra;

namespace TensorKaczmarz.ML;

/// <summary>The saved form of an operator, a solver and its options.</summary>
internal static class SystemPayload
{
    private const int Fourier = 0,
        Orthogonal = 1,
        Sparse = 2;

    public static void WriteOperator(PayloadWriter writer, ITensorOperator a)
    {
        if (a is Tensor3 dense)
        {
            writer.Write(dense.Transform.IsFourier ? Fourier : Orthogonal);
            writer.WriteTensor(dense);
            writer.WriteList(dense.Transform.Axes, writer.Write);
            writer.WriteList(dense.Transform.Entries, writer.Write);
            return;
        }

        SparseTensor3 sparse =
            a as SparseTensor3
            ?? throw new NotSupportedException(
                $"A model that holds the operator {a.GetType().Name} cannot be saved, since that is code. Give A as a Tensor3 or a SparseTensor3."
            );
        writer.Write(Sparse);
        writer.Write(a.Columns);
        writer.Write(a.Depth);
        writer.WriteList([.. Enumerable.Range(0, a.Rows).Select(sparse.Storage.Row)], row => writer.WriteList(row, entry =>
            {
                writer.Write(entry.Column);
                writer.Write(entry.Shift);
                writer.Write(entry.Value);
            }));
    }

    public static ITensorOperator ReadOperator(PayloadReader reader)
    {
        int kind = reader.ReadInt();
        if (kind == Sparse)
        {
            (int columns, int depth) = (reader.ReadInt(), reader.ReadInt());
            (int J, int K, double Value)[][] rows = reader.ReadList(() =>
                reader.ReadList(() => (reader.ReadInt(), reader.ReadInt(), reader.ReadNumber()))
            );
            return new SparseTensor3(
                rows.Length,
                columns,
                depth,
                rows.SelectMany((row, i) => row.Select(entry => (i, entry.J, entry.K, entry.Value)))
            );
        }

        (Tensor3 a, int[] axes, double[] matrix) = (
            reader.ReadTensor(),
            reader.ReadList(reader.ReadInt),
            reader.ReadList(reader.ReadNumber)
        );
        PayloadReader.Require(
            kind is Fourier or Orthogonal
                && axes.All(length => length > 0)
                && (matrix.Length == 0 || matrix.Length == (long)a.Depth * a.Depth)
                && (axes.Length == 0 || axes.Aggregate(1.0, (product, length) => product * length) == a.Depth),
            "the transform"
        );
        return a.Under(
            kind == Fourier ? TubeTransform.FourierOver(axes)
            : matrix.Length == 0 ? TubeTransform.Cosine
            : TubeTransform.Orthogonal(Matrix<double>.Build.DenseOfRowMajor(a.Depth, a.Depth, matrix))
        );
    }

    /// <summary>The name, and then the numbers that the solver has, with NaN for none.</summary>
    public static void WriteSolver(PayloadWriter writer, Solver solver)
    {
        double?[] settings = solver switch
        {
            AutoSolver or DirectSolver or Cgls or BoundedSolver => [],
            Tgdbek one => [one.Eta, one.AdaptEta ? 1 : 0, one.WidenOnStall ? 1 : 0],
            Averaged one => [one.Eta, one.AdaptEta ? 1 : 0],
            Trek one => [one.Seed],
            Trebk one => [one.Seed, one.BlockSize],
            Tregbk one => [one.Seed, one.BlockSize, one.Delta],
            Treabk one => [one.Seed, one.BlockSize, one.Relaxation],
            _ => throw new NotSupportedException(
                $"A model that restores with the block rule '{solver.Name}' cannot be saved, since that is code."
            ),
        };
        writer.WriteText(solver.Name);
        writer.WriteList(settings, writer.WriteOptional);
    }

    public static Solver ReadSolver(PayloadReader reader) =>
        (reader.ReadText(), reader.ReadList(reader.ReadOptional)) switch
        {
            ("auto", []) => new AutoSolver(),
            ("direct", []) => new DirectSolver(),
            ("cgls", []) => new Cgls(),
            ("bounded", []) => new BoundedSolver(),
            ("tgdbek", [double eta, double adapt, double widen]) => new Tgdbek
            {
                Eta = eta,
                AdaptEta = adapt != 0,
                WidenOnStall = widen != 0,
            },
            ("averaged", [double eta, double adapt]) => new Averaged { Eta = eta, AdaptEta = adapt != 0 },
            ("trek", [double seed]) => new Trek { Seed = (int)seed },
            ("trebk", [double seed, double size]) => new Trebk { Seed = (int)seed, BlockSize = (int)size },
            ("tregbk", [double seed, double size, double delta]) => new Tregbk
            {
                Seed = (int)seed,
                BlockSize = (int)size,
                Delta = delta,
            },
            ("treabk", [double seed, double size, var alpha]) => new Treabk
            {
                Seed = (int)seed,
                BlockSize = (int)size,
                Relaxation = alpha,
            },
            _ => throw PayloadReader.Damaged("its solver is not one that this release has"),
        };

    public static void WriteOptions(PayloadWriter writer, SolveOptions options)
    {
        writer.Write(options.Tolerance);
        writer.Write(options.MaxIterations);
        writer.Write(options.Ridge.Value);
        writer.WriteOptional(options.Noise);
        writer.WriteBounds(options.Bounds);
        foreach (Tensor3? tensor in new[] { options.Start, options.Reference })
        {
            writer.WriteList<Tensor3>(tensor is null ? [] : [tensor], writer.WriteTensor);
        }
    }

    public static SolveOptions ReadOptions(PayloadReader reader) =>
        new()
        {
            Tolerance = reader.ReadNumber(),
            MaxIterations = reader.ReadInt(),
            Ridge = reader.ReadNumber(),
            Noise = reader.ReadOptional(),
            Bounds = reader.ReadBounds(),
            Start = reader.ReadList(reader.ReadTensor).FirstOrDefault(),
            Reference = reader.ReadList(reader.ReadTensor).FirstOrDefault(),
        };
}
