using System.Text.Json;

namespace TensorKaczmarz.Tests.Cli;

public sealed class SolveCommandTests : FileTests
{
    private const string Solve = "solve A.npy B.npy -o X.npy";

    private static readonly Tensor3 A = Tensor3.Random(60, 19, 6, 1),
        B = Tensor3.Random(60, 3, 6, 2),
        X = Oracle.LeastSquares(A, B);

    public SolveCommandTests()
    {
        Npy.Write(At("A.npy"), A);
        Npy.Write(At("B.npy"), B);
    }

    [Theory]
    [InlineData("", "direct")]
    [InlineData("--eta 0.7 --plot run.png", "tgdbek")]
    [InlineData("--eta auto", "tgdbek")]
    [InlineData("--method trek --seed 3", "trek")]
    [InlineData("--method trebk", "trebk")]
    [InlineData("--method tregbk", "tregbk")]
    [InlineData("--method treabk", "treabk")]
    [InlineData("--method averaged", "averaged")]
    [InlineData("--method cgls", "cgls")]
    [InlineData("--method accelerated --eta 0.7", "accelerated")]
    [InlineData("--method online", "online")]
    [InlineData("--robust --method cgls", "robust")]
    [InlineData("--bounds -inf:9", "bounded")]
    public void Each_method_solves_and_reports(string flags, string method)
    {
        JsonElement report = JsonDocument.Parse(Processes.Tkz(Folder, $"{Solve} --json {flags}").Succeeded().Output).RootElement;
        Assert.Equal((method, true), (report.GetProperty("method").GetString(), report.GetProperty("converged").GetBoolean()));
        Assert.True(report.GetProperty("seconds").GetDouble() > 0);
        Expect.Close(X, Npy.Read(At("X.npy")), 1e-5);
    }

    [Theory]
    [InlineData("DOTNET_EnableAVX512")]
    [InlineData("DOTNET_EnableAVX2")]
    [InlineData("DOTNET_EnableHWIntrinsic")]
    public void Narrower_vectors_and_the_portable_path_give_the_same_answers(string disabled)
    {
        Tensor3 Result(string command)
        {
            Processes.Tkz(Folder, command, (disabled, "0"));
            return Npy.Read(At("X.npy"));
        }

        Expect.Close(
            new Tgdbek { Eta = 0.8 }
                .Iterate(A, B)
                .ElementAt(5)
                .X,
            Result($"{Solve} --eta 0.8 --max-iterations 6")
        );
        Tensor3 singular = Oracle.WithCondition(60, 19, 6, 1e7, 1);
        Npy.Write(At("A.npy"), singular);
        Expect.Close(singular.Solve(B, new SolveOptions { Ridge = Ridge.Auto }).Solution, Result($"{Solve} --ridge auto"), 1e-4);

        var sparse = new SparseTensor3(
            900,
            300,
            6,
            Enumerable.Range(0, 5400).Select(at => (at / 6, at * at % 307 % 300, at % 5, Math.Sin(at)))
        );
        MatrixMarket.Write(At("A.mtx"), sparse);
        Npy.Write(At("S.npy"), Tensor3.Random(900, 1, 6, 1));
        Expect.Close(
            new Cgls().Iterate(sparse, Npy.Read(At("S.npy"))).ElementAt(4).X,
            Result("solve A.mtx S.npy --depth 6 -o X.npy --method cgls --max-iterations 5")
        );
        Expect.Close(
            Oracle.Tube(Deblurring.Restore(A.Values, new GridShape([60, 19, 6]), Psf.Gaussian(1)).Values),
            Oracle.Tube(Deblurred(Result)),
            1e-3
        );
    }

