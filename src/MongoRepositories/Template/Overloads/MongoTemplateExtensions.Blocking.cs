using MongoDB.Driver;

namespace MongoRepositories;

// The blocking twins of the operations on entities.
public static partial class MongoTemplateExtensions
{
    /// <summary>Inserts a new entity, and returns it with its id, version and audit fields.</summary>
    public static T Insert<T>(this IMongoTemplate template, T entity)
        where T : class => Blocking.Run(() => template.InsertAsync(entity));

    /// <summary>Inserts new entities in one bulk write.</summary>
    public static IReadOnlyList<T> InsertAll<T>(this IMongoTemplate template, IEnumerable<T> entities)
        where T : class => Blocking.Run(() => template.InsertAllAsync(entities));

    /// <summary>Inserts an entity, or writes it to its document, and returns it with its id, version and audit fields.</summary>
    public static T Save<T>(this IMongoTemplate template, T entity)
        where T : class => Blocking.Run(() => template.SaveAsync(entity));

    /// <summary>Saves an entity so that its document holds only what the entity has, even where <c>Save</c> keeps the rest.</summary>
    public static T Replace<T>(this IMongoTemplate template, T entity)
        where T : class => Blocking.Run(() => template.ReplaceAsync(entity));

    /// <summary>Saves entities in one bulk write.</summary>
    public static IReadOnlyList<T> SaveAll<T>(this IMongoTemplate template, IEnumerable<T> entities)
        where T : class => Blocking.Run(() => template.SaveAllAsync(entities));

    /// <summary>Deletes an entity, checking its version if it has one.</summary>
    public static bool Remove<T>(this IMongoTemplate template, T entity)
        where T : class => Blocking.Run(() => template.RemoveAsync(entity));

    /// <summary>Deletes every match, and returns their number.</summary>
    public static long Remove<T>(this IMongoTemplate template, FilterDefinition<T> filter)
        where T : class => Blocking.Run(() => template.RemoveAsync(filter));

    /// <summary>The entity with this id, or null.</summary>
    public static T? FindById<T>(this IMongoTemplate template, object id)
        where T : class => Blocking.Run(() => template.FindByIdAsync<T>(id));

    /// <summary>The only match, or null.</summary>
    public static T? FindOne<T>(this IMongoTemplate template, FilterDefinition<T> filter)
        where T : class => Blocking.Run(() => template.FindOneAsync(filter));

    /// <summary>The first match in this order, or null.</summary>
    public static T? FindFirst<T>(this IMongoTemplate template, FilterDefinition<T> filter, Sort? sort = null)
        where T : class => Blocking.Run(() => template.FindFirstAsync(filter, sort));

    /// <summary>Every match.</summary>
    public static IReadOnlyList<T> Find<T>(this IMongoTemplate template, FilterDefinition<T> filter, Sort? sort = null)
        where T : class => Blocking.Run(() => template.FindAsync(filter, sort));

    /// <summary>One page of the matches, and their total.</summary>
    public static Page<T> FindPage<T>(this IMongoTemplate template, FilterDefinition<T> filter, PageRequest page)
        where T : class => Blocking.Run(() => template.FindPageAsync(filter, page));

    /// <summary>The next matches from a position, in an order that the id makes total.</summary>
    public static Window<T> Scroll<T>(
        this IMongoTemplate template, FilterDefinition<T> filter, ScrollPosition position, int size, Sort? sort = null)
        where T : class => Blocking.Run(() => template.ScrollAsync(filter, position, size, sort));

    /// <summary>The number of matches.</summary>
    public static long Count<T>(this IMongoTemplate template, FilterDefinition<T> filter)
        where T : class => Blocking.Run(() => template.CountAsync(filter));

    /// <summary>Whether anything matches.</summary>
    public static bool Exists<T>(this IMongoTemplate template, FilterDefinition<T> filter)
        where T : class => Blocking.Run(() => template.ExistsAsync(filter));

    /// <summary>Updates one match, raising its version and stamping its last-modified fields.</summary>
    public static UpdateResult UpdateFirst<T>(this IMongoTemplate template, FilterDefinition<T> filter, UpdateDefinition<T> update)
        where T : class => Blocking.Run(() => template.UpdateFirstAsync(filter, update));

    /// <summary>Updates every match, raising their versions and stamping their last-modified fields.</summary>
    public static UpdateResult UpdateMulti<T>(this IMongoTemplate template, FilterDefinition<T> filter, UpdateDefinition<T> update)
        where T : class => Blocking.Run(() => template.UpdateMultiAsync(filter, update));

    /// <summary>Updates one match or, if there is none, inserts a document made from the filter and the update.</summary>
    public static UpdateResult Upsert<T>(this IMongoTemplate template, FilterDefinition<T> filter, UpdateDefinition<T> update)
        where T : class => Blocking.Run(() => template.UpsertAsync(filter, update));

    /// <summary>Updates one match atomically, and returns it; null if there is none.</summary>
    public static T? FindAndModify<T>(
        this IMongoTemplate template, FilterDefinition<T> filter, UpdateDefinition<T> update, FindAndModifyOptions? options = null)
        where T : class => Blocking.Run(() => template.FindAndModifyAsync(filter, update, options));

    /// <summary>Deletes the first match in this order, and returns it; null if there is none.</summary>
    public static T? FindAndRemove<T>(this IMongoTemplate template, FilterDefinition<T> filter, Sort? sort = null)
        where T : class => Blocking.Run(() => template.FindAndRemoveAsync(filter, sort));

    /// <summary>The different values of a property path, or of its items, among the matches: ascending, and without null.</summary>
    public static IReadOnlyList<TValue> Distinct<T, TValue>(
        this IMongoTemplate template, string property, FilterDefinition<T>? filter = null)
        where T : class => Blocking.Run(() => template.DistinctAsync<T, TValue>(property, filter));

    /// <summary>Runs a pipeline on what the query filters let through.</summary>
    public static IReadOnlyList<TResult> Aggregate<T, TResult>(this IMongoTemplate template, PipelineDefinition<T, TResult> pipeline)
        where T : class => Blocking.Run(() => template.AggregateAsync(pipeline));

    /// <summary>Runs inserts, updates and deletes in order, and stops at a failure.</summary>
    public static BulkResult<T> BulkWrite<T>(this IMongoTemplate template, IEnumerable<WriteModel<T>> requests)
        where T : class => Blocking.Run(() => template.BulkWriteAsync(requests));

    /// <summary>Every match, fetched in batches while it is enumerated.</summary>
    public static IEnumerable<T> Stream<T>(this IMongoTemplate template, FilterDefinition<T> filter, Sort? sort = null)
        where T : class => Enumerate(template.StreamAsync(filter, sort));

    private static IEnumerable<T> Enumerate<T>(IAsyncEnumerable<T> stream)
    {
        var items = stream.GetAsyncEnumerator();
        try
        {
            while (Blocking.Run(items, static items => items.MoveNextAsync()))
            {
                yield return items.Current;
            }
        }
        finally
        {
            Blocking.Run(() => items.DisposeAsync().AsTask());
        }
    }
}
