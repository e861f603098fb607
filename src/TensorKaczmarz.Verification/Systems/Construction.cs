using System.Numerics;

namespace TensorKaczmarz.Verification;

/// <summary>Builds a recipe's tensors at a scale of 1, slice by slice in the Fourier domain.</summary>
internal sealed class Construction
{
    private readonly RandomSystem recipe;
    private readonly SliceFactors[] slices;

    public Construction(RandomSystem recipe)
    {
        this.recipe = recipe;
        var random = new Random(recipe.Seed);
        double[][] sigma = SingularValues(random);
        SmallestSingularValue = sigma.SelectMany(values => values).DefaultIfEmpty().Min();
        slices = [.. sigma.Select((values, f) => new SliceFactors(recipe, values, IsReal(f), random))];
        A = Assemble([.. slices.Select(slice => slice.Matrix())]);

        var b = new Complex[Frequencies][][];
        var x = new Complex[Frequencies][][];
        for (int f = 0; f < Frequencies; f++)
        {
            SliceFactors slice = slices[recipe.FirstSliceOnly ? 0 : f];
            bool real = IsReal(f);
            var sides = Enumerable.Range(0, recipe.RightHandSides).Select(_ => slice.DrawRightHandSide(real, random)).ToList();
            b[f] = [.. sides.Select(side => side.B)];
            x[f] = [.. sides.Select(side => side.X)];
        }

        B = InverseTransform(b);
        Solution = InverseTransform(x);
    }

    public Tensor3 A { get; }

    public Tensor3 B { get; }

    public Tensor3 Solution { get; }

    public Tensor3 PseudoInverse => field ??= Assemble([.. slices.Select(slice => slice.PseudoInverse())]);

    /// <summary>σ⁺min, or 0 if A is zero.</summary>
    public double SmallestSingularValue { get; }

    // The others are the conjugates of these.
    private int Frequencies => (recipe.Depth / 2) + 1;

    private bool IsReal(int frequency) => frequency == 0 || 2 * frequency == recipe.Depth;

    // The values from 1 down to 1/κ are dealt round the slices, so that each slice spans nearly the whole range.
    private double[][] SingularValues(Random random)
    {
        int count = recipe.FirstSliceOnly ? 1 : Frequencies;
        int[] order = [.. Enumerable.Range(0, count)];
        random.Shuffle(order);
        int[] live = recipe.ZeroFourierSlice && count > 1 ? order[1..] : order;

        int rank = Math.Min(recipe.Rank ?? int.MaxValue, Math.Min(NonZero(recipe.Rows), NonZero(recipe.Columns)));
        double last = Math.Max(1, (rank * live.Length) - 1);
        double[][] sigma = [.. order.Select(_ => Array.Empty<double>())];
        for (int turn = 0; turn < live.Length; turn++)
        {
            sigma[live[turn]] = [.. Enumerable.Range(0, rank).Select(i => SingularValue(((i * live.Length) + turn) / last))];
        }

        return sigma;
    }

    private double SingularValue(double position) =>
        Math.Pow(recipe.Condition, recipe.Clustered ? -Math.Round(position) : -position);

    private int NonZero(int length) => recipe.ZeroSlices && length > 1 ? length - 1 : length;

    private Tensor3 Assemble(Complex[][][] matrices)
    {
        if (!recipe.FirstSliceOnly)
        {
            return InverseTransform(matrices);
        }

        Complex[][] first = matrices[0];
        return Tensor3.Create(first[0].Length, first.Length, recipe.Depth, (i, j, k) => k == 0 ? first[j][i].Real : 0);
    }

    // T[i, j, k] = Σ_f T̂_f[i, j]·exp(2πi·f·k/N₃)/N₃, where a complex slice also stands for its conjugate.
    private Tensor3 InverseTransform(Complex[][][] spectrum)
    {
        int depth = recipe.Depth;
        var waves = Enumerable.Range(0, depth).Select(k => double.SinCosPi(2.0 * k / depth)).ToArray();
        return Tensor3.Create(spectrum[0][0].Length, spectrum[0].Length, depth, (i, j, k) =>
        {
            double sum = 0;
            for (int f = 0; f < spectrum.Length; f++)
            {
                (double sin, double cos) = waves[(long)f * k % depth];
                Complex entry = spectrum[f][j][i];
                sum += (IsReal(f) ? 1 : 2) * ((entry.Real * cos) - (entry.Imaginary * sin));
            }

            return sum / depth;
        });
    }
}
