using Plumb.Kernels;

namespace Plumb;

/// <summary>
/// What a caller's numbers must satisfy, whether the matrix is in this process or on a cluster. Each check throws
/// <see cref="InvalidInputException"/>.
/// </summary>
internal static class SpanRules
{
    public static int CountVectors(int numbers, long length)
    {
        if (numbers == 0 || numbers % length != 0)
            throw new InvalidInputException($"{numbers} numbers are not a whole count of vectors of length {length}");
        return (int)(numbers / length);
    }

    public static void RequireRoom(string output, int room, long needed)
    {
        if (room != needed)
            throw new InvalidInputException($"the {output} has room for {room} numbers, not {needed}");
    }

    public static void RequireField(Field given, Field needed)
    {
        if (needed == Field.Complex && given == Field.Real)
            throw new InvalidInputException("a complex matrix needs complex vectors");
    }
}
