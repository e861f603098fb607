namespace TensorKaczmarz.Kernels;

/// <summary>One vector register. Kernels are written once over this, and compiled for each width.</summary>
/// <remarks>The three widths are spelled out because .NET keeps its own interface over them internal.</remarks>
internal unsafe interface ISimd<TSelf, T>
    where TSelf : unmanaged, ISimd<TSelf, T>
{
    static abstract int Count { get; }

    static abstract TSelf Broadcast(T value);

    /// <summary>Reads a whole vector. <see cref="Arena"/> leaves slack, so reading past a column's end is safe.</summary>
    static abstract TSelf Load(T* source);

    /// <summary>sum += left·right. Unlike <see cref="Plus"/>, it keeps the sum in one register, with no moves.</summary>
    static abstract void Add(ref TSelf sum, TSelf left, TSelf right);

    /// <summary>sum −= left·right, likewise.</summary>
    static abstract void Subtract(ref TSelf sum, TSelf left, TSelf right);

    static abstract TSelf operator +(TSelf left, TSelf right);

    static abstract TSelf operator -(TSelf left, TSelf right);

    static abstract TSelf operator *(TSelf left, TSelf right);

    static abstract TSelf operator /(TSelf left, TSelf right);

    /// <summary>this + left·right</summary>
    TSelf Plus(TSelf left, TSelf right);

    /// <summary>this − left·right</summary>
    TSelf Minus(TSelf left, TSelf right);

    /// <summary>Zeroes every lane from <paramref name="count"/> on.</summary>
    TSelf First(int count);

    T Sum();

    void Store(T* target);

    /// <summary>Writes the first <paramref name="count"/> lanes, or all of them if there are fewer.</summary>
    void Store(T* target, int count);
}
