using System.Globalization;
using System.Text.RegularExpressions;

namespace TensorKaczmarz.Tests.Docs;

public sealed class RecipeTests : FileTests
{
    [Fact]
    public void The_recipe_for_a_prior_compiles_and_restores()
    {
        string page = File.ReadAllText(Path.Join(Places.Root, "docs", "contributing.md"));
        const string Block = "^## Adding a prior.*?^```cs\r?\n(.*?)^```";
        string recipe = Regex.Match(page, Block, RegexOptions.Singleline | RegexOptions.Multiline).Groups[1].Value;

        // A prior is a file of the library, so the recipe is compiled under a name that may see its internals.
        string output = Processes.RunProgram(Folder, recipe, assemblyName: "TensorKaczmarz.Recipe").Succeeded().Output;
        MatchCollection numbers = Regex.Matches(output.Replace(',', '.'), @"\d\.\d+");
        double[] errors = [.. numbers.Select(match => double.Parse(match.Value, CultureInfo.InvariantCulture))];
        Assert.Equal(2, errors.Length);
        Expect.AtMost(errors[1], 0.5 * errors[0]);
    }
}
