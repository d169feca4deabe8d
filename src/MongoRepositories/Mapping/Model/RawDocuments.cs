using MongoDB.Bson;

namespace MongoRepositories.Mapping;

/// <summary>Describes <see cref="BsonDocument"/> as an entity, so that the template takes it along the path of any other.</summary>
internal static class RawDocuments
{
    // It has a mapping of its own, as no convention or option of the registration applies to what is taken as stored.
    public static DocumentModel NewModel()
    {
        var model = new DocumentModel(typeof(BsonDocument), new MappingModel(new MappingOptions()));
        model.MapAsRaw(Element(ElementNames.Id));
        return model;
    }

    /// <summary>An element, as a member that can hold any value.</summary>
    public static MemberModel Element(string name) => new()
    {
        Name = name,
        Storage = typeof(BsonDocument).GetProperty("Item", [typeof(string)])!,
        ElementName = name,
        Codec = BsonValueCodec<BsonValue>.Instance,
        Attributes = [],
        WritesNull = true,
        Get = document => ((BsonDocument)document).GetValue(name, null),
        Set = (document, value) => Put((BsonDocument)document, name, (BsonValue?)value),
    };

    public static BsonValue IdOf(object id) =>
        id is Guid guid ? new BsonBinaryData(guid, GuidRepresentation.Standard) : BsonTypeMapper.MapToBsonValue(id);

    // The server stores the id first.
    private static void Put(BsonDocument document, string name, BsonValue? value)
    {
        document.Remove(name);
        if (value is not null)
        {
            document.InsertAt(0, new(name, value));
        }
    }
}
