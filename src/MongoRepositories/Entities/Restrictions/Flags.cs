using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Entities;

/// <summary>
/// Tests a mark of deletion by listing the values that it has when it is not set. With <c>$ne</c>, an index that has the mark among
/// its keys could not give the order of the keys after it.
/// </summary>
internal static class Flags
{
    /// <summary>Matches where a bool is false or a date is null, and where a document is older than the member.</summary>
    public static BsonDocument Unset(MemberModel member) => IsBool(member)
        ? Conditions.In(member.ElementName, [member.Codec.ToBsonValue(false), BsonNull.Value])
        : new(member.ElementName, BsonNull.Value);

    /// <summary>Whether <see cref="Unset"/> does not match this document.</summary>
    public static bool IsSet(MemberModel member, BsonDocument document) =>
        document.GetValue(member.ElementName, null) is { IsBsonNull: false } value
        && !(IsBool(member) && IdValues.Comparable(value) == IdValues.Comparable(member.Codec.ToBsonValue(false)));

    public static bool IsBool(MemberModel member) => (Nullable.GetUnderlyingType(member.Type) ?? member.Type) == typeof(bool);

    /// <summary>The same filter, with that test in place of the one that the driver makes of <c>!entity.Deleted</c>.</summary>
    public static BsonDocument WithoutNegations(BsonDocument filter, DocumentModel entity) =>
        BsonFilter.HasOnlyValues(filter) ? filter : ReplaceNegations(filter, entity);

    private static BsonDocument ReplaceNegations(BsonDocument filter, DocumentModel entity)
    {
        var conditions = BsonFilter.Conjuncts(filter).ToList();
        return conditions.Exists(condition => NegatedBy(condition) is not null)
            ? BsonFilter.And([.. conditions.Select(one => NegatedBy(one) is { } flag ? Unset(flag) : new BsonDocument(one))])
            : filter;

        // Another codec may read more values than these as false.
        MemberModel? NegatedBy(BsonElement condition) =>
            Pipelines.OperatorOf(condition.Value) is { Name: "$ne", Value: BsonBoolean { Value: true } }
                ? entity.Members.FirstOrDefault(member => member.ElementName == condition.Name && member.Codec is BooleanCodec)
                : null;
    }
}
