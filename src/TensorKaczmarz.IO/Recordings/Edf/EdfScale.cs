namespace TensorKaczmarz.IO;

/// <summary>The straight line from a signal's digital values to physical ones, through two points. It may run downhill.</summary>
internal sealed class EdfScale
{
    private readonly double physicalOrigin;
    private readonly double digitalOrigin;

    public EdfScale(string physicalMin, string physicalMax, string digitalMin, string digitalMax)
    {
        Fields = [physicalMin, physicalMax, digitalMin, digitalMax];
        double[] numbers = [.. Fields.Select(EdfFields.Number)];
        double step = (numbers[1] - numbers[0]) / (numbers[3] - numbers[2]);
        IsCalibrated = double.IsFinite(step * int.MaxValue) && step != 0;
        if (!IsCalibrated)
        {
            return;
        }

        Step = step;
        physicalOrigin = numbers[0];
        digitalOrigin = numbers[2];
        LeastDigital = Math.Min(numbers[2], numbers[3]);
        MostDigital = Math.Max(numbers[2], numbers[3]);
    }

    /// <summary>The physical minimum and maximum and then the digital ones, as the header spells them.</summary>
    public IReadOnlyList<string> Fields { get; }

    /// <summary>False if the ranges are blank or empty, and then digital values stand as they are.</summary>
    public bool IsCalibrated { get; }

    /// <summary>The physical size of one digital step.</summary>
    public double Step { get; } = 1;

    public double LeastDigital { get; } = double.NegativeInfinity;

    public double MostDigital { get; } = double.PositiveInfinity;

    public double Physical(double digital) => physicalOrigin + ((digital - digitalOrigin) * Step);

    public double Digital(double physical) => digitalOrigin + ((physical - physicalOrigin) / Step);

    /// <summary>EDF has no mark for a lost sample, so writers use the lowest value and keep it out of the range.</summary>
    public bool MarksInvalid(int digital, EdfKind kind) => digital == kind.Lowest && digital < LeastDigital;

    public void RequireNumbers(string label)
    {
        string? faulty = Fields.FirstOrDefault(text => text != "" && double.IsNaN(EdfFields.Number(text)));
        if (faulty is not null)
        {
            throw new InvalidDataException($"The header is damaged: it gives a limit of the range of '{label}' as '{faulty}'.");
        }
    }
}
