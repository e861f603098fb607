namespace TensorKaczmarz.Restoration;

/// <summary>The code behind each <see cref="Prior"/>.</summary>
internal static class PriorCatalog
{
    public static PriorFactory For(Prior prior) =>
        prior switch
        {
            Prior.TotalVariation => (scene, strength) => new TotalVariationPrior(scene, strength),
            Prior.Smooth => (scene, strength) => new SmoothPrior(scene, strength),
            Prior.Patches => (scene, strength) => new PatchPrior(scene, strength),
            _ => throw new ArgumentOutOfRangeException(nameof(prior)),
        };
}
