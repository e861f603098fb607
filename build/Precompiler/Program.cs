// Compiles assemblies ahead of time with crossgen2, their kernels included.
//   Precompiler CROSSGEN PLATFORM OUTPUT_FOLDER REFERENCES.txt INPUT.dll ...
//
// crossgen2 passes over a method marked AggressiveOptimization, so it is given a copy without the marks. They are then put back
// in its output. A kernel whose code the processor cannot use is thus still compiled at full strength on its first call.
using System.Diagnostics;
using Precompiler;

string crossgen = args[0];
string platform = args[1];
string outputFolder = Directory.CreateDirectory(args[2]).FullName;
string[] references = File.ReadAllLines(args[3]);
string system = platform[..platform.IndexOf('-', StringComparison.Ordinal)];
string processor = platform[(platform.LastIndexOf('-') + 1)..];

// On other processors, the kernels are all left to the JIT.
bool hasKernels = processor == "x64";

foreach (string input in args[4..])
{
    string name = Path.GetFileName(input);
    string unmarked = Path.Join(Directory.CreateDirectory(Path.Join(outputFolder, "unmarked")).FullName, name);
    string compiled = Path.Join(outputFolder, $"{name}.partial");
    byte[] image = File.ReadAllBytes(input);
    int[] kernels = hasKernels ? Kernels.WorthPrecompiling(image) : [];

    File.WriteAllBytes(unmarked, Kernels.WithMarks(image, kernels, marked: false));
    if (!Compile(unmarked, compiled))
    {
        return 1;
    }

    File.WriteAllBytes(compiled, Kernels.WithMarks(File.ReadAllBytes(compiled), kernels, marked: true));
    File.Move(compiled, Path.Join(outputFolder, name), overwrite: true);
}

return 0;

bool Compile(string input, string output)
{
    List<string> options = [input, $"--out:{output}", "--optimize", $"--targetarch:{processor}"];
    options.Add($"--targetos:{(system == "win" ? "windows" : system)}");
    options.AddRange(references.Select(reference => $"--reference:{reference}"));

    // Spans and vectors are inlined from the framework. The runtime checks that their code is still the same before it uses ours.
    options.Add("--opt-cross-module:*");
    options.Add($"--non-local-generics-module:{Path.GetFileNameWithoutExtension(input)}");
    if (hasKernels)
    {
        // AVX2 and FMA. Without them, the runtime ignores the precompiled code.
        options.Add("--instruction-set:x86-64-v3");
    }

    // The references are too many for a command line on Windows.
    string optionFile = $"{input}.rsp";
    File.WriteAllLines(optionFile, options.Select(option => $"\"{option}\""));
    using Process compiler = Process.Start(crossgen, [$"@{optionFile}"]);
    compiler.WaitForExit();
    return compiler.ExitCode == 0;
}
