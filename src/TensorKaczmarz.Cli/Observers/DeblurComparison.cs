using TensorKaczmarz.IO;

namespace TensorKaczmarz.Cli;

/// <summary>Draws before and after, and a PSF that was estimated.</summary>
internal sealed class DeblurComparison(OutputFile picture, Action<double> report) : ComparisonObserver(picture, report)
{
    private ArrayFile? source;
    private NamedArray? observed;

    // All of it is kept, since only afterwards is it known which axis the PSF has made the depth.
    public override void OnArrayRead(ArrayFile file, NamedArray data)
    {
        source = file;
        observed = data.Clone();
    }

    public override void OnArrayRestored(NamedArray data, PsfEstimate? estimate)
    {
        var after = new Preview(data);
        Comparison.Save(Picture, source!, after.Of(observed!), after, withRemoved: false, rate: null, estimate?.ToTensor());
    }
}
