using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace TensorKaczmarz.Tests.Architecture;

internal static class Sources
{
    /// <summary>The files of a project in <c>src</c>, with paths from its folder.</summary>
    public static SyntaxTree[] Of(string project)
    {
        string folder = Path.Join(Places.Root, "src", project);
        return
        [
            .. from path in Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories)
            let name = Path.GetRelativePath(folder, path).Replace('\\', '/')
            where !name.StartsWith("obj/", StringComparison.Ordinal)
            select CSharpSyntaxTree.ParseText(File.ReadAllText(path), path: name),
        ];
    }
}
