namespace TensorKaczmarz.Jobs;

/// <summary>Whatever answers requests: this process, or a cluster's workers.</summary>
internal interface IWorkforce
{
    /// <summary>Exactly one reply to each request, in any order. Leaving the loop early stops the rest.</summary>
    IAsyncEnumerable<(int Index, Message Reply)> RunAsync(IReadOnlyList<WorkRequest> requests, CancellationToken token);

    async Task<Message> AskAsync(WorkRequest request, CancellationToken token)
    {
        List<(int Index, Message Reply)> replies = await RunAsync([request], token).ToListAsync(token).ConfigureAwait(false);
        return replies[0].Reply;
    }
}
