namespace TensorKaczmarz.Kernels;

/// <summary>A number that the JIT folds into the code, so that one routine compiles into every shape.</summary>
internal interface IConstant
{
    static abstract int Value { get; }
}

internal struct One : IConstant
{
    public static int Value => 1;
}

internal struct Two : IConstant
{
    public static int Value => 2;
}

internal struct Three : IConstant
{
    public static int Value => 3;
}

internal struct Four : IConstant
{
    public static int Value => 4;
}

internal struct Five : IConstant
{
    public static int Value => 5;
}
