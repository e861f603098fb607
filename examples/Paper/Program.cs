// Reruns the five examples of Mabiala and Tondji's paper, and writes their tables and figures.
using System.Diagnostics;
using System.Globalization;
using Paper;

const string Help = """
    Usage: Paper [dense] [sparse] [photo] [volume] [eta] [--matrices FOLDER] [--photo FILE] [--out FOLDER] [--quick]
      With no name, all five run. FOLDER holds nos5, ash85, Cities, WorldCities and gre_216a as .mtx files.
    """;
CultureInfo.DefaultThreadCurrentCulture = CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
Dictionary<string, Action<Settings, Report>> examples = new()
{
    ["dense"] = DenseExample.Run,
    ["sparse"] = SparseExample.Run,
    ["photo"] = BlurExamples.RunPhoto,
    ["volume"] = BlurExamples.RunVolume,
    ["eta"] = EtaExample.Run,
};
try
{
    (var settings, List<string> chosen, string folder) = (new Settings(), [], "paper-results");
    for (int i = 0; i < args.Length; i++)
    {
        string Value() => ++i < args.Length ? args[i] : throw new ArgumentException($"{args[i - 1]} needs a value.\n{Help}");
        switch (args[i])
        {
            case "--matrices":
                settings = settings with { Matrices = Value() };
                break;
            case "--photo":
                settings = settings with { Photo = Value() };
                break;
            case "--out":
                folder = Value();
                break;
            case "--quick":
                settings = settings with { Quick = true };
                break;
            case "--help" or "-h":
                Console.WriteLine(Help);
                return 0;
            default:
                chosen.Add(
                    examples.ContainsKey(args[i])
                        ? args[i]
                        : throw new ArgumentException($"'{args[i]}' is not understood.\n{Help}")
                );
                break;
        }
    }

    if (chosen.Contains("sparse") && settings.Matrices is null)
    {
        throw new ArgumentException($"The sparse example needs --matrices.\n{Help}");
    }

    var clock = Stopwatch.StartNew();
    Trial.WarmUp();
    foreach (string name in chosen.Count > 0 ? chosen : [.. examples.Keys])
    {
        examples[name](settings, new Report(folder, name));
    }

    Console.WriteLine($"Wrote the tables and figures to {folder} in {clock.Elapsed.TotalSeconds:0} s.");
    return 0;
}
catch (Exception error) when (error is ArgumentException or IOException or InvalidDataException)
{
    Console.Error.WriteLine($"error: {error.Message}");
    return 1;
}

/// <param name="Quick">Smaller systems and fewer trials, to check that everything runs.</param>
internal sealed record Settings(string? Matrices = null, string? Photo = null, bool Quick = false);
