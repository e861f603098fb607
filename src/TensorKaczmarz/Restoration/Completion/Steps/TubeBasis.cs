using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>A transform of short tubes, which may span several axes, as a real orthogonal matrix.</summary>
/// <param name="Vectors">A column for each basis vector.</param>
/// <param name="Slices">The first vector of each transformed slice. A complex one has its sine in the next.</param>
internal sealed record TubeBasis(MatrixView Vectors, (int First, bool IsComplex)[] Slices)
{
    /// <param name="kind">The transform.</param>
    /// <param name="sides">The lengths of a tube's axes.</param>
    /// <param name="tubes">A row for each tube of the data.</param>
    /// <param name="arena">Holds the vectors.</param>
    public static TubeBasis Of(TubalBasis kind, int[] sides, in MatrixView tubes, Arena arena) =>
        kind switch
        {
            TubalBasis.Cosine => Cosine(sides, arena),
            TubalBasis.Fourier => Fourier(sides, arena),
            _ => Learned(tubes, arena),
        };

    private static TubeBasis Real(MatrixView vectors) =>
        new(vectors, [.. Enumerable.Range(0, vectors.Columns).Select(first => (first, false))]);

    private static int[][] Indices(int[] sides) =>
        [.. Enumerable.Range(0, IndexBox.VolumeOf(sides)).Select(place => IndexBox.IndexOf(place, sides))];

    private static TubeBasis Cosine(int[] sides, Arena arena)
    {
        int[][] indices = Indices(sides);
        MatrixView vectors = arena.Matrix(indices.Length, indices.Length, complex: false);
        for (int f = 0; f < indices.Length; f++)
        {
            for (int t = 0; t < indices.Length; t++)
            {
                vectors.Real(t, f) = 1;
                for (int axis = 0; axis < sides.Length; axis++)
                {
                    vectors.Real(t, f) *= Cosines.At(indices[f][axis], indices[t][axis], sides[axis]);
                }
            }
        }

        return Real(vectors);
    }

    private static TubeBasis Fourier(int[] sides, Arena arena)
    {
        int[][] indices = Indices(sides);
        int[] strides = IndexBox.StridesOf(sides);
        MatrixView vectors = arena.Matrix(indices.Length, indices.Length, complex: false);
        List<(int First, bool IsComplex)> slices = [];
        int first = 0;
        for (int f = 0; f < indices.Length; f++)
        {
            // Of a frequency and its negative, whose slice is the conjugate, only the first is kept.
            int negative = sides.Select((side, axis) => (side - indices[f][axis]) % side * strides[axis]).Sum();
            if (negative < f)
            {
                continue;
            }

            bool isComplex = negative != f;
            double height = Math.Sqrt((isComplex ? 2.0 : 1.0) / indices.Length);
            for (int t = 0; t < indices.Length; t++)
            {
                double turns = sides.Select((side, axis) => (double)indices[f][axis] * indices[t][axis] / side).Sum();
                vectors.Real(t, first) = height * double.CosPi(2 * turns);
                if (isComplex)
                {
                    vectors.Real(t, first + 1) = -height * double.SinPi(2 * turns);
                }
            }

            slices.Add((first, isComplex));
            first += isComplex ? 2 : 1;
        }

        return new TubeBasis(vectors, [.. slices]);
    }

    private static TubeBasis Learned(in MatrixView tubes, Arena arena)
    {
        MatrixView gram = arena.Matrix(tubes.Columns, tubes.Columns, complex: false);
        Gemm.LowerGram(tubes.Transposed, gram);
        return Real(HermitianEigen.Decompose(gram, new double[tubes.Columns], arena));
    }
}
