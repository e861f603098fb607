namespace TensorKaczmarz.Restoration;

internal static class TubeWords
{
    /// <summary>Such as "low tubal rank of the data, under a cosine transform along t".</summary>
    public static string Of(string subject, TubalSetting setting, string axes)
    {
        if (setting.TubeAxes is [])
        {
            return $"low rank of {subject}";
        }

        string basis = setting.Basis == TubalBasis.Fourier ? "Fourier" : setting.Basis.ToString().ToLowerInvariant();
        string tube = string.Join(" and ", setting.TubeAxes.Select(axis => axes[axis]));
        return $"low tubal rank of {subject}, under a {basis} transform along {tube}";
    }
}
