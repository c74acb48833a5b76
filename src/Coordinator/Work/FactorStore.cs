using Plumb.Coordinator.State;
using Plumb.Method;

namespace Plumb.Coordinator.Work;

/// <summary>Makes a stored file of a factor.</summary>
internal static class FactorStore
{
    /// <summary>The caller holds the file.</summary>
    public static StoredFile Add(StateDirectory state, Factor factor)
    {
        string path = state.NewScratchPath();
        try
        {
            using (FileStream file = File.Create(path))
                FactorFile.Write(factor, file);
            return state.Files.Adopt(path);
        }
        finally
        {
            File.Delete(path);
        }
    }
}
