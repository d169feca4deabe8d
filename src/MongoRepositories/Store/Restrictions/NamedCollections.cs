using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Store;

/// <summary>What a collection's name means in one call, where a stage, a drop or a raw document knows no more than the name.</summary>
internal static class NamedCollections
{
    /// <summary>The entities whose query filters together cover the collection.</summary>
    public static List<EntityModel> OwnersOf(this CallContext call, string collection, EntityModel? origin = null)
    {
        var owners = call.Scope.Entities.Owners;

        // A function is asked only if its answer matters, as it may work only in a request.
        var chosen = ChosenClasses(call)
            .Select(model => (Model: model, Owners: owners.Of(model.Collection, origin).FindAll(owner => IsFiltered(owner, call))))
            .Where(one => one.Owners.Count > 0 && call.CollectionOf(one.Model) == collection)
            .SelectMany(one => one.Owners);
        return [.. owners.Of(collection, origin).Union(chosen)];
    }

    /// <summary>The collection that a stage means. An attribute cannot know a chosen name, so the declared one stands for it.</summary>
    public static string CollectionMeantBy(this CallContext call, string name) =>
        ChosenClasses(call).FirstOrDefault(model => model.Collection == name) is { } chosen ? call.CollectionOf(chosen) : name;

    /// <summary>Nothing could keep a raw document to its tenant, or turn its delete into a mark.</summary>
    public static void RefuseRawAccess(this CallContext call, string collection)
    {
        if (call.OwnersOf(collection).Find(owner => IsFiltered(owner, call)) is { } owner)
        {
            throw new InvalidOperationException(
                $"{call.Runner.Method}: BsonDocument would bypass the query filters of {owner.Type.Display()} in collection "
                + $"{Wording.Quote(collection)}. Use {owner.Type.Display()}, or turn those filters off with IgnoringFilters.");
        }
    }

    private static bool IsFiltered(EntityModel entity, CallContext call) => entity.Filters.Any(bound => !call.Ignores(bound.Filter.Name))
        || (entity.Tenant is not null && !call.Ignores(QueryFilterNames.Tenant))
        || (entity.SoftDelete is not null && !call.Ignores(QueryFilterNames.SoftDelete));

    private static IEnumerable<DocumentModel> ChosenClasses(CallContext call) =>
        call.Mapping.CollectionChoices.Keys.Select(type => call.Mapping.CodecFor(type).Document).OfType<DocumentModel>();
}
