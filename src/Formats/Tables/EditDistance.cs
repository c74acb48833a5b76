namespace Plumb.Formats;

internal static class EditDistance
{
    /// <summary>The count of letters to add, drop, change or swap.</summary>
    public static int Between(string a, string b)
    {
        // cost[i, j] is the distance between the first i letters of a and the first j of b.
        int[,] cost = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
                cost[i, j] = i == 0 || j == 0 ? i + j : Cheapest(i, j);
        }

        return cost[a.Length, b.Length];

        int Cheapest(int i, int j)
        {
            int addOrDrop = Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1;
            int keepOrChange = cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
            int cheapest = Math.Min(addOrDrop, keepOrChange);
            bool swapped = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1];
            return swapped ? Math.Min(cheapest, cost[i - 2, j - 2] + 1) : cheapest;
        }
    }
}
