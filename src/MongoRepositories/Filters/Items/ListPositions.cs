using MongoDB.Bson;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>
/// The server has one position for an update's <c>$</c>, and each condition on any list overwrites it, in an order of the server's
/// choosing. Only those under an <c>$or</c> leave it alone.
/// </summary>
internal static class ListPositions
{
    /// <summary>A filter for the same documents that gives <c>$</c> no position.</summary>
    public static BsonDocument Hide(BsonDocument filter, DocumentModel entity)
    {
        var conditions = BsonFilter.Conjuncts(filter)
            .ToLookup(condition => MayMeetList(condition, entity), condition => new BsonDocument(condition));
        if (!conditions[true].Any())
        {
            return filter;
        }

        // No id is a pattern. The server cannot know that, so it keeps the $or, and the index of the ids answers this branch at once.
        var never = Conditions.Test(ElementNames.Id, "$type", "regex");
        return BsonFilter.And([.. conditions[false], BsonFilter.Or([BsonFilter.And([.. conditions[true]]), never])]);
    }

    /// <summary>Follows a name as the stored one that it is, or else as that of a property.</summary>
    public static ResolvedPath Resolve(FieldPath start, string name) =>
        PathResolver.Resolve(start, name, PathNames.Stored) is { Field: not null } stored
            ? stored
            : PathResolver.Resolve(start, name, PathNames.Either);

    /// <summary>The paths that an update's operators change.</summary>
    public static IEnumerable<string> PathsOf(BsonValue update) =>
        (update as BsonDocument)?.Values.OfType<BsonDocument>().SelectMany(fields => fields.Names) ?? [];

    /// <summary>Such a search must stand at the top of a filter.</summary>
    public static bool IsNear(BsonValue test) => BsonFilter.OperatorsOf(test)?.Names.Any(name => name is "$near" or "$nearSphere") == true;

    // The server may simplify a caller's $or or $nor to a plain condition, so those count too.
    private static bool MayMeetList(BsonElement condition, DocumentModel entity)
    {
        if (condition.Value is BsonArray parts && BsonFilter.IsLogical(condition.Name))
        {
            return parts.OfType<BsonDocument>().SelectMany(part => part).Any(inner => MayMeetList(inner, entity));
        }

        if (condition.Name is ElementNames.Id or ['$', ..] || IsNear(condition.Value))
        {
            return false;
        }

        var path = Resolve(FieldPath.Root(entity), condition.Name);
        return path.Field is null || path.Steps.Any(step => step.Codec.Kind is ValueKind.Collection or ValueKind.Any);
    }
}
