using MongoDB.Bson;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Execution;

/// <summary>
/// Refuses a property's name where its stored name belongs: in JSON, which the driver sends as it is, or after a cast in a builder,
/// where the driver goes by its own class map. A filter would match nothing, and an update would store a second element.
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
        var document = entity;
        foreach (var step in path.Split('.').Where(step => step is not ['$', ..] && !step.All(char.IsAsciiDigit)))
        {
            var members = document.Family.Models.Prepend(document).SelectMany(model => model.Members);
            var stored = members.FirstOrDefault(member => member.ElementName == step);
            if (stored is null && members.FirstOrDefault(member => member.Name == step) is { } named)
            {
                throw new ArgumentException(
                    $"The {parameter} names '{path}', but {document.Type.Display()}.{step} is stored as '{named.ElementName}'. "
                    + "Use stored names in JSON, in a BsonDocument, after $[] in a path, and in place of a cast to a subtype in Builders.",
                    parameter);
            }

            if (stored?.Codec.Leaf is not ({ Document: { } nested } and not IReferenceCodec))
            {
                return;
            }

            document = nested;
        }
    }
}
