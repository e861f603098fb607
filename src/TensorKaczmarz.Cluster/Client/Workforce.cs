using System.Runtime.CompilerServices;
using TensorKaczmarz.Jobs;

namespace TensorKaczmarz.Cluster;

/// <summary>A cluster's workers, as something that answers requests.</summary>
internal sealed class Workforce(Roster roster) : IWorkforce
{
    public async IAsyncEnumerable<(int Index, Message Reply)> RunAsync(
        IReadOnlyList<WorkRequest> requests,
        [EnumeratorCancellation] CancellationToken token
    )
    {
        var dispatch = new Dispatch(roster, requests, token);
        await using (dispatch.ConfigureAwait(false))
        {
            while (!dispatch.IsDone)
            {
                foreach ((int Index, Message Reply) reply in await dispatch.NextAsync().ConfigureAwait(false))
                {
                    yield return reply;
                }
            }
        }
    }
}
