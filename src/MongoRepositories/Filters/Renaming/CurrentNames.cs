using System.Collections.Immutable;
using MongoDB.Bson;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;
using static MongoRepositories.Filters.Pipelines;

namespace MongoRepositories.Filters;

/// <summary>
/// Has the server put values under their current names before an expression or a stage sees them. Only the elements that those name are
/// moved, each as often as it is named, which also ends the descent into a class that holds its own kind.
/// </summary>
internal static class CurrentNames
{
    /// <summary>The pipeline, with the values moved after the stages that can use an index.</summary>
    /// <param name="written">The stages as the caller wrote them.</param>
    /// <param name="rewritten">The same stages after the rules.</param>
    /// <param name="entity">The entity.</param>
    public static List<BsonDocument> InPipeline(List<BsonDocument> written, List<BsonDocument> rewritten, DocumentModel entity)
    {
        var first = written.FindIndex(stage => !NeedsNoMove(stage, entity));
        return first >= 0 && StageBefore(new BsonArray(written[first..]), entity) is { } move
            ? [.. rewritten[..first], move, .. rewritten[first..]]
            : rewritten;
    }

    /// <summary>The stages to put before a sort; null if its keys have no former names.</summary>
    public static List<BsonDocument>? BeforeSort(IReadOnlyList<BsonDocument> stages, BsonDocument sort, DocumentModel entity)
    {
        if (!sort.Names.Any(key => RenamedPath.Of(entity, key).HasFormerName) || StageBefore(sort, entity) is not { } move)
        {
            return null;
        }

        var leading = stages.TakeWhile(stage => NeedsNoMove(stage, entity)).ToList();
        return [.. leading, move, .. stages.Skip(leading.Count)];
    }

    /// <summary>The stage that moves what later ones name; null if they name nothing that has a former name.</summary>
    public static BsonDocument? StageBefore(BsonValue stages, DocumentModel entity)
    {
        var (fields, formers) = Moves("$", entity.Codec, [.. Expressions.NamesIn(stages)]);
        fields.AddRange(formers.Select(name => new BsonElement(name, "$$REMOVE")));
        return fields.ElementCount == 0 ? null : new("$set", fields);
    }

    /// <summary>The expression over a moved copy of its document; null if it needs none.</summary>
    public static BsonValue? InExpression(BsonValue expression, Codec document) =>
        Moved("$$CURRENT", document, [.. Expressions.NamesIn(expression)]) is { } moved
            ? Let("CURRENT", moved, WithoutRoot(expression))
            : null;

    private static bool NeedsNoMove(BsonDocument stage, DocumentModel entity) => OperatorOf(stage).Name switch
    {
        "$match" or "$skip" or "$limit" or "$sample" or "$geoNear" or "$search" or "$vectorSearch" => true,
        "$sort" => StageBefore(stage, entity) is null,
        _ => false,
    };

    // CURRENT can be bound anew, and ROOT cannot.
    private static BsonValue WithoutRoot(BsonValue expression) => expression switch
    {
        BsonString { Value: var path } when FieldSets.Overlap(path, "$$ROOT") => "$$CURRENT" + path["$$ROOT".Length..],
        BsonArray items => new BsonArray(items.Select(WithoutRoot)),
        BsonDocument fields when !fields.Contains("$literal") =>
            new BsonDocument(fields.Select(one => new BsonElement(one.Name, WithoutRoot(one.Value)))),
        _ => expression,
    };

    /// <summary>The new values of a document's elements, and the former elements to remove. One that is named itself is kept.</summary>
    private static (BsonDocument Fields, List<string> Formers) Moves(string owner, Codec document, ImmutableList<string> named)
    {
        var (fields, formers) = (new BsonDocument(), new List<string>());
        foreach (var member in FormerNames.MembersOf(document).Where(one => named.Contains(one.ElementName)).Distinct())
        {
            var value = member.StoredNames.Select(name => (BsonValue)(owner + name)).Reverse()
                .Aggregate((older, newer) => IfType(newer, "missing", older, newer));
            var inside = Moved("$$value", member.Codec, named.Remove(member.ElementName));
            if (inside is not null || member.FormerNames.Count > 0)
            {
                fields[member.ElementName] = inside is null ? value : Let("value", value, inside);
                formers.AddRange(member.FormerNames.Except(named).Except(formers).ToList());
            }
        }

        return (fields, formers);
    }

    /// <summary>The value of a variable with its members moved; null if none is to be.</summary>
    private static BsonDocument? Moved(string variable, Codec codec, ImmutableList<string> named)
    {
        if (!FormerNames.AreIn(codec))
        {
            return null;
        }

        if (codec.Kind == ValueKind.Collection)
        {
            return Moved("$$this", codec.Item!, named) is { } item ? IfType(variable, "array", Map(variable, item), variable) : null;
        }

        if (codec.Kind == ValueKind.Dictionary)
        {
            if (Moved("$$this.v", codec.Item!, named) is not { } entry)
            {
                return null;
            }

            var entries = Map(new BsonDocument("$objectToArray", variable), new BsonDocument { { "k", "$$this.k" }, { "v", entry } });
            return IfType(variable, "object", new BsonDocument("$arrayToObject", entries), variable);
        }

        var (fields, formers) = Moves(variable + ".", codec, named);
        return fields.ElementCount == 0
            ? null
            : IfType(variable, "object", Call("$mergeObjects", Without(variable, formers), fields), variable);
    }

    private static BsonValue Without(string document, List<string> names) => names.Count == 0 ? document : new BsonDocument(
        "$arrayToObject",
        new BsonDocument("$filter", new BsonDocument
        {
            { "input", new BsonDocument("$objectToArray", document) },
            { "cond", Call("$not", Call("$in", "$$this.k", new BsonArray(names))) },
        }));

    private static BsonDocument IfType(BsonValue value, string type, BsonValue then, BsonValue otherwise) =>
        Call("$cond", Call("$eq", new BsonDocument("$type", value), type), then, otherwise);

    private static BsonDocument Map(BsonValue items, BsonValue each) =>
        new("$map", new BsonDocument { { "input", items }, { "in", each } });

    private static BsonDocument Let(string name, BsonValue value, BsonValue body) =>
        new("$let", new BsonDocument { { "vars", new BsonDocument(name, value) }, { "in", body } });
}
