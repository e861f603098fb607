using System.Text.RegularExpressions;

namespace TensorKaczmarz.Tests.Docs;

/// <summary>
/// Runs the samples in the README and the docs. Each C# block is a program, a page's F# blocks are one script,
/// and each shell line that starts with tkz is a command. They run on small stand-ins for the files of examples/Samples,
/// except that the README's programs get no file.
/// </summary>
public sealed class SampleTests : FileTests
{
    private static readonly string[] Pages =
    [
        "README.md",
        .. Directory.GetFiles(Path.Join(Places.Root, "docs"), "*.md").Select(path => $"docs/{Path.GetFileName(path)}").Order(),
    ];

    public SampleTests()
    {
        Tensor3 a = Tensor3.Random(60, 8, 4, 1);
        Npy.Write(At("A.npy"), a);
        Npy.Write(At("B.npy"), a * Tensor3.Random(8, 2, 4, 2));
        VariableFile.Write(At("system.mat:A"), a);
        VariableFile.Write(At("system.mat:B"), Npy.Read(At("B.npy")));
        MatrixMarket.Write(At("A.mtx"), SparseTensor3.FromDense(a));
        Write("train.csv", Recordings.Fir(2000, 1, offset: 1).AsCsv());
        Write("test.csv", Recordings.Fir(300, 2, offset: 1).AsCsv());
        Write("scan.nii", IO.NiftiTests.Blank(12, 10, 8, secondVersion: false, bigEndian: false));
        Tensor3 photo = Scenes
            .Observe(new GridShape([48, 64], 3, interleaved: true), Psf.Gaussian(2), 0.01, Scenes.Blocks)
            .Observed;
        Picture.FromTensor(Tensor3.FromArray(photo.Values, 48, 64, 3)).Save(At("photo.png"));
        File.Copy(At("photo.png"), At("blurred.png"));
        File.Copy(At("photo.png"), At("shaken.png"));
        File.Copy(At("photo.png"), At("scratched.png"));
        Write("sensors.csv", "outside,wall,humidity,heating\n" + File.ReadAllText(At("test.csv")).Split('\n', 2)[1]);
    }

    public static IEnumerable<object[]> Programs =>
        Pages.SelectMany(page => Blocks(page, "csharp").Select((_, index) => new object[] { page, index }));

    public static TheoryData<string> Scripts => [.. Pages.Where(page => Blocks(page, "fsharp").Length > 0)];

    public static TheoryData<string> Sessions => [.. Pages.Where(page => Commands(page).Length > 0)];

    [Theory]
    [MemberData(nameof(Programs))]
    public void CSharp(string page, int index)
    {
        string folder = page == "README.md" ? Directory.CreateDirectory(At("empty")).FullName : Folder;
        string program = Blocks(page, "csharp")[index];
        string output = Processes.RunProgram(folder, program).Succeeded().Output;

        // A line that ends in the comment True must print that.
        int promised = Regex.Count(program, "// True$", RegexOptions.Multiline);
        Assert.InRange(Regex.Count(output, "^True\r?$", RegexOptions.Multiline), promised, int.MaxValue);
    }

    [Fact]
    public void The_example_writes_every_file_that_a_sample_may_read_and_replaces_none()
    {
        string[] standIns = Names(Folder);
        string folder = Directory.CreateDirectory(At("real")).FullName;
        Samples.SampleFiles.Write(folder);
        Assert.Equal(standIns, Names(folder));
        Expect.Refused<IOException>(() => Samples.SampleFiles.Write(folder), "would be overwritten");

        static string[] Names(string folder) => [.. new DirectoryInfo(folder).GetFiles().Select(file => file.Name).Order()];
    }

    [Theory]
    [MemberData(nameof(Scripts))]
    public void FSharp(string page)
    {
        // The assemblies that were just built stand in for the packages.
        string[] patterns =
        [
            "TensorKaczmarz.dll",
            "TensorKaczmarz.??.dll",
            "TensorKaczmarz.FSharp.dll",
            "TensorKaczmarz.Verification.dll",
            "FsCheck.dll",
            "Microsoft.ML*.dll",
            "Microsoft.Data.Analysis.dll",
            "MathNet*.dll",
            "System.Numerics.Tensors.dll",
        ];
        Write(
            "page.fsx",
            Regex.Replace(string.Join('\n', Blocks(page, "fsharp")), "^#r \"nuget: .*", "", RegexOptions.Multiline)
        );
        Processes
            .Dotnet(
                Folder,
                [
                    "fsi",
                    "--warnaserror+",
                    .. patterns
                        .SelectMany(pattern => Directory.GetFiles(AppContext.BaseDirectory, pattern))
                        .Select(path => $"-r:{path}"),
                    "page.fsx",
                ]
            )
            .Finish()
            .Succeeded();
    }

    [Theory]
    [MemberData(nameof(Sessions))]
    public void Shell(string page) => Assert.All(Commands(page), command => Processes.Tkz(Folder, command).Succeeded());

    private static string[] Blocks(string page, string language) =>
        [
            .. Regex
                .Matches(
                    File.ReadAllText(Path.Join(Places.Root, page)),
                    $"^```{language}\r?\n(.*?)^```",
                    RegexOptions.Singleline | RegexOptions.Multiline
                )
                .Select(match => match.Groups[1].Value),
        ];

    private static string[] Commands(string page) =>
        [
            .. Blocks(page, "sh")
                .SelectMany(block => Regex.Matches(block, "^tkz ([^#\r\n]*)", RegexOptions.Multiline))
                .Select(match => match.Groups[1].Value),
        ];
}
