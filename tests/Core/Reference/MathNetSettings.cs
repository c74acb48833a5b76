using System.Runtime.CompilerServices;
using MathNet.Numerics;

namespace Plumb.Core.Tests;

internal static class MathNetSettings
{
    /// <summary>On matrices this small, Math.NET's threads cost a hundred times what they save.</summary>
    [ModuleInitializer]
    internal static void UseOneThread() => Control.UseSingleThread();
}
