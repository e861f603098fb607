namespace TensorKaczmarz.Restoration;

/// <summary>One way to improve a guess at an array's gaps.</summary>
internal interface IFillStep
{
    /// <summary>A new array, whose known entries are the guess's own.</summary>
    /// <param name="guess">Of about unit variance, with a value in every gap. It is not changed.</param>
    /// <param name="grid">Its gaps.</param>
    double[] Improve(double[] guess, GapGrid grid);

    /// <summary>The method in words, given the axes' letters.</summary>
    string Describe(string axes);
}
