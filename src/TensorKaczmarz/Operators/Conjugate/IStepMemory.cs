namespace TensorKaczmarz.Operators;

/// <summary>The steps that one side of a run has kept.</summary>
internal interface IStepMemory
{
    /// <summary>
    /// Adds the side's last step, which was taken with this block, and moves to the best point that the kept steps can reach.
    /// </summary>
    void AddAndProject(ReadOnlySpan<int> lastBlock);
}
