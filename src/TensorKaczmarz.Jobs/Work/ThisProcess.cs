namespace TensorKaczmarz.Jobs;

/// <summary>Answers requests one by one, on the calling thread and with no root to keep to.</summary>
internal sealed class ThisProcess : IWorkforce
{
    public IAsyncEnumerable<(int Index, Message Reply)> RunAsync(IReadOnlyList<WorkRequest> requests, CancellationToken token) =>
        requests.Select((request, index) => (index, Storage.Unfenced.Answer(request, isRetry: false, token))).ToAsyncEnumerable();
}
