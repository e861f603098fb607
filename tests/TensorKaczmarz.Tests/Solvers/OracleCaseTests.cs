using System.Text.Json;

namespace TensorKaczmarz.Tests.Solvers;

/// <summary>Five systems with the answers of a plain NumPy statement of Algorithm 1.</summary>
public sealed class OracleCaseTests
{
    public static TheoryData<string> Cases => ["tall", "wide", "matrix", "rank-deficient", "zero-slices"];

    [Theory]
    [MemberData(nameof(Cases))]
    public void Tgdbek_picks_the_same_blocks_and_reaches_the_same_iterates(string name)
    {
        JsonElement oracle = JsonDocument.Parse(File.ReadAllText(Places.Fixture($"cases/{name}/blocks.json"))).RootElement;
        Iteration[] steps =
        [
            .. new Tgdbek { Eta = oracle.GetProperty("eta").GetDouble() }
                .Iterate(Read(name, "A"), Read(name, "B"))
                .Take(6),
        ];
        IEnumerable<int[]> Blocks(string side) =>
            oracle.GetProperty("iterations").EnumerateArray().Select(step => step.GetProperty(side).Deserialize<int[]>()!);
        Assert.Equal(Blocks("columns"), steps.Select(step => step.ColumnBlock.ToArray()));
        Assert.Equal(Blocks("rows"), steps.Select(step => step.RowBlock.ToArray()));
        Expect.Close(Read(name, "X6"), steps[5].X, 1e-9);
        Expect.Close(Read(name, "Z6"), steps[5].Z, 1e-9);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_default_solve_gives_the_solution(string name) =>
        Expect.Close(Read(name, "solution"), Read(name, "A").Solve(Read(name, "B")).Solution, 1e-12);

    // bounded.npy is SciPy's lsq_linear on bcirc(A), for each lateral slice of B.
    [Theory]
    [InlineData("tall")]
    [InlineData("matrix")]
    public void A_bounded_solve_matches_SciPy_and_clipping_does_not(string name)
    {
        Tensor3 expected = Read(name, "bounded"),
            plain = Read(name, "solution");
        Expect.Close(
            expected,
            Read(name, "A").Solve(Read(name, "B"), new SolveOptions { Bounds = new Bounds(0, 0.8) }).Solution,
            1e-5
        );
        Assert.True(
            Oracle.Tube([.. plain.Values.Select(value => Math.Clamp(value, 0, 0.8))]).RelativeError(Oracle.Tube(expected.Values))
                > 0.05
        );
    }

    [DataTheory]
    [InlineData("nos5", 12, 0.5)]
    [InlineData("ash85", 5, 0.5)]
    [InlineData("Cities", 2, 0.5)]
    [InlineData("WorldCities", 5, 0.7)]
    [InlineData("gre_216a", 9, 0.7)]
    public void Tgdbek_solves_each_SuiteSparse_tensor_and_no_method_gives_NaN(string name, int depth, double eta)
    {
        SparseTensor3 a = MatrixMarket.Read(Places.Data($"suitesparse/{name}.mtx"), depth);
        Tensor3 clean = a * Tensor3.Random(a.Columns, depth, depth, 1),
            noise = Tensor3.Random(a.Rows, depth, depth, 2);
        Tensor3 b = clean + (0.01 * clean.FrobeniusNorm() / noise.FrobeniusNorm() * noise);
        Assert.True(
            new Tgdbek { Eta = eta }
                .Solve(a, b, new SolveOptions { Reference = a.Solve(b).Solution, MaxIterations = 6000 })
                .Converged
        );
        Assert.All(Methods.All(), method =>
            Assert.True(double.IsFinite(method.Solve(a, b, new SolveOptions { MaxIterations = 200 }).Solution.FrobeniusNorm()))
        );
    }

    private static Tensor3 Read(string name, string part) => Npy.Read(Places.Fixture($"cases/{name}/{part}.npy"));
}
