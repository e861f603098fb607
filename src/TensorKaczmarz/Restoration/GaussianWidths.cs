using System.Globalization;

namespace TensorKaczmarz.Restoration;

/// <summary>Turns the widths of a Gaussian into samples of some data.</summary>
internal static class GaussianWidths
{
    // Voxels count as cubes while their sides differ by less than this factor.
    private const double MostUneven = 1.1;

    /// <summary>The size of a unit in metres or in seconds; null if it is not known.</summary>
    public static (double Size, bool IsTime)? UnitOf(string name) =>
        name switch
        {
            "m" => (1, false),
            "cm" => (1e-2, false),
            "mm" => (1e-3, false),
            "µm" or "μm" or "um" => (1e-6, false),
            "nm" => (1e-9, false),
            "s" => (1, true),
            "ms" => (1e-3, true),
            "µs" or "μs" or "us" => (1e-6, true),
            _ => null,
        };

    /// <param name="psf">A Gaussian.</param>
    /// <param name="letters">Those of the data's axes, in the order of a PSF's.</param>
    /// <param name="lengths">Their lengths.</param>
    /// <param name="spacing">Their steps, where known.</param>
    /// <param name="notes">Told what the widths come to, or that the voxels are not cubes.</param>
    /// <exception cref="ArgumentException">It has a unit, and the data has no spacing that goes with it.</exception>
    public static Psf InSamples(
        Psf psf,
        string letters,
        IReadOnlyList<int> lengths,
        IReadOnlyDictionary<char, Spacing> spacing,
        List<string> notes
    )
    {
        double[] sigmas = psf.SigmasOn(lengths);
        int[] blurred = [.. Enumerable.Range(0, sigmas.Length).Where(axis => sigmas[axis] > 0)];
        Spacing?[] steps = [.. letters.Select(letter => spacing.GetValueOrDefault(letter))];
        if (psf.Unit == "")
        {
            Spacing[] known = [.. blurred.Select(axis => steps[axis]).OfType<Spacing>()];
            notes.AddRange(psf.Sigmas is [_] ? UnevenVoxels(psf, known) : []);
            return psf;
        }

        // NIfTI, which alone puts x first, often leaves out its usual unit.
        string usual = letters.StartsWith('x') ? "mm" : "";
        foreach (int axis in blurred)
        {
            Spacing? step = steps[axis] is { Unit: "" } bare ? bare with { Unit = usual } : steps[axis];
            sigmas[axis] /= StepIn(psf, step, letters[axis]);
        }

        string widths = string.Join(", ", blurred.Select(axis => $"{Text(sigmas[axis])} in {letters[axis]}"));
        string assumed = blurred.Any(axis => steps[axis]!.Unit == "") ? " The spacing has no unit, and was taken as mm." : "";
        notes.Add($"In samples, {psf} is {widths}.{assumed}");
        return blurred is [] ? Psf.None : Psf.Gaussian(sigmas);
    }

    private static string Text(double value) => value.ToString("G3", CultureInfo.InvariantCulture);

    private static double StepIn(Psf psf, Spacing? step, char letter)
    {
        (double size, bool isTime) = UnitOf(psf.Unit)!.Value;
        if (step is not { Step: > 0 } || UnitOf(step.Unit) is not { } own || own.IsTime != isTime)
        {
            throw new ArgumentException(
                $"The data gives no spacing along {letter} in a unit like that of {psf}. Give the widths in samples."
            );
        }

        return step.Step * own.Size / size;
    }

    private static string[] UnevenVoxels(Psf psf, Spacing[] steps)
    {
        double[] sides = [.. steps.Select(step => step.Step * (UnitOf(step.Unit)?.Size ?? 1))];
        if (sides is [] || sides.Max() < MostUneven * sides.Min())
        {
            return [];
        }

        string voxel = $"{string.Join('×', steps.Select(step => Text(step.Step)))} {steps[0].Unit}".TrimEnd();
        string unit = steps[0].Unit == "" ? "mm" : steps[0].Unit;
        return
        [
            $"The voxels are {voxel}, and {psf} is in voxels, so it is wider along some axes than others. "
                + $"For one width in space give gaussian:{Text(psf.Sigmas[0] * steps[0].Step)}{unit}, or give one for each axis.",
        ];
    }
}
