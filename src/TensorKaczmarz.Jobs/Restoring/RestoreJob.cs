using System.Text.Json.Serialization;
using TensorKaczmarz.IO;

namespace TensorKaczmarz.Jobs;

/// <summary>
/// What <c>tkz denoise</c>, <c>fill</c> or <c>deblur</c> does to each file, as plain data that can be sent as JSON.
/// A job reads its mask once, however many files it runs on; a copy of the job reads it afresh.
/// </summary>
[JsonPolymorphic]
[JsonDerivedType(typeof(DenoiseJob), "denoise")]
[JsonDerivedType(typeof(FillJob), "fill")]
[JsonDerivedType(typeof(DeblurJob), "deblur")]
public abstract record RestoreJob
{
    private protected RestoreJob() { }

    /// <summary>What each axis of an array is, such as yxc or tc. Null takes it from the file, or guesses.</summary>
    public string? Axes { get; init; }

    /// <summary>Checks the settings, and gives each input its output. Nothing is written.</summary>
    /// <param name="inputs">At least one path. Each may name a variable, as <c>FILE.mat:NAME</c> does.</param>
    /// <param name="output">A folder if there are several inputs, or it is one, or it ends in a slash; else a file.</param>
    /// <exception cref="ArgumentException">A setting is wrong, or an output would replace an input or another output.</exception>
    public Batch Plan(IReadOnlyList<string> inputs, string output)
    {
        ArgumentNullException.ThrowIfNull(inputs);
        ArgumentException.ThrowIfNullOrEmpty(output);
        if (inputs.Count == 0)
        {
            throw new ArgumentException("Name at least one input.", nameof(inputs));
        }

        Check(inputs.Count);
        Batch batch = Batch.Plan(inputs, output);
        CheckFiles(batch.Items[0]);
        return batch;
    }

    /// <summary>Restores one file. The output appears whole or not at all.</summary>
    /// <param name="input">A path, which may name a variable.</param>
    /// <param name="output">A file of the same kind, in a folder that exists.</param>
    /// <param name="observer">Is told the progress, and shown the values before and after.</param>
    /// <param name="cancellationToken">Stops the work, and then nothing is written.</param>
    /// <remarks>A fault of the input or the settings is thrown as an error that <see cref="Refusals"/> knows.</remarks>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public FileReport Run(
        string input,
        string output,
        RestoreObserver? observer = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentException.ThrowIfNullOrEmpty(input);
        ArgumentException.ThrowIfNullOrEmpty(output);
        cancellationToken.ThrowIfCancellationRequested();

        using IDisposable watching = FileCancellation.Watch(cancellationToken);
        try
        {
            return RunAndCommit(new BatchItem(input, output), observer, cancellationToken);
        }
        catch (InvalidDataException error) when (cancellationToken.IsCancellationRequested)
        {
            // A native decoder takes a read that was stopped for a damaged file.
            throw new OperationCanceledException("The job was cancelled.", error, cancellationToken);
        }
    }

    /// <summary>The same job, with every path in it passed through a map. No file is looked at.</summary>
    internal abstract RestoreJob WithPaths(Func<string, string> map);

    private protected static string? Mapped(string? path, Func<string, string> map) => path is null ? null : map(path);

    /// <summary>Refuses the settings that would fail on every input.</summary>
    private protected abstract void Check(int inputCount);

    /// <summary>Refuses a further output that would replace one of the job's other files.</summary>
    private protected virtual void CheckFiles(BatchItem item) { }

    private protected abstract FileReport Restore(RestoreRun run);

    private FileReport RunAndCommit(BatchItem item, RestoreObserver? observer, CancellationToken token)
    {
        Check(inputCount: 1);
        CheckFiles(item);

        using var run = new RestoreRun(item, Axes, observer, token);
        FileReport report = Restore(run);
        run.Commit();
        return report;
    }
}
