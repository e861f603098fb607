namespace TensorKaczmarz;

/// <summary>Where a ridge comes from. Saved models store these numbers.</summary>
internal enum RidgeRule
{
    Given = 0,
    CrossValidation = 1,
    Discrepancy = 2,
}
