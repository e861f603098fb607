namespace TensorKaczmarz.Solvers;

/// <summary>A process whose goal is not A†∗B. No gauge can measure its error, so it says itself when it has ended.</summary>
internal interface ISearch : IProcess
{
    /// <summary>Null while it goes on.</summary>
    StopReason? Verdict { get; }

    /// <summary>Adds what it has found to the loop's report.</summary>
    SolveResult Complete(SolveResult result) => result;
}
