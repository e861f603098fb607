namespace TensorKaczmarz.IO;

/// <summary>The values of a variable: either a dense array, or a sparse tensor.</summary>
internal sealed class VariableValues
{
    public VariableValues(NpyArray dense)
    {
        Dense = dense;
        Notes = dense.Notes;
    }

    public VariableValues(SparseTensor3 sparse, IReadOnlyList<string> notes)
    {
        Sparse = sparse;
        Notes = notes;
    }

    public NpyArray? Dense { get; }

    public SparseTensor3? Sparse { get; }

    /// <summary>What reading them lost.</summary>
    public IReadOnlyList<string> Notes { get; }

    public ITensorOperator ToTensor() => (ITensorOperator?)Sparse ?? Dense!.ToTensor();
}
