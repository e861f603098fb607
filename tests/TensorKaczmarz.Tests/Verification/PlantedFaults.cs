using static TensorKaczmarz.Tests.Verification.OutsideSolvers;
using Solve = System.Func<TensorKaczmarz.Tensor3, TensorKaczmarz.Tensor3, TensorKaczmarz.Tensor3>;

namespace TensorKaczmarz.Tests.Verification;

/// <summary>Faulty solvers, each with a law that it breaks. They are made afresh, since some keep state.</summary>
internal static class PlantedFaults
{
    private const string Known = "known solution";

    public static Dictionary<string, (Solve Solve, string Law)> All() =>
        new()
        {
            ["a fixed small ridge"] = ((a, b) => a.Solve(b, new SolveOptions { Ridge = 1e-12 }).Solution, "scaling"),
            ["not the smallest solution"] = ((a, b) => Right(a, b) + (1e-3 * NullPart(a, b)), "minimum norm"),
            ["only at even depths"] = (SlightlyOff((a, _) => a.Depth % 2 == 0), Known),
            ["only at odd depths above 1"] = (SlightlyOff((a, _) => a.Depth % 2 == 1 && a.Depth > 1), Known),
            ["only at odd prime depths"] = (SlightlyOff((a, _) => a.Depth is 3 or 5 or 7 or 11), Known),
            ["only for wide A"] = (SlightlyOff((a, _) => a.Rows < a.Columns), Known),
            ["only for rank-deficient A"] = (SlightlyOff((a, _) => a.TubalRank() < Math.Min(a.Rows, a.Columns)), Known),
            ["only for wide A, depth 4 and several sides"] = (
                SlightlyOff((a, b) => a.Rows < a.Columns && a.Depth % 4 == 0 && b.Columns > 1),
                Known
            ),
            ["only at a huge scale"] = (SlightlyOff((a, _) => a.FrobeniusNorm() > 1e20), "scaling"),
            ["only the first right-hand side"] = ((a, b) => Right(a, b.SelectColumns(new int[b.Columns])), "permutation"),
            ["an absolute cutoff"] = ((a, b) => Filtered(a, b, (value, _) => value > 1e-12 ? 1 / value : 0), "scaling"),
            ["a cutoff of 1e-3"] = (Truncated(1e-3), Known),
            ["a cutoff of 1e-7"] = (Truncated(1e-7), Known),
            ["a cutoff for each Fourier slice"] = ((a, b) => BySlice(a, b, (_, m, y) => m.PseudoInverse() * y), Known),
            ["a missing conjugate"] = ((a, b) => Right(Conjugate(a), b), "normal equations"),
            ["no Nyquist slice"] = ((a, b) => BySlice(a, Right(a, b), (f, _, x) => 2 * f == a.Depth ? 0 * x : x), Known),
            ["the normal equations"] = ((a, b) => Right(a.Transpose() * a, a.Transpose() * b), Known),
            ["normalised rows"] = (NormalisedRows, "normal equations"),
            ["single precision"] = ((a, b) => Right(Single(a), Single(b)), Known),
            ["too few iterations"] = ((a, b) => PlainCgls(a, b, 1e-10, iterations: 8), Known),
            ["NaN for a zero B"] = ((a, b) => b.FrobeniusNorm() * Right(a, b) / b.FrobeniusNorm(), Known),
            ["null for square A"] = ((a, b) => a.Rows == a.Columns ? null! : Right(a, b), Known),
            ["a transposed answer"] = ((a, b) => Right(a, b).Transpose(), Known),
            ["an exception for singular A"] = ((a, b) => a.Rows == a.Columns ? a.Inverse() * b : Right(a, b), Known),
            ["B overwritten"] = (Overwriting, "inputs unchanged"),
            ["factors kept for the same tensor"] = (KeepingFactors(), "no memory"),
            ["one buffer for all answers"] = (ReusingBuffer(), "no memory"),
        };

    private static Tensor3 Right(Tensor3 a, Tensor3 b) => new DirectSolver().Solve(a, b).Solution;

    private static Solve SlightlyOff(Func<Tensor3, Tensor3, bool> when) => (a, b) => (when(a, b) ? 1.001 : 1) * Right(a, b);

    private static Solve Truncated(double cutoff) =>
        (a, b) => Filtered(a, b, (value, largest) => value > cutoff * largest ? 1 / value : 0);

    private static Tensor3 NullPart(Tensor3 a, Tensor3 b)
    {
        Tensor3 any = Right(a, b).FrobeniusNorm() * Tensor3.Random(a.Columns, b.Columns, a.Depth, 1);
        return any - (a.RowSpaceProjector() * any);
    }

    private static Tensor3 Conjugate(Tensor3 a) =>
        Tensor3.Create(a.Rows, a.Columns, a.Depth, (i, j, k) => a[i, j, (a.Depth - k) % a.Depth]);

    private static Tensor3 Single(Tensor3 t) => Tensor3.Create(t.Rows, t.Columns, t.Depth, (i, j, k) => (float)t[i, j, k]);

    private static Tensor3 NormalisedRows(Tensor3 a, Tensor3 b)
    {
        double[] norms = [.. Enumerable.Range(0, a.Rows).Select(i => a.HorizontalSlice(i).FrobeniusNorm())];
        Tensor3 Divided(Tensor3 t) =>
            Tensor3.Create(t.Rows, t.Columns, t.Depth, (i, j, k) => norms[i] > 0 ? t[i, j, k] / norms[i] : 0);
        return Right(Divided(a), Divided(b));
    }

    private static Tensor3 Overwriting(Tensor3 a, Tensor3 b)
    {
        Tensor3 x = Right(a, b);
        b.AsSpan().Clear();
        return x;
    }

    private static Solve KeepingFactors()
    {
        Dictionary<Tensor3, Tensor3> inverses = [];
        return (a, b) => inverses.TryAdd(a, a.PseudoInverse()) ? Right(a, b) : inverses[a] * b;
    }

    private static Solve ReusingBuffer()
    {
        Dictionary<string, Tensor3> buffers = [];
        return (a, b) =>
        {
            Tensor3 x = Right(a, b);
            buffers.TryAdd(x.Shape, x);
            x.AsSpan().CopyTo(buffers[x.Shape].AsSpan());
            return buffers[x.Shape];
        };
    }
}
