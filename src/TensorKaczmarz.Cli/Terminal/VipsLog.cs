using System.Runtime.CompilerServices;
using NetVips;

namespace TensorKaczmarz.Cli;

/// <summary>Keeps libvips's own warnings off standard error. What matters of them arrives as a note or an error.</summary>
internal static class VipsLog
{
    /// <summary>Loading libvips takes time, so this waits until a picture needs it.</summary>
    public static void SilenceOnceLoaded() =>
        AppDomain.CurrentDomain.AssemblyLoad += (_, loaded) =>
        {
            if (loaded.LoadedAssembly.GetName().Name == "NetVips")
            {
                Silence();
            }
        };

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Silence() => Log.SetLogHandler("VIPS", Enums.LogLevelFlags.Warning, (_, _, _) => { });
}
