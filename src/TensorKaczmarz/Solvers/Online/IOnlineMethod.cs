namespace TensorKaczmarz.Solvers;

/// <summary>A way to keep X current. It is given only slices that have been checked.</summary>
internal interface IOnlineMethod
{
    /// <summary>Takes the slices of a dense or sparse A, in order.</summary>
    void Add(ITensorOperator a, Tensor3 b);

    /// <summary>X, as a new tensor.</summary>
    Tensor3 Solve();
}
