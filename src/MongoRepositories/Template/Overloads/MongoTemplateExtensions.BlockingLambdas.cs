using System.Linq.Expressions;
using MongoDB.Driver;

namespace MongoRepositories;

// The blocking twins that take lambdas.
public static partial class MongoTemplateExtensions
{
    /// <summary>The only match, or null.</summary>
    public static T? FindOne<T>(this IMongoTemplate template, Expression<Func<T, bool>> filter)
        where T : class => template.FindOne(Where(filter));

    /// <summary>The first match in this order, or null.</summary>
    public static T? FindFirst<T>(this IMongoTemplate template, Expression<Func<T, bool>> filter, Sort? sort = null)
        where T : class => template.FindFirst(Where(filter), sort);

    /// <summary>Every match.</summary>
    public static IReadOnlyList<T> Find<T>(this IMongoTemplate template, Expression<Func<T, bool>> filter, Sort? sort = null)
        where T : class => template.Find(Where(filter), sort);

    /// <summary>One page of the matches, and their total.</summary>
    public static Page<T> FindPage<T>(this IMongoTemplate template, Expression<Func<T, bool>> filter, PageRequest page)
        where T : class => template.FindPage(Where(filter), page);

    /// <summary>The next matches from a position, in an order that the id makes total.</summary>
    public static Window<T> Scroll<T>(
        this IMongoTemplate template, Expression<Func<T, bool>> filter, ScrollPosition position, int size, Sort? sort = null)
        where T : class => template.Scroll(Where(filter), position, size, sort);

    /// <summary>The number of matches.</summary>
    public static long Count<T>(this IMongoTemplate template, Expression<Func<T, bool>> filter)
        where T : class => template.Count(Where(filter));

    /// <summary>Whether anything matches.</summary>
    public static bool Exists<T>(this IMongoTemplate template, Expression<Func<T, bool>> filter)
        where T : class => template.Exists(Where(filter));

    /// <summary>Updates one match, raising its version and stamping its last-modified fields.</summary>
    public static UpdateResult UpdateFirst<T>(
        this IMongoTemplate template, Expression<Func<T, bool>> filter, UpdateDefinition<T> update)
        where T : class => template.UpdateFirst(Where(filter), update);

    /// <summary>Updates every match, raising their versions and stamping their last-modified fields.</summary>
    public static UpdateResult UpdateMulti<T>(
        this IMongoTemplate template, Expression<Func<T, bool>> filter, UpdateDefinition<T> update)
        where T : class => template.UpdateMulti(Where(filter), update);

    /// <summary>Updates one match or, if there is none, inserts a document made from the filter and the update.</summary>
    public static UpdateResult Upsert<T>(this IMongoTemplate template, Expression<Func<T, bool>> filter, UpdateDefinition<T> update)
        where T : class => template.Upsert(Where(filter), update);

    /// <summary>Updates one match atomically, and returns it; null if there is none.</summary>
    public static T? FindAndModify<T>(
        this IMongoTemplate template,
        Expression<Func<T, bool>> filter,
        UpdateDefinition<T> update,
        FindAndModifyOptions? options = null)
        where T : class => template.FindAndModify(Where(filter), update, options);

    /// <summary>Deletes the first match in this order, and returns it; null if there is none.</summary>
    public static T? FindAndRemove<T>(this IMongoTemplate template, Expression<Func<T, bool>> filter, Sort? sort = null)
        where T : class => template.FindAndRemove(Where(filter), sort);

    /// <summary>Deletes every match, and returns their number.</summary>
    public static long Remove<T>(this IMongoTemplate template, Expression<Func<T, bool>> filter)
        where T : class => template.Remove(Where(filter));

    /// <summary>Every match, fetched in batches while it is enumerated.</summary>
    public static IEnumerable<T> Stream<T>(this IMongoTemplate template, Expression<Func<T, bool>> filter, Sort? sort = null)
        where T : class => template.Stream(Where(filter), sort);

    /// <summary>The different values of a property among the matches: ascending, and without null.</summary>
    public static IReadOnlyList<TValue> Distinct<T, TValue>(
        this IMongoTemplate template, Expression<Func<T, TValue>> property, Expression<Func<T, bool>>? filter = null)
        where T : class => Blocking.Run(() => template.DistinctAsync(property, filter));
}
