using System.CommandLine;
using Plumb.Cli.Bench;
using Plumb.Cli.Computing;
using Plumb.Cli.Generate;
using Plumb.Cli.Hosting;
using Plumb.Cli.Regress;
using Plumb.Cli.Remote;
using Plumb.Cli.Shell;

namespace Plumb.Cli;

/// <summary>
/// The commands, in the order of --help. Every run creates all of them, so a Create method only declares options:
/// whatever touches Akka, ASP.NET or another large assembly belongs in a class that its action calls.
/// </summary>
internal static class Commands
{
    public static Command[] Create(Terminal terminal) =>
    [
        // Computing
        SolveCommands.Project(terminal),
        SolveCommands.Lstsq(terminal),
        SolveCommands.Leverage(terminal),
        RegressCommand.Create(terminal),
        SolveCommands.Factor(terminal),
        GenerateCommand.Create(terminal),
        BenchCommand.Create(terminal),

        // Running a cluster
        CoordinatorCommand.Create(terminal),
        NodeCommand.Create(terminal),
        CertsCommand.Create(terminal),

        // Using a cluster
        ClientCommands.Load(terminal),
        ClientCommands.Drop(terminal),
        ClientCommands.Status(terminal),
        ClientCommands.Jobs(terminal),
        ClientCommands.Cancel(terminal),
        ClientCommands.Fetch(terminal),
    ];
}
