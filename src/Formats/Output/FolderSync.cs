using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Plumb.Formats;

/// <summary>A file's name is part of its folder, and outlasts a power cut only once the folder is synced.</summary>
internal static class FolderSync
{
    private const int ReadOnly = 0;

    /// <summary>
    /// Does nothing on Windows, which journals names, or for a folder that may be written to but not read.
    /// </summary>
    public static void Flush(string folder)
    {
        const int PermissionDenied = 13;
        if (OperatingSystem.IsWindows())
            return;

        // The runtime refuses to open a folder.
        int descriptor = Open(Encoding.UTF8.GetBytes(folder + '\0'), ReadOnly);
        if (descriptor < 0)
        {
            int error = Marshal.GetLastPInvokeError();
            if (error == PermissionDenied)
                return;
            throw new IOException($"{Marshal.GetPInvokeErrorMessage(error)} : '{folder}'");
        }

        using SafeFileHandle handle = new(descriptor, ownsHandle: true);
        RandomAccess.FlushToDisk(handle);
    }

    /// <summary>Syncs the folder that holds a file or another folder.</summary>
    public static void FlushParentOf(string fullPath) =>
        Flush(Path.GetDirectoryName(Path.TrimEndingDirectorySeparator(fullPath)) ?? fullPath);

    [DllImport("libc", EntryPoint = "open", SetLastError = true)]
    private static extern int Open(byte[] path, int flags);
}
