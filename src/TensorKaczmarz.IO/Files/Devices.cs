using System.Runtime.InteropServices;
using System.Text;

namespace TensorKaczmarz.IO;

/// <summary>Tells devices from files.</summary>
internal static class Devices
{
    // From Linux's statx(2), whose layout is the same on every processor.
    private const int WorkingFolder = -100;
    private const uint WantType = 1;
    private const int StatusLength = 256;
    private const int ModeAt = 28;
    private const int TypeBits = 0xF000;
    private const int OrdinaryFile = 0x8000;
    private const int Folder = 0x4000;

    /// <summary>Whether a full path lies where the system keeps its devices.</summary>
    public static bool IsNamed(string path)
    {
        // Shared memory holds ordinary files.
        if (path.StartsWith("/dev/shm/", StringComparison.Ordinal))
        {
            return false;
        }

        return path.StartsWith("/dev/", StringComparison.Ordinal) || path.StartsWith("/proc/", StringComparison.Ordinal);
    }

    /// <summary>Whether Linux has a device, a socket or a pipe there. Merely opening a pipe can block for ever.</summary>
    public static bool IsSpecialFile(string path)
    {
        if (!OperatingSystem.IsLinux())
        {
            return false;
        }

        var status = new byte[StatusLength];
        if (Statx(WorkingFolder, Encoding.UTF8.GetBytes(path + '\0'), flags: 0, WantType, status) != 0)
        {
            return false;
        }

        return (BitConverter.ToUInt16(status, ModeAt) & TypeBits) is not (OrdinaryFile or Folder);
    }

    [DllImport("libc", EntryPoint = "statx")]
    private static extern int Statx(int folder, byte[] path, int flags, uint mask, [Out] byte[] status);
}
