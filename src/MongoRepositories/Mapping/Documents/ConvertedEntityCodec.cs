using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoRepositories.Errors;
using MongoRepositories.Grammar;

namespace MongoRepositories.Mapping;

/// <summary>
/// Stores an entity as the document that a user's converter makes of it. The model has only the id and the members with attributes,
/// as nothing else is known of that document. Each write checks those, so that no query on them can miss.
/// </summary>
internal sealed class ConvertedEntityCodec<T>(DocumentModel document, Codec<T> converter) : Codec<T>
{
    public override ValueKind Kind => ValueKind.Document;

    public override DocumentModel Document => document;

    public override T Read(ref BsonInput input, BsonType type)
    {
        var start = input;
        var entity = converter.Read(ref input, type);
        if (type != BsonType.Document)
        {
            return entity;
        }

        object loaded = entity ?? throw new ValueException("its converter returned null. Return an entity for every document");
        foreach (var member in document.Members.Where(IsLeftToLibrary))
        {
            var element = start;
            if (element.TryFind(ElementNames.Encode(member.ElementName), out var elementType))
            {
                member.Set(loaded, member.Codec.ReadBoxed(ref element, elementType));
            }
        }

        Array.ForEach(document.ReadObservers, observer => observer.OnRead(loaded, start));
        return entity;
    }

    public override BsonType Write(ref BsonOutput output, T value)
    {
        if (value is null)
        {
            return BsonType.Null;
        }

        var written = converter.ToBsonValue(value) as BsonDocument
            ?? throw new ValueException("its converter returned null. Return a document for every entity");
        foreach (var member in document.Members)
        {
            Reconcile(written, member, member.Codec.ToBsonValue(member.Get(value)));
        }

        return BsonValueCodec<BsonDocument>.Instance.Write(ref output, written);
    }

    protected override IBsonSerializer CreateSerializer() => new DocumentSerializer<T>(this);

    // A converter need not know of the id, the version or the audit fields.
    private static bool IsLeftToLibrary(MemberModel member) => member.IsId || member.Attributes.Any(attribute =>
        attribute is VersionAttribute or CreatedDateAttribute or LastModifiedDateAttribute or CreatedByAttribute or LastModifiedByAttribute
            or TenantIdAttribute or SoftDeleteAttribute or SequenceAttribute);

    private static void Reconcile(BsonDocument written, MemberModel member, BsonValue expected)
    {
        if (!written.Contains(member.ElementName) && IsLeftToLibrary(member) && !expected.IsBsonNull)
        {
            written.InsertAt(member.IsId ? 0 : written.ElementCount, new(member.ElementName, expected));
            return;
        }

        var actual = written.GetValue(member.ElementName, BsonNull.Value);
        var isIdAsText = member.Codec.IsTextOrObjectId && expected.IsObjectId && actual.Equals(new BsonString(expected.ToString()));
        if (actual.CompareTo(expected) != 0 && !isIdAsText)
        {
            throw new ValueException(
                $"its converter does not write {typeof(T).Display()}.{member.Name} to '{member.ElementName}' as the {expected.BsonType} "
                + "that queries look for. Change the converter, or describe what it writes with [Field] and [BsonRepresentation]");
        }
    }
}