    [Fact]
    public void A_robust_solve_names_the_wrong_slices_or_exits_in_doubt()
    {
        Finished Run(Spoilt system)
        {
            Npy.Write(At("A.npy"), system.A);
            Npy.Write(At("B.npy"), system.B);
            return Processes.Tkz(Folder, $"{Solve} --robust --json --plot run.png");
        }

        var quarter = Spoilt.Of(200, 6, 5, 2, 0.25);
        JsonElement report = JsonDocument.Parse(Run(quarter).Succeeded().Output).RootElement;
        Assert.Equal(quarter.Wrong, report.GetProperty("leftOut").EnumerateArray().Select(index => index.GetInt32()));
        Expect.Close(quarter.Ideal, Npy.Read(At("X.npy")));

        Finished doubtful = Run(Spoilt.Of(200, 6, 5, 2, 0.6));
        Assert.Equal(3, doubtful.ExitCode);
        Assert.Contains("Too many slices are wrong", doubtful.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void A_sparse_solve_finds_few_tubes_and_takes_no_other_method()
    {
        Tensor3 x = Solvers.StructuredSolverTests.FewTubes(60, 1, 6, 3, seed: 1);
        Npy.Write(At("A.npy"), A.Transpose());
        Npy.Write(At("B.npy"), A.Transpose() * x);

        Processes.Tkz(Folder, $"{Solve} --sparse").Succeeded();

        Expect.Close(x, Npy.Read(At("X.npy")));
        Assert.All(["--robust", "--method cgls"], flags =>
            Assert.Contains(
                "cannot be combined", Processes.Tkz(Folder, $"{Solve} --sparse {flags}").Errors, StringComparison.Ordinal
            )
        );
    }

    [Fact]
    public void A_spent_budget_exits_with_3_and_still_writes()
    {
        Finished run = Processes.Tkz(Folder, $"{Solve} --eta 1 --max-iterations 2 --json");
        Assert.Equal(
            (3, "IterationLimit"),
            (run.ExitCode, JsonDocument.Parse(run.Output).RootElement.GetProperty("stopReason").GetString())
        );
        Assert.StartsWith("warning:", run.Errors, StringComparison.Ordinal);
        Assert.Equal(19, Npy.Read(At("X.npy")).Rows);
    }

    [Fact]
    public void X_has_as_many_axes_as_B()
    {
        TensorN a = TensorN.FromArray(A.AsSpan(), 60, 19, 2, 3),
            b = TensorN.FromArray(B.AsSpan(), 60, 3, 2, 3);
        Npy.Write(At("A.npy"), a);
        Npy.Write(At("B.npy"), b);
        Processes.Tkz(Folder, Solve).Succeeded();
        Assert.Equal([19, 3, 2, 3], Npy.ReadTensorN(At("X.npy")).Shape);
        Expect.Close((a.PseudoInverse() * b).AsTensor3(), Npy.ReadTensorN(At("X.npy")).AsTensor3());
    }

    [Theory]
    [InlineData("slove A.npy B.npy", "Did you mean 'solve'?")]
    [InlineData(Solve + " --metod cgls", "Did you mean '--method'?")]
    [InlineData(Solve + " --method tgdbk", "Did you mean 'tgdbek'?")]
    [InlineData(Solve + " --eta 0,5", "takes a number")]
    [InlineData(Solve + " --eta 2", "at most 1")]
    [InlineData(Solve + " --method cgls --eta 0.5", "no such threshold")]
    [InlineData(Solve + " --depth 4", "depth 6")]
    [InlineData(Solve + " --reference B.npy", "60×3×6")]
    [InlineData("solve A.npy B.npy", "--output")]
    [InlineData("solve A.npy C.npy -o X.npy", "C.npy: there is no such file")]
    [InlineData("solve A.npy B.npy -o nowhere/X.npy", "folder does not exist")]
    [InlineData("deblur A.npy -o X.npy --psf gausian:2", "Did you mean 'gaussian'?")]
    [InlineData("deblur A.npy -o X.npy --psf disk:40", "larger than the data")]
    [InlineData("deblur X.npy -o X.npy --psf none", "not a PNG, JPEG, TIFF, NIfTI, npy, npz or MATLAB")]
    [InlineData("fit X.npy --inputs a --targets b -o X.npy", "named twice")]
    [InlineData("apply A.npy B.npy -o X.npy", "not a model file")]
    public void A_mistake_gets_a_plain_message_and_leaves_the_output_whole(string command, string message)
    {
        Write("X.npy", "precious");
        Finished run = Processes.Tkz(Folder, command, ("LC_ALL", "de_DE.UTF-8"));
        Assert.Equal((1, ""), (run.ExitCode, run.Output));
        Assert.Contains(message, run.Errors, StringComparison.Ordinal);
        Assert.DoesNotMatch("Exception|   at |\e", run.Errors);
        Assert.Equal(("precious", 3), (File.ReadAllText(At("X.npy")), Directory.GetFiles(Folder).Length));
    }

    [Fact]
    public void Help_has_an_example_for_each_command()
    {
        Assert.All(["solve", "fit", "apply", "deblur", "fill"], command =>
            Assert.Contains(
                $"Examples:\n  tkz {command} ",
                Processes.Tkz(Folder, $"{command} --help").Succeeded().Output.ReplaceLineEndings("\n"),
                StringComparison.Ordinal
            )
        );
        Assert.Matches(@"^\d+\.\d+\.\d+", Processes.Tkz(Folder, "--version").Succeeded().Output);
    }

    [Fact]
    public void Being_told_to_stop_leaves_the_output_whole()
    {
        Write("X.npy", "precious");
        var endless = Processes.Dotnet(
            Folder,
            [Processes.Built("tkz.dll"), .. $"{Solve} --method trek --tolerance 0 --max-iterations 2000000000".Split(' ')]
        );
        SpinWait.SpinUntil(() => Directory.GetFiles(Folder).Length > 3 || endless.HasExited);

        // SIGTERM takes the path of Ctrl-C, and unlike SIGINT it is not ignored by the children of a background job.
        System.Diagnostics.Process.Start("sh", ["-c", $"kill {endless.Id}"]).Dispose();
        Assert.NotEqual(0, endless.Finish().ExitCode);
        Assert.Equal(("precious", 3), (File.ReadAllText(At("X.npy")), Directory.GetFiles(Folder).Length));
    }

    private double[] Deblurred(Func<string, Tensor3> run)
    {
        Npy.Write(At("A.npy"), A);
        return run("deblur A.npy -o X.npy --psf gaussian:1").Values;
    }
}
