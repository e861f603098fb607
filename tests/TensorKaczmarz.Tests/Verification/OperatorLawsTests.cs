namespace TensorKaczmarz.Tests.Verification;

public sealed class OperatorLawsTests : FileTests
{
    private static readonly Tensor3 A = Tensor3.Random(3, 2, 4, 1);

    [Fact]
    public void Right_operators_pass() =>
        Assert.All<ITensorOperator>(
            [A, 0 * A, A.Under(TubeTransform.Cosine), SparseTensor3.FromDense(A), new Hidden(1e90 * A)],
            a => Verdict.Passed(OperatorLaws.Check(a))
        );

    [Fact]
    public void A_transpose_that_is_slightly_off_is_found() =>
        Verdict.Broke("adjoint", OperatorLaws.Check(new Hidden(A, TransposeFactor: 1.001)));

    [Fact]
    public void A_threshold_is_not_linear() =>
        Verdict.Broke("linearity", OperatorLaws.Check(new Forward(x => x.FrobeniusNorm() < 1e-20 ? 0 * (A * x) : A * x)));

    [Fact]
    public void Mixing_the_lateral_slices_is_found_on_two_of_them()
    {
        LawReport report = OperatorLaws.Check(new Forward(x => A * x.SelectColumns(Enumerable.Range(0, x.Columns).Reverse())));
        Verdict.Broke("lateral slices alike", report);
        Assert.Equal(2, report.Counterexamples[0].System.RightHandSides);
        Processes
            .RunProgram(Folder, $"using TensorKaczmarz; using TensorKaczmarz.Verification;\n{report.Counterexamples[0]}")
            .Succeeded();
    }

    [Fact]
    public void A_spoiled_argument_is_found()
    {
        static Tensor3 Spoiling(Tensor3 x)
        {
            Tensor3 product = A * x;
            x.AsSpan().Clear();
            return product;
        }

        Verdict.Broke("inputs unchanged", OperatorLaws.Check(new Forward(Spoiling)));
    }

    [Fact]
    public void A_shared_buffer_is_found()
    {
        Dictionary<int, Tensor3> buffers = [];
        Tensor3 Reusing(Tensor3 x)
        {
            buffers.TryAdd(x.Columns, A * x);
            (A * x).AsSpan().CopyTo(buffers[x.Columns].AsSpan());
            return buffers[x.Columns];
        }

        Verdict.Broke("no memory", OperatorLaws.Check(new Forward(Reusing)));
    }

    /// <summary>A with another forward product.</summary>
    private sealed record Forward(Func<Tensor3, Tensor3> Product) : ITensorOperator
    {
        public int Rows => A.Rows;

        public int Columns => A.Columns;

        public int Depth => A.Depth;

        public Tensor3 Multiply(Tensor3 x) => Product(x);

        public Tensor3 MultiplyTransposed(Tensor3 y) => A.MultiplyTransposed(y);
    }
}
