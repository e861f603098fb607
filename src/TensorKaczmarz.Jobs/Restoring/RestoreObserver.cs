using Microsoft.ML;
using TensorKaczmarz.IO;

namespace TensorKaczmarz.Jobs;

/// <summary>Watches one input being restored. Each call comes before the commit, so one that throws leaves no output.</summary>
public abstract class RestoreObserver
{
    /// <summary>
    /// The file in which this observer compares before and after, if it does. The job is refused if it uses that file too.
    /// </summary>
    public virtual string? ComparisonPath => null;

    /// <summary>Told now and then, on any thread, what share of the work is done, from 0 to 1.</summary>
    public virtual void OnProgress(double share) { }

    /// <summary>An array has been read.</summary>
    /// <param name="file">Its file.</param>
    /// <param name="data">Its values, under the job's axes. The work overwrites them, so copy what is needed later.</param>
    public virtual void OnArrayRead(ArrayFile file, NamedArray data) { }

    /// <summary>That array has been restored.</summary>
    /// <param name="data">The new values. Deblurring may have settled which axis is the depth.</param>
    /// <param name="estimate">The PSF, if it was estimated.</param>
    public virtual void OnArrayRestored(NamedArray data, PsfEstimate? estimate) { }

    /// <summary>A table has been restored. This is called only if there is a <see cref="ComparisonPath"/>.</summary>
    /// <param name="before">Its channels of the first rate. Both views stream from the input, so read them at once.</param>
    /// <param name="after">Their new values, under the same names.</param>
    /// <param name="rate">Rows a second, if that is known.</param>
    public virtual void OnTableRestored(IDataView before, IDataView after, double? rate) { }
}
