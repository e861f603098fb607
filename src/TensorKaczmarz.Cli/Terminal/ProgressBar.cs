using Spectre.Console;

namespace TensorKaczmarz.Cli;

internal static class ProgressBar
{
    // A full bar would stop its clock while the work may still go on.
    private const double FullestShare = 0.99;

    /// <summary>Runs the work, which reports the share that is done. A bar shows only on a terminal.</summary>
    public static T While<T>(string title, Func<Action<double>, T> work) =>
        Messages.OnTerminal ? Draw(title, work) : work(_ => { });

    private static T Draw<T>(string title, Func<Action<double>, T> work)
    {
        IAnsiConsole console = ErrorConsole();
        Progress progress = console.Progress();
        progress.AutoClear = true;
        progress.Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new ElapsedTimeColumn());

        // Ctrl-C would otherwise leave the cursor hidden.
        void ShowCursor(object? sender, ConsoleCancelEventArgs e) => console.Cursor.Show();
        Console.CancelKeyPress += ShowCursor;
        try
        {
            return progress.Start(context =>
            {
                ProgressTask task = context.AddTask(title, maxValue: 1);
                return work(share => task.Value = Math.Clamp(share, 0, FullestShare));
            });
        }
        finally
        {
            Console.CancelKeyPress -= ShowCursor;
        }
    }

    private static IAnsiConsole ErrorConsole()
    {
        var settings = new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(Console.Error),
            ColorSystem = Messages.InColor ? ColorSystemSupport.Detect : ColorSystemSupport.NoColors,
            Interactive = InteractionSupport.Yes,
            Ansi = AnsiSupport.Yes,
        };
        return AnsiConsole.Create(settings);
    }
}
