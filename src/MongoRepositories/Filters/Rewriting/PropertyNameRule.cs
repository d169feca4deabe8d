using MongoDB.Bson;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>
/// Refuses a property's name where its stored name belongs: in JSON, which the driver sends as it is, or after a cast in a builder,
/// where the driver goes by its own class map. A filter would match nothing, and an update would store a second element.
/// </summary>
internal sealed class PropertyNameRule : FilterRule
{
    public static void CheckUpdate(BsonDocument update, DocumentModel entity)
    {
        var changes = update.Where(change => change is { Name: ['$', ..] and not ("$rename" or "$unset"), Value: BsonDocument });
        foreach (var name in changes.SelectMany(change => change.Value.AsBsonDocument.Names))
        {
            Check(name, PathResolver.Resolve(FieldPath.Root(entity), name, PathNames.Stored), nameof(update));
        }
    }

    public override bool AppliesTo(FilterOrigin origin) => origin is FilterOrigin.Builder or FilterOrigin.Json;

    public override BsonDocument? Rewrite(in FieldCondition condition)
    {
        // $exists, like $rename and $unset above, is how a migration deals with the elements of an older spelling.
        if (condition.Path is { } path && condition.Operators?.Contains("$exists") != true)
        {
            Check(condition.Name, path, "filter");
        }

        return null;
    }

    private static void Check(string written, ResolvedPath path, string parameter)
    {
        if (path.Unknown is not [var step, ..] || path.LastKnown.Codec.Leaf is not ({ Document: { } owner } and not IReferenceCodec))
        {
            return;
        }

        var members = owner.Family.Models.Prepend(owner).SelectMany(model => model.Members).ToList();
        if (!members.Exists(member => member.ElementName == step) && members.Find(member => member.Name == step) is { } property)
        {
            throw new ArgumentException(
                $"The {parameter} names '{written}', but {owner.Type.Display()}.{step} is stored as '{property.ElementName}'. "
                + "Use stored names in JSON, in a BsonDocument, after $[] in a path, and in place of a cast to a subtype in Builders.",
                parameter);
        }
    }
}
