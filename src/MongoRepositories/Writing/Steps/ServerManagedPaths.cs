using MongoDB.Bson;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Writing;

/// <summary>Tells whether an update changes nothing but <see cref="ServerManagedAttribute"/> members.</summary>
internal static class ServerManagedPaths
{
    public static bool AreAllOf(BsonValue update, DocumentModel entity)
    {
        if (!entity.Family.Models.Any(model => model.Saving.KeepsUnknown))
        {
            return false;
        }

        var paths = update is BsonArray stages ? stages.SelectMany(PathsOfStage).ToList() : [.. update.AsBsonDocument.SelectMany(PathsOf)];
        return paths.Count > 0 && paths.TrueForAll(path => path is not null && IsManaged(entity.Codec, path.Split('.')));
    }

    private static IEnumerable<string?> PathsOf(BsonElement change) => change.Name switch
    {
        "$setOnInsert" => [],
        "$rename" => change.Value.AsBsonDocument.SelectMany(rename => (string?[])[rename.Name, rename.Value.ToString()]),
        _ => change.Value.AsBsonDocument.Names,
    };

    // Null stands for a stage that may change anything.
    private static IEnumerable<string?> PathsOfStage(BsonValue stage) => Pipelines.OperatorOf(stage) switch
    {
        { Name: "$set" or "$addFields", Value: BsonDocument fields } => fields.Names,
        { Name: "$unset", Value: BsonString name } => [name.Value],
        { Name: "$unset", Value: BsonArray names } => names.Select(name => name.ToString()),
        _ => [null],
    };

    private static bool IsManaged(Codec codec, string[] steps)
    {
        if (steps is not [var step, .. var rest] || SaveRules.EmbeddedIn(codec) is not { } document)
        {
            return false;
        }

        if (codec.Kind != ValueKind.Document)
        {
            // The step is an index, a positional operator or a key.
            return IsManaged(codec.Item!, rest);
        }

        var members = document.Family.Models.SelectMany(model => model.Members).Where(member => member.StoredNames.Contains(step)).ToList();
        return members.Count > 0 && members.TrueForAll(member => SaveRules.IsServerManaged(member) || IsManaged(member.Codec, rest));
    }
}
