namespace TensorKaczmarz.Jobs;

/// <summary>An input, and the output that it is to have.</summary>
/// <param name="Input">A path, which may name a variable, as <c>FILE.mat:NAME</c> does.</param>
/// <param name="Output">Likewise.</param>
public sealed record BatchItem(string Input, string Output);
