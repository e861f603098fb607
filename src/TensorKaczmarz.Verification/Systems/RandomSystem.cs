using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Verification;

/// <summary>
/// The recipe of a system A∗X ≈ B. A is built from its singular values and vectors, so its solution is known without solving.
/// The same recipe always gives the same system, and each tensor that it hands out is a fresh copy.
/// </summary>
public sealed record RandomSystem
{
    // Kept outside the record, so that neither equality nor a copy made by "with" sees the tensors.
    private static readonly ConditionalWeakTable<RandomSystem, Construction> Constructions = [];

    /// <summary>A system whose A has this shape.</summary>
    public RandomSystem(int rows, int columns, int depth)
    {
        Rows = rows;
        Columns = columns;
        Depth = depth;
    }

    /// <summary>N₁</summary>
    public int Rows
    {
        get;
        init => field = Setting.AtLeast(value, 1, nameof(Rows));
    }

    /// <summary>N₂</summary>
    public int Columns
    {
        get;
        init => field = Setting.AtLeast(value, 1, nameof(Columns));
    }

    /// <summary>N₃</summary>
    public int Depth
    {
        get;
        init => field = Setting.AtLeast(value, 1, nameof(Depth));
    }

    /// <summary>K, the number of lateral slices of B; 1 by default.</summary>
    public int RightHandSides
    {
        get;
        init => field = Setting.AtLeast(value, 1, nameof(RightHandSides));
    } = 1;

    /// <summary>The tubal rank of A, or as much of it as the shape allows. Null is full rank, and 0 makes A zero.</summary>
    public int? Rank
    {
        get;
        init => field = value is int rank ? Setting.AtLeast(rank, 0, nameof(Rank)) : null;
    }

    /// <summary>σmax/σ⁺min of bcirc(A), if it has more than one singular value to set; 1 by default.</summary>
    public double Condition
    {
        get;
        init => field = Setting.Condition(value, nameof(Condition));
    } = 1;

    /// <summary>Whether each singular value is σmax or σ⁺min. Otherwise they fall evenly on a log scale.</summary>
    public bool Clustered { get; init; }

    /// <summary>Whether horizontal slice 1 and lateral slice 1 of A are zero, where it has them.</summary>
    public bool ZeroSlices { get; init; }

    /// <summary>Whether one Fourier slice of A and its conjugate are zero but for round-off, at a depth of 2 or more.</summary>
    public bool ZeroFourierSlice { get; init; }

    /// <summary>Whether all frontal slices of A but the first are zero. No Fourier slice is then zero.</summary>
    public bool FirstSliceOnly { get; init; }

    /// <summary>Where B lies.</summary>
    public RightHandSide RightHandSide { get; init; }

    /// <summary>σmax, the largest singular value of A; 1 by default.</summary>
    public double ScaleOfA
    {
        get;
        init => field = Setting.Scale(value, nameof(ScaleOfA));
    } = 1;

    /// <summary>The rough size of B along each singular vector of A; 1 by default.</summary>
    public double ScaleOfB
    {
        get;
        init => field = Setting.Scale(value, nameof(ScaleOfB));
    } = 1;

    /// <summary>The seed of the singular vectors and of B.</summary>
    public int Seed { get; init; }

    /// <summary>A, of N₁ × N₂ × N₃.</summary>
    public Tensor3 A => ScaleOfA * Unscaled.A;

    /// <summary>B, of N₁ × K × N₃.</summary>
    public Tensor3 B => ScaleOfB * Unscaled.B;

    /// <summary>X* = A†∗B, the least-squares solution of least norm.</summary>
    public Tensor3 Solution => ScaleOfB / ScaleOfA * Unscaled.Solution;

    /// <summary>A†</summary>
    public Tensor3 PseudoInverse => Unscaled.PseudoInverse / ScaleOfA;

    /// <summary>The tensors at a scale of 1, where no product overflows. They are shared, and must not be changed.</summary>
    internal Construction Unscaled => Constructions.GetValue(this, recipe => new Construction(recipe));

    internal bool IsRankDeficient => Rank < Math.Min(Rows, Columns);

    /// <summary>The recipe, as a C# expression.</summary>
    public override string ToString() => Code.Of(this);
}
