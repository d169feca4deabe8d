using MongoDB.Bson;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>Tests for null and for empty. The server takes a list with a null item for null, so a list is told by its first item.</summary>
internal static class Absence
{
    public static BsonDocument Null(FieldPath path, bool negated = false)
    {
        var isNull = new BsonDocument(path.Stored, BsonNull.Value);
        if (!IsOneList(path))
        {
            return negated ? Conditions.Test(path.Stored, "$ne", BsonNull.Value) : isNull;
        }

        var isNoList = BsonFilter.And(isNull, Empty(path, negated: false));
        return negated ? BsonFilter.Not(isNoList) : isNoList;
    }

    public static BsonDocument Empty(FieldPath path, bool negated) => path.Codec.Kind switch
    {
        _ when IsOneList(path) => Conditions.Test(path.Join("0"), "$exists", negated),
        ValueKind.Collection when negated => BsonFilter.Not(Empty(path, negated: false)),
        ValueKind.Collection => BsonFilter.Or([Null(path), Conditions.Test(path.Stored, "$size", 0)]),
        ValueKind.Any when !path.CrossesArray => negated
            ? BsonFilter.Not(Empty(path, negated: false))
            : Conditions.Test(path.Stored, "$in", EmptyValues(ValueKind.Any)).Add(path.Join("0"), new BsonDocument("$exists", false)),
        var kind when negated => NoneOf(path, EmptyValues(kind)),
        var kind => Conditions.Test(path.Stored, "$in", EmptyValues(kind)),
    };

    // Only a $ne of its own tells the server that a sparse index has every match.
    private static BsonDocument NoneOf(FieldPath path, BsonArray empty) => new(
        path.Stored, new BsonDocument { { "$ne", BsonNull.Value }, { "$nin", new BsonArray(empty.Where(value => !value.IsBsonNull)) } });

    private static BsonArray EmptyValues(ValueKind kind) => kind switch
    {
        ValueKind.Text => [BsonNull.Value, ""],
        ValueKind.Any => [BsonNull.Value, "", new BsonArray(), new BsonDocument()],
        _ => [BsonNull.Value, new BsonDocument()],
    };

    private static bool IsOneList(FieldPath path) => path is { Codec.Kind: ValueKind.Collection, CrossesArray: false };
}
