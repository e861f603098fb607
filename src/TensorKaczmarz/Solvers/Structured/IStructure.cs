namespace TensorKaczmarz.Solvers;

/// <summary>What is simple about X: the shrinkage that favours it, and the best such X that has been found so far.</summary>
internal interface IStructure
{
    /// <summary>The best X so far, which starts as zero.</summary>
    Tensor3 Best { get; }

    /// <summary>For each right-hand side, ‖B − A∗X‖ of <see cref="Best"/>.</summary>
    IReadOnlyList<double> Residuals { get; }

    /// <summary>What <see cref="Best"/> is like, as in "has 12 non-zero tubes of 240".</summary>
    string Description { get; }

    /// <summary>Whether what <see cref="Best"/> leaves may be more of X, which only a slow, careful round would find.</summary>
    bool MayHideMore => false;

    /// <summary>The proximal map of λ times the structure's norm, with λ so many times the largest part of this step.</summary>
    Func<Tensor3, Tensor3> Shrinkage(Tensor3 firstStep, double times);

    /// <summary>
    /// Fits B by least squares within the structure of <see cref="Best"/> and of this correction, less what noise explains,
    /// and keeps the result if it is the better one.
    /// </summary>
    bool TryImprove(Tensor3 correction);
}
