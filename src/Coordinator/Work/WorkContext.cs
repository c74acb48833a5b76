using Plumb.Coordinator.Engine;
using Plumb.Coordinator.Inputs;
using Plumb.Coordinator.Monitoring;
using Plumb.Coordinator.State;

namespace Plumb.Coordinator.Work;

/// <summary>What queued jobs and direct requests need of the coordinator.</summary>
internal sealed record WorkContext(
    ClusterEngine Engine,
    InputOpener Opener,
    StateDirectory State,
    CoordinatorTimeline Timeline);
