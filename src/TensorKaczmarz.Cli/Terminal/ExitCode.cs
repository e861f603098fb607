namespace TensorKaczmarz.Cli;

internal static class ExitCode
{
    public const int Done = 0;
    public const int Refused = 1;
    public const int StoppedShort = 3;

    /// <summary>What a shell reports of a process that Ctrl-C has ended.</summary>
    public const int Interrupted = 130;

    /// <summary>Passes on the solver's notes, and warns if the result that was written has not converged.</summary>
    public static int Of(SolveResult result)
    {
        foreach (string note in result.Notes)
        {
            Messages.Note(note);
        }

        if (result.Converged)
        {
            return Done;
        }

        Messages.Warning(WarningFor(result.StopReason));
        return StoppedShort;
    }

    private static string WarningFor(StopReason reason) =>
        reason switch
        {
            StopReason.Stalled => "the error stopped falling before it reached the tolerance. "
                + "The last iterate was written; try --ridge or --method auto.",
            StopReason.Ambiguous => "the data cannot settle X. The best guess was written; the notes say why it is in doubt.",
            _ => "the iteration budget was spent before the tolerance was reached. "
                + "The last iterate was written; raise --max-iterations.",
        };
}
