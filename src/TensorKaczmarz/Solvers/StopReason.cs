namespace TensorKaczmarz;

/// <summary>Why a solve ended. Saved models store these numbers.</summary>
public enum StopReason
{
    /// <summary>A direct method gave the solution to working precision.</summary>
    SolvedDirectly = 0,

    /// <summary>The error fell below the tolerance.</summary>
    ToleranceReached = 1,

    /// <summary>The iteration budget was spent first.</summary>
    IterationLimit = 2,

    /// <summary>The error stopped falling while still above the tolerance.</summary>
    Stalled = 3,

    /// <summary>The caller cancelled.</summary>
    Cancelled = 4,

    /// <summary>The residual fell to the size of the noise, as the discrepancy principle asks.</summary>
    NoiseLevelReached = 5,

    /// <summary>The data cannot settle X: too many slices are wrong, or no simple X explains them. The notes say which.</summary>
    Ambiguous = 6,
}
