using System.Runtime.CompilerServices;
using TensorKaczmarz.IO;

namespace TensorKaczmarz.Jobs;

/// <summary>Keeps each job's mask while the job lives. In a field it would be copied and compared with the job.</summary>
internal sealed class MaskCache<TMask>(Func<string, TMask> read)
    where TMask : class
{
    private readonly ConditionalWeakTable<RestoreJob, TMask> masks = [];

    public TMask? Of(RestoreJob job, string? path)
    {
        if (path is null)
        {
            return null;
        }

        // It may have been read under another fence.
        FileFence.Require(VariableFile.FileOf(path));
        return masks.GetValue(job, _ => read(path));
    }
}
