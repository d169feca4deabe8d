using System.Diagnostics.CodeAnalysis;
using MongoDB.Bson.Serialization;
using MongoDB.Driver.Linq;
using MongoRepositories.Errors;

namespace MongoRepositories.Mapping;

/// <summary>Shows LINQ the one thing that a reference stores: the id.</summary>
internal sealed class ReferenceSerializer<T>(ReferenceCodec<T> codec) : CodecSerializer<T?>(codec), IBsonDocumentSerializer
    where T : class
{
    public override T? Deserialize(BsonDeserializationContext context, BsonDeserializationArgs args) => throw new MappingException(
        $"A LINQ projection cannot load the {typeof(T).Display()} behind a reference. "
        + "Select the entity that holds it, or use a projection type.");

    public bool TryGetMemberSerializationInfo(string memberName, [NotNullWhen(true)] out BsonSerializationInfo? serializationInfo)
    {
        var reference = (IReferenceCodec)Codec;
        serializationInfo = reference.Target.Member(memberName) switch
        {
            null => null,
            { IsId: true } id when reference.IsDbRef => new BsonSerializationInfo("$id", id.Codec.Serializer, id.Type),

            // A bare id is the field itself, which an empty path says.
            { IsId: true } id => BsonSerializationInfo.CreateWithPath([], id.Codec.Serializer, id.Type),
            _ => throw new ExpressionNotSupportedException(
                $"{typeof(T).Display()}.{memberName} is behind a reference, which stores only the id. "
                + "Compare the id, or name the property in a derived query method."),
        };
        return serializationInfo is not null;
    }
}
