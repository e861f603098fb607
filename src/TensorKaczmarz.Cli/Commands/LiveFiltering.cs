using Microsoft.Win32.SafeHandles;
using TensorKaczmarz.IO;

namespace TensorKaczmarz.Cli;

/// <summary>Filters CSV row by row as it arrives.</summary>
internal sealed class LiveFiltering(SavedFilter model, LiveSteps filter, CsvOptions options)
{
    private const int StandardOutput = 1;
    private const int BrokenPipe = 32;

    public long Rows { get; private set; }

    public long EmptyRows { get; private set; }

    public IReadOnlyList<string> Notes { get; private set; } = [];

    /// <summary>A reader that has had enough, as <c>head</c> does, ends the run quietly.</summary>
    public void FilterToStandardOutput(Stream input)
    {
        using Stream output = OpenStandardOutput();
        try
        {
            Filter(input, output);
        }
        catch (IOException error) when (error.HResult == BrokenPipe)
        {
            Notes = [];
        }
    }

    /// <exception cref="InvalidDataException">A row is malformed. All those before it have been written.</exception>
    public void Filter(Stream input, Stream output)
    {
        var pipe = new CsvPipe(input, output, model.Inputs, model.Outputs, model.Group, options);
        int width = model.Outputs.Count;
        var row = new double[model.Inputs.Count];
        var ready = new double[(filter.Delay + 1) * width];
        void Write(int rows)
        {
            for (int start = 0; start < rows * width; start += width)
            {
                pipe.WriteRow(ready.AsSpan(start, width));
                EmptyRows += ready.AsSpan(start, width).Contains(double.NaN) ? 1 : 0;
                Rows++;
            }
        }

        try
        {
            while (pipe.ReadRow(row, out bool startsGroup))
            {
                Write(startsGroup ? filter.Flush(ready) : 0);
                Write(filter.Push(row, ready));
            }
        }
        finally
        {
            Write(filter.Flush(ready));
            pipe.Flush();
        }

        Notes = pipe.Notes;
    }

    // The console's own stream ignores a reader that has gone, and would filter an endless input for nobody.
    private static Stream OpenStandardOutput()
    {
        if (!OperatingSystem.IsWindows() && Console.IsOutputRedirected)
        {
            var direct = new FileStream(new SafeFileHandle(StandardOutput, ownsHandle: false), FileAccess.Write, bufferSize: 0);
            if (!direct.CanSeek)
            {
                return direct;
            }

            direct.Dispose();
        }

        return Console.OpenStandardOutput();
    }
}
