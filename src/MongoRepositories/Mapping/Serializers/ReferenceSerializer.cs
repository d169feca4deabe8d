using System.Diagnostics.CodeAnalysis;
using MongoDB.Bson.Serialization;
using MongoRepositories.Errors;

namespace MongoRepositories.Mapping;

/// <summary>Shows LINQ the one thing that a reference stores: the id.</summary>
internal sealed class ReferenceSerializer<T>(ReferenceCodec<T> codec) : CodecSerializer<T?>(codec), IBsonDocumentSerializer
    where T : class
{
    public override T? Deserialize(BsonDeserializationContext context, BsonDeserializationArgs args) => throw new MappingException(
        $"A LINQ projection cannot load the {typeof(T).Display()} behind a reference. Select the entity that holds it, or use a projection type.");

    public bool TryGetMemberSerializationInfo(string memberName, [NotNullWhen(true)] out BsonSerializationInfo? serializationInfo)
    {
        var reference = (IReferenceCodec)Codec;
        serializationInfo = reference.IsDbRef && reference.Target.Member(memberName) is { IsId: true } id
            ? new BsonSerializationInfo("$id", id.Codec.Serializer, id.Type)
            : null;
        return serializationInfo is not null;
    }
}
