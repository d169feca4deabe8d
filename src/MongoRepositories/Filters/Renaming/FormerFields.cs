using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>Makes a find's projection fetch, or leave out, the former elements along with the current ones.</summary>
internal static class FormerFields
{
    public static BsonDocument AddedTo(BsonDocument projection, DocumentModel entity)
    {
        var fields = new BsonDocument(projection);
        foreach (var field in projection)
        {
            if (IsComputed(field.Value))
            {
                fields[field.Name] = CurrentNames.InExpression(field.Value, entity.Codec) ?? field.Value;
                continue;
            }

            foreach (var former in RenamedPath.Of(entity, field.Name).FormerPaths())
            {
                fields.Add(former, field.Value, !fields.Names.Any(name => FieldSets.Overlap(name, former)));
            }
        }

        return fields;
    }

    private static bool IsComputed(BsonValue value) =>
        !value.IsNumeric && !value.IsBoolean && Pipelines.OperatorOf(value).Name is not ("$slice" or "$elemMatch" or "$meta");
}
