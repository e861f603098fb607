using System.Reflection;
using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using TensorKaczmarz.Jobs;

namespace TensorKaczmarz.Tests.Architecture;

/// <summary>Holds the folders to the order that docs/contributing.md draws.</summary>
public sealed class FolderOrderTests
{
    // Each folder, and those directly beneath it. It may use those and whatever they may. Files at a project's root tie its
    // folders together, as by choosing among subclasses, and stand outside the order.
    private static readonly Dictionary<string, Dictionary<string, string[]>> Orders = new()
    {
        ["TensorKaczmarz"] = new()
        {
            ["Checks"] = [],
            ["Kernels/Runtime"] = ["Checks"],
            ["Kernels/Dense"] = ["Kernels/Runtime"],
            ["Kernels/Svd"] = ["Kernels/Dense"],
            ["Kernels/Fourier"] = ["Kernels/Dense"],
            ["Kernels/Sparse"] = ["Kernels/Dense"],
            ["Algebra"] = ["Kernels/Svd", "Kernels/Fourier", "Kernels/Sparse"],
            ["Operators"] = ["Algebra"],
            ["Solvers"] = ["Operators"],
            ["Theory"] = ["Solvers"],
            ["Regression"] = ["Solvers"],
            ["Regression/Lagged/Sums"] = ["Algebra"],
            ["Regression/Lagged/Running"] = ["Regression/Lagged/Sums"],
            ["Regression/Lagged/Adapting"] = ["Regression/Lagged/Running"],
            ["Regression/Lagged/Fitting"] = ["Regression/Lagged/Running", "Solvers"],
            ["Regression/Lagged/Gathering"] = ["Regression/Lagged/Fitting"],
            ["Data"] = ["Algebra"],
            ["Restoration/Grids"] = ["Data"],
            ["Restoration/Noise"] = ["Restoration/Grids"],
            ["Restoration/DataTerms"] = ["Restoration/Noise"],
            ["Restoration/Priors"] = ["Restoration/Patches"],
            ["Restoration/Blind"] = ["Restoration/Grids", "Solvers"],
            ["Restoration/Patches"] = ["Restoration/Noise"],
            ["Restoration/LowRank"] = ["Restoration/Grids"],
            ["Restoration/Completion/Layout"] = ["Restoration/Grids"],
            ["Restoration/Completion/Steps"] = ["Restoration/Completion/Layout", "Restoration/LowRank"],
            ["Restoration/Completion"] = ["Restoration/Completion/Steps"],
            ["Restoration/Completion/Outliers"] = ["Restoration/Completion", "Restoration/Noise"],
            ["Restoration/Recordings/Rows"] = ["Algebra"],
            ["Restoration/Recordings/Hum"] = ["Restoration/Recordings/Rows"],
            ["Restoration/Recordings/Statistics"] = ["Restoration/Recordings/Rows"],
            ["Restoration/Recordings/Filtering"] = ["Restoration/Recordings/Statistics", "Restoration/Noise"],
            ["Restoration/Recordings/Gaps"] = ["Restoration/Recordings/Statistics"],
            ["Restoration"] =
            [
                "Regression/Lagged/Fitting",
                "Restoration/DataTerms",
                "Restoration/Priors",
                "Restoration/Blind",
                "Restoration/Completion/Outliers",
                "Restoration/Recordings/Filtering",
                "Restoration/Recordings/Gaps",
                "Restoration/Recordings/Hum",
            ],
        },
        ["TensorKaczmarz.ML"] = new()
        {
            ["Columns"] = [],
            ["Evaluation"] = ["Columns"],
            ["Persistence"] = [],
            ["Pipeline"] = ["Columns", "Persistence"],
            ["Regression"] = ["Pipeline"],
            ["Restoration"] = ["Pipeline"],
            ["Lagged"] = ["Regression"],
            ["Denoising"] = ["Lagged"],
            ["Filling"] = ["Pipeline"],
        },
        ["TensorKaczmarz.IO"] = new()
        {
            ["Files"] = [],
            ["Arrays"] = ["Files"],
            ["Numpy"] = ["Files"],
            ["Variables"] = ["Numpy"],
            ["Npz"] = ["Variables"],
            ["Matlab/Hdf5"] = ["Variables"],
            ["Matlab"] = ["Matlab/Hdf5"],
            ["Nifti"] = ["Arrays"],
            ["Vips"] = ["Files"],
            ["Tiff"] = ["Vips"],
            ["Pictures"] = ["Arrays", "Tiff"],
            ["MatrixMarket"] = ["Files"],
            ["Tables"] = ["Files"],
            ["Csv"] = ["Tables"],
            ["Parquet"] = ["Tables"],
            ["Channels"] = ["Tables"],
            ["Recordings"] = ["Tables"],
            ["Recordings/Edf"] = ["Recordings"],
            ["Recordings/Wfdb"] = ["Recordings"],
        },
        ["TensorKaczmarz.Verification"] = new()
        {
            ["Systems"] = [],
            ["Checking"] = ["Systems"],
            ["Laws"] = ["Checking"],
        },
        ["TensorKaczmarz.Jobs"] = new()
        {
            ["Common"] = [],
            ["Restoring"] = ["Common"],
            ["Fitting"] = [],
            ["Work"] = ["Fitting", "Restoring"],
        },
        ["TensorKaczmarz.Cluster"] = new()
        {
            ["Protocol"] = [],
            ["Worker"] = ["Protocol"],
            ["Client"] = ["Protocol"],
        },
        ["TensorKaczmarz.Cli"] = new()
        {
            ["Terminal"] = [],
            ["Flags"] = ["Terminal"],
            ["Files"] = ["Terminal"],
            ["Plots"] = [],
            ["Observers"] = ["Plots"],
            ["Commands"] = ["Flags", "Files", "Observers"],
        },
    };

