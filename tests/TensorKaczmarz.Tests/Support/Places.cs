namespace TensorKaczmarz.Tests;

internal static class Places
{
    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    /// <summary>Published data, which is not part of the repository. It is looked for in a folder beside the checkout.</summary>
    public static string Data(string path = "") => Path.GetFullPath(Path.Join(Root, "..", "shared", "data", path));

    public static string Fixture(string path) => Path.Join(Root, "tests", "TensorKaczmarz.Tests", "Fixtures", path);

    public static string? SkipWithoutData => Directory.Exists(Data()) ? null : "The published data is not beside this checkout.";

    private static string FindRoot(string folder) =>
        File.Exists(Path.Join(folder, "TensorKaczmarz.ML.sln")) ? folder : FindRoot(Path.GetDirectoryName(folder)!);
}

public sealed class DataFactAttribute : FactAttribute
{
    public DataFactAttribute() => Skip = Places.SkipWithoutData;
}

public sealed class DataTheoryAttribute : TheoryAttribute
{
    public DataTheoryAttribute() => Skip = Places.SkipWithoutData;
}

/// <summary>Tests with a folder of their own, whose name has a space and an accent.</summary>
public abstract class FileTests : IDisposable
{
    protected string Folder { get; } = Directory.CreateTempSubdirectory("tkz é ").FullName;

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected string At(string name) => Path.Join(Folder, name);

    protected string Write(string name, string text) => Write(name, System.Text.Encoding.UTF8.GetBytes(text));

    protected string Write(string name, byte[] bytes)
    {
        File.WriteAllBytes(At(name), bytes);
        return At(name);
    }
}
