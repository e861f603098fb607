namespace TensorKaczmarz.Kernels;

/// <summary>A number that the JIT folds into the code, so that one routine compiles into every shape.</summary>
internal interface IConstant
{
    static abstract int Value { get; }
}
