namespace TensorKaczmarz.ML;

/// <summary>Checks the column names that an estimator is given.</summary>
internal static class ColumnNames
{
    /// <summary>A copy of the names, of which there must be at least one.</summary>
    public static string[] Checked(IEnumerable<string> names, string parameter)
    {
        ArgumentNullException.ThrowIfNull(names, parameter);
        string[] copy = [.. names];
        if (copy.Length == 0 || copy.Any(string.IsNullOrEmpty))
        {
            throw new ArgumentException("At least one column is needed, and each needs a name.", parameter);
        }

        return copy;
    }

    public static void RequireOneEach(string[] outputs, string[] sources, string role)
    {
        if (outputs.Length != sources.Length || outputs.Distinct().Count() != outputs.Length)
        {
            string names = string.Join(", ", outputs);
            throw new ArgumentException(
                $"Each of the {sources.Length} {role} columns needs an output name of its own, but the names are: {names}."
            );
        }
    }
}
