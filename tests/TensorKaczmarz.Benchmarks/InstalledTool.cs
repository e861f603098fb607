using System.Text.Json;

namespace TensorKaczmarz.Benchmarks;

/// <summary><c>tkz</c> as a user has it. Unless one is given, it is packed and installed when first run.</summary>
internal sealed class InstalledTool(string? given) : IDisposable
{
    private ScratchFolder? folder;

    public string Command => field ??= given ?? Install();

    public string Run(params string[] arguments) => Measure.Run(Command, arguments);

    /// <summary>The time of the solve alone, in a new process.</summary>
    public double SolveSeconds(params string[] arguments)
    {
        // Notes follow the report.
        string report = Run(["solve", .. arguments, "--json"]).Split('\n')[0];
        using JsonDocument json = JsonDocument.Parse(report);
        return json.RootElement.GetProperty("seconds").GetDouble();
    }

    public void Dispose() => folder?.Dispose();

    private static string FindProject()
    {
        for (var parent = new DirectoryInfo(AppContext.BaseDirectory); parent is not null; parent = parent.Parent)
        {
            string project = Path.Join(parent.FullName, "src", "TensorKaczmarz.Cli");
            if (Directory.Exists(project))
            {
                return project;
            }
        }

        throw new InvalidOperationException("The tool's sources were not found. Name an installed tkz with --tool.");
    }

    private string Install()
    {
        folder = new ScratchFolder();
        Measure.Run("dotnet", "pack", FindProject(), "-c", "Release", "-o", folder["feed"], "--disable-build-servers");
        Measure.Run("dotnet", "tool", "install", "TensorKaczmarz.Cli", "--source", folder["feed"], "--tool-path", folder["tool"]);
        return Path.Join(folder["tool"], "tkz");
    }
}
