using TensorKaczmarz.IO;

namespace TensorKaczmarz.Jobs;

/// <summary>One input of a job, and its outputs, which appear only on <see cref="Commit"/>.</summary>
internal sealed class RestoreRun(BatchItem item, string? axes, RestoreObserver? observer, CancellationToken token) : IDisposable
{
    private OutputFile? further;

    /// <summary>The path, which may name a variable.</summary>
    public string Input => item.Input;

    /// <summary>It is opened at once, so that an unwritable target is found before the work.</summary>
    public OutputFile Output { get; } = new(item.Output);

    public RestoreObserver Observer { get; } = observer ?? new Unobserved();

    public CancellationToken Token => token;

    public static bool NamesJpeg(string path) => Path.GetExtension(path).ToLowerInvariant() is ".jpg" or ".jpeg";

    /// <summary>Opens the one further output that a job may have, if it has.</summary>
    public OutputFile? OpenFurther(string? path)
    {
        further = path is null ? null : new OutputFile(path);
        return further;
    }

    /// <summary>Reads the input as an array, and refuses an output that could not hold it.</summary>
    public (ArrayFile File, NamedArray Data) ReadArray()
    {
        ArrayFile file = ArrayFile.Read(Input);
        file.CheckOutputName(Output.Path);
        NamedArray data = axes is null ? file.Data : file.Data.WithAxes(axes);
        Observer.OnArrayRead(file, data);
        return (file, data);
    }

    /// <summary>Opens the input as a table, and refuses axes or outputs that do not suit one.</summary>
    public TableChannels OpenTable(Func<string, TableChannels> open)
    {
        if (axes?.ToLowerInvariant() is not (null or "t" or "tc"))
        {
            throw new ArgumentException($"{Input} is a table, whose axes are tc: rows of time steps, columns of channels.");
        }

        TableChannels table = open(Input);
        Clashes.RequireDifferent(Output.Path, [.. table.Paths.Skip(1)]);
        Clashes.RequireDifferent(Observer.ComparisonPath, [.. table.Paths]);
        return table;
    }

    /// <summary>Copies the input if both it and the output are JPEG, since compressing again would change its values.</summary>
    public bool TryCopyJpeg(ArrayFile source)
    {
        if (source.Format != "JPEG" || !NamesJpeg(Input) || !NamesJpeg(Output.Path))
        {
            return false;
        }

        using FileStream original = InputFile.OpenRaw(Input);
        Output.Write(original.CopyTo);
        return true;
    }

    /// <summary>The main output comes last, since it is what marks the input as finished.</summary>
    public void Commit()
    {
        token.ThrowIfCancellationRequested();
        further?.Commit();
        Output.Commit();
    }

    public void Dispose()
    {
        further?.Dispose();
        Output.Dispose();
    }

    private sealed class Unobserved : RestoreObserver;
}
