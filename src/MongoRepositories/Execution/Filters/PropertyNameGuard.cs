using MongoDB.Bson;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Execution;

/// <summary>
/// Refuses a property's name in JSON that the driver sends as it is. <c>[Query]</c> maps such names, so the slip is an easy one: the
/// filter would match nothing, and the update would store a second element beside the mapped one.
/// </summary>
internal static class PropertyNameGuard
{
    public static void CheckFilter(BsonDocument filter, DocumentModel entity)
    {
        foreach (var condition in filter)
        {
            if (condition is { Name: "$and" or "$or" or "$nor", Value: BsonArray parts })
            {
                parts.OfType<BsonDocument>().ToList().ForEach(part => CheckFilter(part, entity));
            }
            // $exists, like $rename and $unset below, is how a migration deals with the elements of an older spelling.
            else if (condition.Value is not BsonDocument operators || !operators.Contains("$exists"))
            {
                Check(condition.Name, entity, nameof(filter));
            }
        }
    }

    public static void CheckUpdate(BsonDocument update, DocumentModel entity)
    {
        foreach (var change in update)
        {
            if (change is { Name: ['$', ..] and not ("$rename" or "$unset"), Value: BsonDocument fields })
            {
                foreach (var field in fields)
                {
                    Check(field.Name, entity, nameof(update));
                }
            }
        }
    }

    private static void Check(string path, DocumentModel entity, string parameter)
    {
        var name = path.IndexOf('.', StringComparison.Ordinal) is > 0 and var dot ? path[..dot] : path;
        if (entity.Member(name) is { } member && member.ElementName != name
            && !entity.Family.Models.Any(model => model.Members.Any(other => other.ElementName == name)))
        {
            throw new ArgumentException(
                $"The {parameter} names '{name}', but {entity.Type.Display()}.{name} is stored as '{member.ElementName}'. "
                + "Use stored names in JSON and in a BsonDocument, or build it with Builders.",
                parameter);
        }
    }
}
