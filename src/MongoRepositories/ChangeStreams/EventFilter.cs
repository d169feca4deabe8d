using MongoDB.Bson;
using static MongoRepositories.ChangeStreams.ChangeEvent;

namespace MongoRepositories.ChangeStreams;

/// <summary>Says which events the server sends to one watcher.</summary>
/// <param name="visible">The documents that it watches, including those that a soft delete has marked.</param>
/// <param name="mark">The member of a soft delete, if the watcher does not see marked documents.</param>
internal sealed class EventFilter(BsonDocument visible, RestrictingMember? mark)
{
    private readonly BsonDocument? _unmarked = mark?.Restrict(Flags.Unset(mark.Member));

    public static BsonDocument Is(params string[] operations) => Conditions.In(OperationField, new BsonArray(operations));

    public static BsonDocument Sets(RestrictingMember member) =>
        BsonFilter.And(Is(Update), Conditions.Test($"updateDescription.updatedFields.{member.Element}", "$exists", true));

    /// <summary>The matches, and every update that has to be read the other way: by a lookup or by its image.</summary>
    public BsonDocument ToBson(bool usesPostImages)
    {
        var needsOtherWay = usesPostImages ? BsonFilter.Not(NestedFilter.HasDocument(AfterField)) : NestedFilter.HasDocument(BeforeField);
        return BsonFilter.Or([Writes(), Deletes(), BsonFilter.And(Is(Update), needsOtherWay)]);
    }

    private BsonDocument Writes()
    {
        var matches = BsonFilter.And(Is(Insert, Update, Replace), NestedFilter.In(AfterField, visible));
        if (_unmarked is null)
        {
            return matches;
        }

        // Of a marked document, only the write that has marked it is a change. A replace does not say which fields it changed.
        var hasNoPreImage = BsonFilter.Not(NestedFilter.HasDocument(BeforeField));
        var mayHaveMarked = BsonFilter.And(hasNoPreImage, BsonFilter.Or([Is(Replace), Sets(mark!)]));
        var isOrWasUnmarked =
            BsonFilter.Or([NestedFilter.In(AfterField, _unmarked), NestedFilter.In(BeforeField, _unmarked), mayHaveMarked]);
        return BsonFilter.And(matches, isOrWasUnmarked);
    }

    private BsonDocument Deletes()
    {
        var whole = BsonFilter.And(visible, _unmarked);
        if (whole.ElementCount == 0)
        {
            return Is(Delete);
        }

        var byPreImage = NestedFilter.In(BeforeField, whole);
        return BsonFilter.And(Is(Delete), NestedFilter.InKey(whole) is { } byKey ? BsonFilter.Or([byPreImage, byKey]) : byPreImage);
    }
}
