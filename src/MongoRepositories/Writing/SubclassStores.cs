using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Writing;

/// <summary>Finds where the template writes an entity that is passed as a base class, when its own class names a collection.</summary>
internal static class SubclassStores
{
    /// <summary>The store of each entity. Its id is null if it cannot have a document yet.</summary>
    public static async ValueTask<EntityStore[]> StoresOfAsync(this EntityStore store, List<(EntityModel Model, BsonValue? Id)> entities)
    {
        var stores = new EntityStore[entities.Count];
        Array.Fill(stores, store);
        var leaving = Enumerable.Range(0, entities.Count).Where(index => store.BelongsElsewhere(entities[index].Model));
        foreach (var ofClass in leaving.GroupBy(index => entities[index].Model))
        {
            // A repository of the base class stores its subclasses with it. Such a document must not get a second one.
            var marker = TypeFamily.FilterFor([ofClass.Key.Document]);
            var isWithBase = await store.WhichAreStoredAsync(ofClass.SelectMany(FormsOf), marker).ConfigureAwait(false);
            var own = store.Call.StoreOf(ofClass.Key.Type);
            foreach (var index in ofClass.Where(index => !Array.Exists(FormsOf(index), isWithBase)))
            {
                stores[index] = own;
            }
        }

        return stores;

        BsonValue[] FormsOf(int index) => entities[index] is (var model, { } id) ? model.KnownIdForms(id) : [];
    }

    public static bool BelongsElsewhere(this EntityStore store, EntityModel model) =>
        store.FollowsSubclasses && model.Document.HasDeclaredCollection && store.Call.CollectionOf(model.Document) != store.CollectionName;
}
