using TensorKaczmarz.Algebra;

namespace TensorKaczmarz.Solvers;

/// <summary>One run of an iterative method, as the loop sees it.</summary>
internal interface IProcess
{
    /// <summary>The C of Z = B − A∗C.</summary>
    Spectrum C { get; }

    /// <summary>The blocks of the last step.</summary>
    ReadOnlySpan<int> ColumnBlock { get; }

    ReadOnlySpan<int> RowBlock { get; }

    /// <summary>The greedy threshold of the last step, if the method has one.</summary>
    double? Eta { get; }

    IReadOnlyList<string> Notes { get; }

    /// <summary>Takes one step, and returns whether its blocks were the whole system.</summary>
    /// <param name="stalls">How often the run has been found to stall so far.</param>
    bool Step(int stalls);
}
