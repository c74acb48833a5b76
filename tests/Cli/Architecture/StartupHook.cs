/// <summary>
/// Loaded into the command by DOTNET_STARTUP_HOOKS, which wants this name and no namespace. It lists the assemblies
/// that the run needed.
/// </summary>
internal static class StartupHook
{
    public static void Initialize() => AppDomain.CurrentDomain.ProcessExit += (_, _) =>
    {
        var assemblies = AppDomain.CurrentDomain.GetAssemblies();
        File.WriteAllLines("assemblies.txt", Array.ConvertAll(assemblies, assembly => assembly.GetName().Name));
    };
}
