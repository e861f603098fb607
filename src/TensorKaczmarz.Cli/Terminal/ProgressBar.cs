using Spectre.Console;

namespace TensorKaczmarz.Cli;

internal static class ProgressBar
{
    /// <summary>Runs the work, which reports the share that is done. A bar shows only on a terminal.</summary>
    public static T While<T>(string title, Func<Action<double>, T> work) =>
        Messages.OnTerminal ? Draw(title, work) : work(_ => { });

    private static T Draw<T>(string title, Func<Action<double>, T> work)
    {
        IAnsiConsole console = AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Out = new AnsiConsoleOutput(Console.Error),
                ColorSystem = Messages.InColor ? ColorSystemSupport.Detect : ColorSystemSupport.NoColors,
                Interactive = InteractionSupport.Yes,
                Ansi = AnsiSupport.Yes,
            }
        );

        // Ctrl-C would otherwise leave the cursor hidden.
        void ShowCursor(object? sender, ConsoleCancelEventArgs e) => console.Cursor.Show();
        Console.CancelKeyPress += ShowCursor;
        try
        {
            return console
                .Progress()
                .AutoClear(true)
                .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new ElapsedTimeColumn())
                .Start(context =>
                {
                    ProgressTask task = context.AddTask(title, maxValue: 1);
                    return work(share => task.Value = Math.Clamp(share, 0, 0.99));
                });
        }
        finally
        {
            Console.CancelKeyPress -= ShowCursor;
        }
    }
}
