using TensorKaczmarz.Algebra;
using TensorKaczmarz.Operators;

namespace TensorKaczmarz.Solvers;

/// <summary>One run of an iterative method, as the loop sees it.</summary>
internal interface IProcess
{
    /// <summary>The C of Z = B − A∗C.</summary>
    Spectrum C { get; }

    /// <summary>The blocks of the last step.</summary>
    ReadOnlySpan<int> ColumnBlock => [];

    ReadOnlySpan<int> RowBlock => [];

    /// <summary>The greedy threshold of the last step, if the method has one.</summary>
    double? Eta => null;

    IReadOnlyList<string> Notes => [];

    /// <summary>
    /// How far ‖Aᵀ∗(B − A∗X)‖ has fallen, if the method knows that for free. It spares tests that cannot pass yet.
    /// </summary>
    double GradientReduction => 0;

    /// <summary>X itself, if the method holds it more exactly than its working form does.</summary>
    Tensor3? Solution => null;

    /// <summary>A gauge of its own, if the method's goal is not plain least squares.</summary>
    IErrorGauge? Gauge => null;

    /// <summary>Whether X stays a whole iterate when a step is cancelled halfway. If not, the loop keeps a copy of it.</summary>
    bool MovesXAtOnce => false;

    /// <summary>
    /// Takes one step, and returns whether it was the best that the method can do, so that more like it are futile.
    /// </summary>
    /// <param name="stalls">How often the run has been found to stall so far.</param>
    bool Step(int stalls);
}
