namespace TensorKaczmarz.Verification;

/// <summary>The assertions of <see cref="OperatorLaws"/>. All but the first are made of both products.</summary>
internal sealed class OperatorUnderTest(ITensorOperator a, LawOptions options)
{
    private readonly Product forward = new("A∗X", a.Multiply, a.Columns, a.Rows, Stream: 0);
    private readonly Product backward = new("Aᵀ∗Y", a.MultiplyTransposed, a.Rows, a.Columns, Stream: 1);

    private Product[] Both => [forward, backward];

    // ⟨A∗X, Y⟩ = ⟨X, Aᵀ∗Y⟩. For Gaussian X and Y, the two sides are about ‖A∗X‖ and ‖Aᵀ∗Y‖ in size.
    public void HasTrueAdjoint(RandomSystem probe)
    {
        Tensor3 image = forward.Of(Input(forward, probe)) / probe.ScaleOfB;
        Tensor3 back = backward.Of(Input(backward, probe)) / probe.ScaleOfB;
        double left = image.InnerProduct(Input(backward, probe)) / probe.ScaleOfB;
        double right = back.InnerProduct(Input(forward, probe)) / probe.ScaleOfB;
        double size = image.FrobeniusNorm() + back.FrobeniusNorm();
        Require.AtMost(Math.Abs(left - right), options.Tolerance(probe) * size, "|⟨A∗X, Y⟩ − ⟨X, Aᵀ∗Y⟩|");
    }

    // A∗(α·X + β·W) = α·A∗X + β·A∗W. A scaled X is compared with one of ordinary size.
    public void IsLinear(RandomSystem probe)
    {
        const double Alpha = -3;
        const double Beta = 0.7;
        foreach (Product product in Both)
        {
            Tensor3 x = Input(product, probe);
            Tensor3 w = Input(product, Another(probe));
            Tensor3 combined = (Alpha / probe.ScaleOfB * x) + (Beta * w);
            Tensor3 first = Alpha / probe.ScaleOfB * product.Of(x);
            Tensor3 second = Beta * product.Of(w);
            double size = first.FrobeniusNorm() + second.FrobeniusNorm();
            Tensor3 gap = product.Of(combined) - first - second;
            Require.Small(gap, size, options.Tolerance(probe), $"the nonlinear part of {product.Name}");
        }
    }

    // (A∗X)[:, j, :] = A∗X[:, j, :]
    public void TreatsSlicesAlike(RandomSystem probe)
    {
        foreach (Product product in Both)
        {
            Tensor3 x = Input(product, probe);
            Tensor3 whole = product.Of(x.Clone()).Clone();
            for (int j = 0; j < x.Columns; j++)
            {
                Tensor3 gap = product.Of(x.LateralSlice(j)) - whole.LateralSlice(j);
                string what = $"the change in slice {j} of {product.Name} when it is taken alone";
                Require.Small(gap, whole.FrobeniusNorm(), options.Tolerance(probe), what);
            }
        }
    }

    public void LeavesInputs(RandomSystem probe)
    {
        foreach (Product product in Both)
        {
            Tensor3 x = Input(product, probe);
            product.Of(x);
            Require.Unchanged(x, Input(product, probe), $"The argument of {product.Name}");
        }
    }

    public void HasNoMemory(RandomSystem probe)
    {
        foreach (Product product in Both)
        {
            Tensor3 first = product.Of(Input(product, probe));
            Tensor3 firstCopy = first.Clone();
            product.Of(Input(product, Another(probe)));
            Require.Unchanged(first, firstCopy, $"An earlier {product.Name}");
            Tensor3 again = product.Of(Input(product, probe));
            Require.Close(again, firstCopy, options.Tolerance(probe), $"the change in {product.Name}");
        }
    }

    public string[] Tensors(RandomSystem probe) => [Declaration("x", forward, probe), Declaration("y", backward, probe)];

    private static RandomSystem Another(RandomSystem probe) => probe with { Seed = probe.Seed ^ 1, ScaleOfB = 1 };

    private static int SeedOf(Product product, RandomSystem probe) => unchecked((2 * probe.Seed) + product.Stream);

    private Tensor3 Input(Product product, RandomSystem probe)
    {
        Tensor3 input = probe.ScaleOfB * Tensor3.Random(product.InputRows, probe.RightHandSides, a.Depth, SeedOf(product, probe));
        return a is Tensor3 dense ? input.Under(dense.Transform) : input;
    }

    private string Declaration(string name, Product product, RandomSystem probe)
    {
        string shape = $"{product.InputRows}, {probe.RightHandSides}, {a.Depth}";
        return $"Tensor3 {name} = system.ScaleOfB * Tensor3.Random({shape}, seed: {Code.Of(SeedOf(product, probe))});";
    }

    private sealed record Product(string Name, Func<Tensor3, Tensor3> Apply, int InputRows, int OutputRows, int Stream)
    {
        public Tensor3 Of(Tensor3 input) => Require.WellFormed(Apply(input), OutputRows, input.Columns, input.Depth);
    }
}
