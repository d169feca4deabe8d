using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Entities;

/// <summary>Makes a sparse index leave out the documents that have no value, however that is stored and whatever the server.</summary>
internal static class SparseIndexes
{
    private const string CountsNull = "is sparse, but a null is stored for its keys, so only one document can be without a value. "
        + "Drop it and start again, on MongoDB 6.0 or later if it has several keys.";

    public static DeclaredIndex LeaveOutAbsentValues(DeclaredIndex index, DocumentModel root)
    {
        var sparse = index.Specification;
        if (!sparse.Contains("sparse"))
        {
            return index;
        }

        // The strict Stable API has no sparse indexes.
        var keys = sparse["key"].AsBsonDocument.Names.ToList();
        var whereExists = AsPartial(sparse, keys.Select(key => Test(key, "$exists", true)));
        if (!index.OptionalMembers.Any(member => StoresNull(member, root)))
        {
            return index with { Substitutes = [.. index.Substitutes, new(whereExists)] };
        }

        // A sparse index holds a stored null like any value. Before 6.0, a partial one cannot have $or.
        var whereTyped = AsPartial(sparse, keys.Select(HasType));
        return index with
        {
            Specification = AsPartial(sparse, keys.SelectMany(HasValue)),
            Substitutes = [.. index.Substitutes, new(whereTyped), new(sparse, CountsNull), new(whereExists, CountsNull)],
        };
    }

    private static bool StoresNull(MemberModel member, DocumentModel root)
    {
        var canBeNull = !member.Type.IsValueType || Nullable.GetUnderlyingType(member.Type) is not null;

        // The key of a DBRef is inside it, so it is missing from a null one.
        if (!canBeNull || member.Reference is { IsDbRef: true })
        {
            return false;
        }

        return member.WritesNull || ModelGraph.DocumentsIn(root.Codec, codec => codec.Document?.Family.Models ?? [])
            .Any(model => model.Members.Any(own => own.Storage == member.Storage && model.InitialValues.NeedsNull(own)));
    }

    // $type alone says it all, but the server uses a partial index for a look-up only if it sees the value within a range.
    private static IEnumerable<BsonDocument> HasValue(string key)
    {
        BsonValue[] leastOfEachType =
            ["", double.NegativeInfinity, ObjectId.Empty, new BsonBinaryData([]), new BsonDateTime(long.MinValue), new BsonDocument()];
        return leastOfEachType.Select(least => Test(key, "$gte", least)).Append(HasType(key));
    }

    // A list is tested by its items, so an empty one has no value.
    private static BsonDocument HasType(string key) =>
        Test(key, "$type", new BsonArray { "string", "number", "objectId", "binData", "date", "object", "bool", "timestamp", "regex" });

    private static BsonDocument Test(string key, string comparison, BsonValue value) => new(key, new BsonDocument(comparison, value));

    private static BsonDocument AsPartial(BsonDocument sparse, IEnumerable<BsonDocument> anyOf)
    {
        var tests = new BsonArray(anyOf);
        return new BsonDocument(sparse.Where(option => option.Name != "sparse"))
            .Set("partialFilterExpression", tests.Count == 1 ? tests[0] : new BsonDocument("$or", tests));
    }
}
