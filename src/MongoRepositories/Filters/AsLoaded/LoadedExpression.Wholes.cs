using System.Collections.Immutable;
using MongoDB.Bson;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;
using static MongoRepositories.Filters.Pipelines;

namespace MongoRepositories.Filters;

// An object that is handed on whole, as to First() or SelectMany, cannot be followed. So it gets its loaded members before it goes.
internal sealed partial class LoadedExpression
{
    private const string Held = "loadedWhole";

    private static BsonDocument Changed(BsonValue value, string type, BsonValue change) => new("$let", new BsonDocument
    {
        { "vars", new BsonDocument(Held, value) },
        { "in", Call("$cond", HasType($"$${Held}", type), change, $"$${Held}") },
    });

    private static BsonDocument WithEntries(BsonValue dictionary, BsonValue each)
    {
        var entries = Map(new BsonDocument("$objectToArray", $"$${Held}"), new BsonDocument { { "k", $"$${Item}.k" }, { "v", each } });
        return Changed(dictionary, "object", new BsonDocument("$arrayToObject", entries));
    }

    /// <summary>Where the value of a field, of <c>$$ROOT</c> or of an item's variable is in the entity.</summary>
    private FieldPath? PathOf(BsonValue expression) => (expression as BsonString)?.Value switch
    {
        "$$ROOT" => scope.IsAsStored ? scope.Root : null,
        ['$', '$', .. var variable] when items.GetValueOrDefault(variable) is { Codec.Item: { } item } list => list with { Codec = item },
        _ => FieldOf(expression)?.Field is { FirstList: 0 } field ? field.Field : null,
    };

    /// <summary>Each name is used once on the way down, which ends the descent into a class that holds its own kind.</summary>
    private BsonValue Whole(BsonValue value, FieldPath? path, ImmutableList<string> names) => path?.Codec switch
    {
        { Kind: ValueKind.Dictionary, Item: { } item } =>
            Whole($"$${Item}.v", path with { Codec = item }, names) is BsonDocument each ? WithEntries(value, each) : value,
        null or { Leaf: IReferenceCodec or { Document: null } } => value,
        { Kind: ValueKind.Collection, Item: { } item } =>
            Whole($"$${Item}", path with { Codec = item }, names) is BsonDocument each ? Map(value, each) : value,
        { Kind: ValueKind.Document, Document: { } model } => WholeObject(value, path, model, names),
        _ => value,
    };

    private BsonValue WholeObject(BsonValue value, FieldPath path, DocumentModel model, ImmutableList<string> names)
    {
        var members = new BsonDocument();
        foreach (var name in model.Members.Select(member => member.ElementName).Intersect(names).Where(name => name != ElementNames.Id))
        {
            var field = fields.Of(path, name);
            if (!field.Cases.Any(absent => absent.IsOfSubtypes)
                && Whole(Value($"$${Held}.", field), field.Field, names.Remove(name)) is BsonDocument loaded)
            {
                members[name] = loaded;
            }
        }

        return members.ElementCount == 0 ? value : Changed(value, "object", Call("$mergeObjects", $"$${Held}", members));
    }
}
