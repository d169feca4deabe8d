using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Execution;

/// <summary>Matches ids. A string id of 24 hex digits is written as an ObjectId, but another program may have stored it as text.</summary>
internal static class IdFilters
{
    // Far below the 16 MB of a command, and large enough that round trips do not matter.
    private const int IdsPerFilter = 10_000, BytesPerFilter = 4 << 20;

    /// <summary>The other form in which an id may be stored, if there is one.</summary>
    public static BsonValue? Twin(BsonValue id, Codec? codec) => codec is not { IsTextOrObjectId: true } ? null : id switch
    {
        BsonObjectId objectId => objectId.Value.ToString(),
        BsonString text when HexIdCodec.IsHex(text.Value) => ObjectId.Parse(text.Value),
        _ => (BsonValue?)null,
    };

    public static BsonValue[] Forms(BsonValue id, Codec? codec) => Twin(id, codec) is { } twin ? [id, twin] : [id];

    /// <summary>The condition of being this value, in either form.</summary>
    public static BsonValue EqualTo(BsonValue id, Codec? codec) =>
        Twin(id, codec) is { } twin ? new BsonDocument("$in", new BsonArray(2) { id, twin }) : Filters.EqualTo(id);

    public static BsonDocument For(BsonValue id, Codec? codec) => new(ElementNames.Id, EqualTo(id, codec));

    public static BsonDocument Exactly(BsonValue id) => For(id, codec: null);

    /// <summary>The id that a widened filter asks for in both its forms, if it asks for just one.</summary>
    public static ObjectId? SoleId(BsonDocument filter, Codec? codec) =>
        filter.GetValue(ElementNames.Id, null) is BsonDocument { ElementCount: 1 } test
        && test.GetValue("$in", null) is BsonArray and [var one, var other] && other.Equals(Twin(one, codec))
            ? (one as BsonObjectId ?? other).AsObjectId
            : null;

    /// <summary>Filters that together match each of the ids once, and each fit in a command.</summary>
    public static IEnumerable<BsonDocument> Chunks(IEnumerable<BsonValue> ids, Codec? codec)
    {
        BsonArray chunk = [];
        var bytes = 0;
        foreach (var id in ids.Distinct())
        {
            chunk.AddRange(Forms(id, codec));
            bytes += VariableSize(id);
            if (chunk.Count >= IdsPerFilter || bytes >= BytesPerFilter)
            {
                yield return Conditions.In(ElementNames.Id, chunk);
                (chunk, bytes) = ([], 0);
            }
        }

        if (chunk.Count > 0)
        {
            yield return Conditions.In(ElementNames.Id, chunk);
        }
    }

    /// <summary>A caller's filter, with its conditions on the id made to hold for both forms.</summary>
    public static BsonDocument Widen(BsonDocument filter, Codec? codec) => codec is not { IsTextOrObjectId: true }
        ? filter
        : new BsonDocument { AllowDuplicateNames = filter.AllowDuplicateNames }
            .AddRange(filter.Select(condition => new BsonElement(condition.Name, Widen(condition, codec))));

    private static int VariableSize(BsonValue id) => id switch
    {
        BsonString text => text.Value.Length * 3,
        BsonBinaryData data => data.Bytes.Length,
        BsonDocument key => key.ToBson().Length,
        _ => 0,
    };

    private static BsonValue Widen(BsonElement condition, Codec codec) => condition switch
    {
        { Name: "$and" or "$or" or "$nor", Value: BsonArray parts } =>
            new BsonArray(parts.Select(part => part is BsonDocument one ? Widen(one, codec) : part)),
        { Name: ElementNames.Id } => WidenCondition(condition.Value, codec),
        _ => condition.Value,
    };

    private static BsonValue WidenCondition(BsonValue condition, Codec codec) => condition is not BsonDocument operators
        ? Twin(condition, codec) is null ? condition : EqualTo(condition, codec)
        : new BsonDocument(operators.Select(test => test switch
        {
            { Name: "$in" or "$nin", Value: BsonArray ids } =>
                new BsonElement(test.Name, new BsonArray(ids.SelectMany(id => Forms(id, codec)).Distinct())),
            { Name: "$eq" } when Twin(test.Value, codec) is not null && !operators.Contains("$in") =>
                new("$in", new BsonArray(Forms(test.Value, codec))),
            { Name: "$ne" } when Twin(test.Value, codec) is not null && !operators.Contains("$nin") =>
                new("$nin", new BsonArray(Forms(test.Value, codec))),
            { Name: "$not", Value: BsonDocument inner } => new(test.Name, WidenCondition(inner, codec)),
            _ => test,
        }));
}