    public static TheoryData<string> Projects => [.. Orders.Keys];

    [Theory]
    [MemberData(nameof(Projects))]
    public void A_folder_uses_only_those_beneath_it(string project)
    {
        string[] faults = Faults(Sources.Of(project), Orders[project]);
        Assert.True(faults is [], string.Join('\n', faults));
    }

    [Fact]
    public void A_use_against_the_order_is_found()
    {
        SyntaxTree[] files =
        [
            CSharpSyntaxTree.ParseText("class Low { High Up() => null; }", path: "Kernels/Dense/Low.cs"),
            CSharpSyntaxTree.ParseText("class High { Low Down() => null; }", path: "Algebra/High.cs"),
        ];
        Assert.Equal(["Kernels/Dense/Low.cs uses Algebra/High.cs"], Faults(files, Orders["TensorKaczmarz"]));
    }

    [Fact]
    public void The_restoring_loop_knows_no_particular_prior_or_data_term()
    {
        IEnumerable<string> used = Uses(Sources.Of("TensorKaczmarz"))
            .Where(use => use.From == "Restoration/Admm.cs")
            .Select(use => use.To);
        Assert.Equal(
            ["Restoration/DataTerms/IDataTerm.cs", "Restoration/Priors/IPrior.cs"],
            used.Where(path => path.Contains("/Priors/") || path.Contains("/DataTerms/")).Order()
        );
    }

    [Fact]
    public void The_tool_sees_no_internals() =>
        Assert.All([typeof(Tensor3), typeof(Npy), typeof(TensorCatalog), typeof(RestoreJob)], type =>
            Assert.DoesNotContain(
                type.Assembly.GetCustomAttributes<InternalsVisibleToAttribute>(),
                friend => friend.AssemblyName == "tkz"
            )
        );

    private static string[] Faults(SyntaxTree[] files, Dictionary<string, string[]> order)
    {
        string FolderOf(string path) =>
            order.Keys.Where(folder => path.StartsWith(folder + "/", StringComparison.Ordinal)).MaxBy(folder => folder.Length)
            ?? throw new InvalidOperationException($"The folder of {path} has no place in the order.");

        bool MayUse(string from, string to) => from == to || order[from].Any(beneath => MayUse(beneath, to));

        return
        [
            .. from use in Uses(files)
            where use.From.Contains('/') && use.To.Contains('/') && !MayUse(FolderOf(use.From), FolderOf(use.To))
            select $"{use.From} uses {use.To}",
        ];
    }

    // The compiler resolves each name, so extension methods and names within one namespace count too.
    private static IEnumerable<(string From, string To)> Uses(SyntaxTree[] files)
    {
        var compilation = CSharpCompilation.Create(
            "TensorKaczmarz.Tests",
            [.. files, CSharpSyntaxTree.ParseText(Processes.ImplicitUsings)],
            Processes.References.Value,
            new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true)
        );
        return (
            from file in files
            let model = compilation.GetSemanticModel(file)
            from name in file.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>()
            let symbol = model.GetSymbolInfo(name).Symbol
            where symbol is not (null or INamespaceSymbol)
            from declaration in symbol.OriginalDefinition.DeclaringSyntaxReferences
            select (file.FilePath, declaration.SyntaxTree.FilePath)
        ).Distinct();
    }
}
