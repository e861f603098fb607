namespace TensorKaczmarz.Restoration;

/// <summary>Why a value is not simply the blurred scene and some noise.</summary>
internal enum FlawKind : byte
{
    /// <summary>NaN or infinity. It says nothing, and comes back as it was.</summary>
    Gap,

    /// <summary>The caller marked it as bad. It says nothing, and is filled in.</summary>
    Masked,

    /// <summary>It is sharper than the blur allows. It says nothing, and is filled in.</summary>
    Outlier,

    /// <summary>It lies beside an outlier, and is treated as one, but not counted.</summary>
    Fringe,

    /// <summary>It was clipped from above, so the truth is at least this.</summary>
    AtLeast,

    /// <summary>It was clipped from below, so the truth is at most this.</summary>
    AtMost,

    /// <summary>It lies beside a clipped lamp, so the restored lamp may add to it.</summary>
    Glare,
}

/// <summary>One value that cannot be taken as it is.</summary>
/// <param name="Point">Its place among the <see cref="DataLines"/>.</param>
/// <param name="Channel">Its channel.</param>
/// <param name="Kind">What is wrong.</param>
/// <param name="Original">What the caller gave.</param>
/// <param name="StandIn">A first guess, which for a clipped value is the value.</param>
internal readonly record struct Flaw(int Point, int Channel, FlawKind Kind, double Original, double StandIn)
{
    public bool IsLimit => Kind is FlawKind.AtLeast or FlawKind.AtMost or FlawKind.Glare;
}
