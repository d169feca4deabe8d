using System.Diagnostics.CodeAnalysis;
using MongoDB.Bson;
using MongoDB.Bson.IO;
using MongoDB.Bson.Serialization;
using MongoDB.Bson.Serialization.Conventions;

namespace MongoRepositories.Mapping;

/// <summary>Tells the driver's LINQ provider and builders how members and subtypes are stored.</summary>
internal sealed class DocumentSerializer<T>(Codec<T> codec, string? collection = null)
    : CodecSerializer<T>(codec, collection), IBsonDocumentSerializer, IHasDiscriminatorConvention, IScalarDiscriminatorConvention
{
    public IDiscriminatorConvention DiscriminatorConvention => this;

    public string ElementName => Document.Family.MarkerElement ?? Document.Marker.Element;

    private DocumentModel Document => Codec.Document!;

    public bool TryGetMemberSerializationInfo(string memberName, [NotNullWhen(true)] out BsonSerializationInfo? serializationInfo)
    {
        var member = Document.Member(memberName) ?? Document.Family.SharedMember(memberName);
        serializationInfo = member is null ? null : new BsonSerializationInfo(member.ElementName, member.Codec.Serializer, member.Type);
        return member is not null;
    }

    public BsonValue[] GetDiscriminatorsForTypeAndSubTypes(Type type) => [.. Document.Family.MarkerValuesOf(type)];

    public BsonValue? GetDiscriminator(Type nominalType, Type actualType) => Document.Family.ModelOf(actualType)?.Marker.Value;

    public Type GetActualType(IBsonReader bsonReader, Type nominalType) => nominalType;
}
