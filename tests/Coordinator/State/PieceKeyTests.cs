using System.Text.Json;
using Plumb.Api;
using Plumb.Coordinator.Engine;
using Plumb.Coordinator.State;
using Plumb.Data;
using Plumb.Kernels;
using Plumb.Problem;
using Plumb.Protocol;

namespace Plumb.Coordinator.Tests.State;

public class PieceKeyTests
{
    [Fact]
    public void Two_loads_under_one_job_id_share_a_key_only_if_their_pieces_are_the_same()
    {
        var partition = Partition.Plan(MatrixShape.Dense(10, 1000, Field.Real), Axis.Columns, nodes: 2);
        var asked = Submission.For(new(JobCommand.Factor));
        const string Skipping = """{"command": "factor", "read": {"skipLines": 1}}""";
        var skipping = JsonSerializer.Deserialize<Submission>(Skipping, ApiJson.Lenient);
        InputRecord shared = new("A") { SharedPath = "A.csv" };

        Guid[] keys =
        [
            Key(Uploaded("first"), asked, partition),
            Key(Uploaded("second"), asked, partition),
            Key(shared, asked, partition),
            Key(shared with { SharedPath = "B.csv" }, asked, partition),
            Key(shared, skipping, partition),
            Key(shared, asked, partition with { Stamp = 1 }),
            Key(shared, asked, partition with { Blocks = 8 }),
        ];

        Assert.Distinct(keys);
        Assert.Equal(keys[0], Key(Uploaded("first"), asked, partition));
    }

    private static InputRecord Uploaded(string name) => new("A") { Uploads = [new("A.csv", new(name, 100, "0"))] };

    private static Guid Key(InputRecord source, Submission asked, Partition partition) =>
        PieceKey.Of(MatrixRecord.LastingIdOf("00000000000a", source, asked), partition);
}
