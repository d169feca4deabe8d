using MongoDB.Bson;
using MongoDB.Driver;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Writing;

/// <summary>The write step by which the <c>$</c> and <c>$[name]</c> of an update stand for the items that the caller means.</summary>
internal static class ListItems
{
    public static TargetedIntent Apply(TargetedIntent write, EntityStore store)
    {
        if (write is not UpdateIntent update)
        {
            return write;
        }

        if (update.ArrayFilters is { } filters)
        {
            update = update with { ArrayFilters = [.. filters.Select(filter => Translated(filter, update.Update, store.Entity))] };
        }

        var entity = store.Entity.Document;
        return PositionalList(update.Update, entity) is not { } list ? update : update with
        {
            Target = update.Target with { Filter = new PositionalFilter(entity, list).Of(update.Target.Filter) },
            IsPositional = true,
        };
    }

    /// <summary>The lists in which the update's paths have this step.</summary>
    private static List<string> ListsBefore(string step, BsonValue update, DocumentModel entity) =>
    [
        .. ListPositions.PathsOf(update).Where(path => path.Contains(step, StringComparison.Ordinal))
            .Select(path => path.Split('.'))
            .Where(steps => Array.LastIndexOf(steps, step) > 0)
            .Select(steps => string.Join('.', steps[..Array.LastIndexOf(steps, step)]))
            .Select(list => ListPositions.Resolve(FieldPath.Root(entity), list).Stored)
            .Distinct(),
    ];

    private static string? PositionalList(BsonValue update, DocumentModel entity) => ListsBefore("$", update, entity) switch
    {
        [] => null,
        [var list] when !list.Contains(".$", StringComparison.Ordinal) => list,
        [var inner] => throw new ArgumentException(
            $"The update of {entity.Type.Display()} changes '{inner}.$', but $ is always a position in the outermost list. "
            + "Choose the inner items with $[name] and an array filter."),
        var lists => throw new ArgumentException(
            $"The update of {entity.Type.Display()} has $ in '{lists[0]}' and in '{lists[1]}', but $ is one position in one list. "
            + "Choose the items of the other with $[name] and an array filter."),
    };

    private static BsonDocumentArrayFilterDefinition<BsonValue> Translated(
        ArrayFilterDefinition given, BsonValue update, EntityModel entity)
    {
        var mapping = entity.Document.Mapping;
        var rendered = given.Render(mapping.CodecFor(given.ItemType).Serializer, new SubtypeSerializers(mapping));
        var filter = NestingLimit.Shallow(rendered, "arrayFilters");
        var identifier = ArrayFilter.IdentifierOf(filter) ?? "";
        var translations = ListsBefore($"$[{identifier}]", update, entity.Document)
            .Select(list => ListPositions.Resolve(FieldPath.Root(entity.Document), list).Field is { } field
                ? new ArrayFilter(field, identifier, entity.Rewriter).Translate(filter)
                : filter)
            .Distinct().ToList();
        return translations.Count <= 1
            ? new BsonDocumentArrayFilterDefinition<BsonValue>(translations.FirstOrDefault(filter))
            : throw new ArgumentException(
                $"The update of {entity.Type.Display()} has $[{identifier}] in lists whose items are stored differently. "
                + "Give each list a name and an array filter of its own.");
    }
}
