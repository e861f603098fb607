namespace TensorKaczmarz.IO;

/// <summary>One signal of a recording, as its header describes it.</summary>
/// <param name="Label">It may be empty, or another signal's too.</param>
/// <param name="Unit">Empty if there is none.</param>
/// <param name="Rate">Samples a second.</param>
internal sealed record Signal(string Label, string Unit, double Rate);
