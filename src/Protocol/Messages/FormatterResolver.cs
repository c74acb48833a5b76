using MessagePack;
using MessagePack.Formatters;
using MessagePack.Resolvers;

namespace Plumb.Protocol;

/// <summary>Finds each type's formatter once. A composite resolver looks it up for each field of a message.</summary>
internal sealed class FormatterResolver : IFormatterResolver
{
    private static readonly IFormatterResolver All = CompositeResolver.Create(
        [
            new FrameFormatter(),
            new MatrixShapeFormatter(),
            new RoundHeadFormatter(),
            new GroupLayoutFormatter(),
            new LongScalingFormatter(),
        ],
        [BuiltinResolver.Instance, DynamicGenericResolver.Instance, DynamicObjectResolverAllowPrivate.Instance]);

    public IMessagePackFormatter<T>? GetFormatter<T>() => Found<T>.Formatter;

    private static class Found<T>
    {
        public static readonly IMessagePackFormatter<T>? Formatter = All.GetFormatter<T>();
    }
}
