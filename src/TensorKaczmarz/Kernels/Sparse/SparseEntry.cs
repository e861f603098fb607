namespace TensorKaczmarz.Kernels;

/// <summary>
/// A non-zero of a sparse tensor. Under the t-product it scales a tube and rotates it by <paramref name="Shift"/>,
/// its frontal slice.
/// </summary>
internal readonly record struct SparseEntry(int Column, int Shift, double Value) : IComparable<SparseEntry>
{
    /// <summary>Orders by position alone: by column, and then by shift.</summary>
    public int CompareTo(SparseEntry other) =>
        Column != other.Column ? Column.CompareTo(other.Column) : Shift.CompareTo(other.Shift);
}
