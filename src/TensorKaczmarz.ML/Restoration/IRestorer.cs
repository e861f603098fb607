namespace TensorKaczmarz.ML;

/// <summary>A degradation that is prepared, and whose strength is settled. It is safe to share between threads.</summary>
internal interface IRestorer
{
    /// <summary>The values in each input cell; null if the input is a recording of any length.</summary>
    int? Width { get; }

    /// <summary>The dimensions of each output cell; empty for a scalar.</summary>
    int[] OutputDimensions { get; }

    /// <summary>Whether NaN is left out of the fit, rather than refused.</summary>
    bool TakesGaps => false;

    double Strength { get; }

    double? Noise { get; }

    /// <summary>The blur that the fit found, if it looked for one.</summary>
    PsfEstimate? Estimate => null;

    /// <summary>What was guessed, and what has been clamped so far.</summary>
    IEnumerable<string> Notes { get; }

    /// <summary>Restores one observation, which it may overwrite.</summary>
    double[] Restore(double[] observation, TensorTransformer owner);

    void Write(PayloadWriter writer);
}
