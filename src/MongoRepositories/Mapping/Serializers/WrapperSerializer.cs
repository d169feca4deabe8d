using System.Diagnostics.CodeAnalysis;
using MongoDB.Bson;
using MongoDB.Bson.Serialization;

namespace MongoRepositories.Mapping;

/// <summary>Tells the driver that a wrapper's value is stored where the wrapper is.</summary>
internal sealed class WrapperSerializer<T>(Codec<T> codec)
    : CodecSerializer<T>(codec), IBsonDocumentSerializer, IHasRepresentationSerializer
{
    public BsonType Representation => (Value.Codec.Serializer as IHasRepresentationSerializer)?.Representation
        ?? (Codec.Kind == Grammar.ValueKind.Text ? BsonType.String : BsonType.Undefined);

    private MemberModel Value => Codec.Wrapper!.Value;

    public bool TryGetMemberSerializationInfo(string memberName, [NotNullWhen(true)] out BsonSerializationInfo? serializationInfo)
    {
        serializationInfo = memberName == Value.Name ? BsonSerializationInfo.CreateWithPath([], Value.Codec.Serializer, Value.Type) : null;
        return serializationInfo is not null;
    }
}
