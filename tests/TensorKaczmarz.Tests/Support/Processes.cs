using System.Diagnostics;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace TensorKaczmarz.Tests;

internal sealed record Finished(int ExitCode, string Output, string Errors)
{
    public Finished Succeeded()
    {
        Assert.True(ExitCode == 0, $"Exit code {ExitCode}.\n{Output}\n{Errors}");
        return this;
    }
}

internal static class Processes
{
    public const string ImplicitUsings =
        "global using System; global using System.Collections.Generic; global using System.IO; global using System.Linq;";

    public static readonly Lazy<MetadataReference[]> References = new(() =>
        [
            .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!)
                .Split(Path.PathSeparator)
                .Select(path => MetadataReference.CreateFromFile(path)),
        ]
    );

    /// <summary>A file that was built beside the tests.</summary>
    public static string Built(string name) => Path.Join(AppContext.BaseDirectory, name);

    public static Process Dotnet(string folder, IEnumerable<string> arguments, params (string Name, string Value)[] environment)
    {
        var start = new ProcessStartInfo("dotnet", arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        Array.ForEach(environment, variable => start.Environment[variable.Name] = variable.Value);
        return Process.Start(start)!;
    }

    public static Finished Tkz(string folder, string commandLine, params (string Name, string Value)[] environment) =>
        Dotnet(folder, [Built("tkz.dll"), .. commandLine.Split(' ', StringSplitOptions.RemoveEmptyEntries)], environment)
            .Finish();

    /// <summary>Compiles a program as a new console project would, and runs it in a process of its own.</summary>
    public static Finished RunProgram(string folder, string source, string? assemblyName = null)
    {
        string name = $"Sample{Guid.NewGuid():N}",
            path = Built(name + ".dll");
        try
        {
            var options = new CSharpCompilationOptions(
                OutputKind.ConsoleApplication,
                nullableContextOptions: NullableContextOptions.Enable
            );
            var emitted = CSharpCompilation
                .Create(
                    assemblyName ?? name,
                    [CSharpSyntaxTree.ParseText(ImplicitUsings), CSharpSyntaxTree.ParseText(source)],
                    References.Value,
                    options
                )
                .Emit(path);
            Assert.True(emitted.Success, string.Join('\n', emitted.Diagnostics));
            return Dotnet(
                    folder,
                    [
                        "exec",
                        "--runtimeconfig",
                        Built("tkz.runtimeconfig.json"),
                        "--depsfile",
                        Built("TensorKaczmarz.Tests.deps.json"),
                        path,
                    ]
                )
                .Finish();
        }
        finally
        {
            File.Delete(path);
        }
    }

    public static Finished Finish(this Process process)
    {
        using (process)
        {
            return process.Outcome();
        }
    }

    /// <summary>Waits for a process that its owner will dispose of.</summary>
    public static Finished Outcome(this Process process)
    {
        Task<string> output = process.StandardOutput.ReadToEndAsync();
        Task<string> errors = process.StandardError.ReadToEndAsync();
        process.WaitForExit();
        return new Finished(process.ExitCode, output.Result, errors.Result);
    }
}
