using MongoDB.Bson;

namespace MongoRepositories.Reading;

/// <summary>Reads pages. The query's sort has no ties, and its limit caps the whole result.</summary>
internal static class Paging
{
    /// <summary>The rows of one page and <paramref name="extra"/> more, as far as the cap allows.</summary>
    public static Query Cut(this Query query, PageRequest page, int extra = 0) => query with
    {
        Skip = page.Offset,
        Limit = Math.Min((long)page.Size + extra, (query.Limit ?? long.MaxValue) - page.Offset),
        IsPage = true,
    };

    /// <summary>The sort that breaks ties would silently replace the order by distance.</summary>
    public static void RefuseNear(BsonDocument filter)
    {
        var operators = BsonFilter.Conjuncts(filter).Select(condition => condition.Value).OfType<BsonDocument>();
        if (operators.Any(tests => tests.Contains("$near") || tests.Contains("$nearSphere")))
        {
            throw new ArgumentException(
                "A Near filter cannot be paged or scrolled, as the sort that this needs would replace its order. "
                + "Use a derived method with the Near keyword, or GeoWithin.",
                nameof(filter));
        }
    }

    /// <summary>One page of whole entities, in the order that the request asks for.</summary>
    public static ValueTask<Page<T>> PageAsync<T>(this EntityStore store, Query query, PageRequest page)
    {
        ArgumentNullException.ThrowIfNull(page);
        var sort = Sorts.Stable(Sorts.Merge(null, page.Sort, store.Entity.Document));
        return store.PageAsync(query with { Sort = sort }, Rows.Of<T>(store.Entity), page);
    }

    public static async ValueTask<Slice<T>> SliceAsync<T>(this EntityStore store, Query query, Rows<T> rows, PageRequest page)
    {
        var content = await store.FindAsync(query.Cut(page, extra: 1), rows).ConfigureAwait(false);
        var hasNext = content.Count > page.Size;
        return new(hasNext ? content[..page.Size] : content, page, hasNext);
    }

    public static async ValueTask<Page<T>> PageAsync<T>(this EntityStore store, Query query, Rows<T> rows, PageRequest page)
    {
        var content = await store.FindAsync(query.Cut(page), rows).ConfigureAwait(false);
        var seen = page.Offset + content.Count;
        var isLast = content.Count < page.Size || seen == query.Limit;
        var knowsTotal = content.Count == 0 ? page.Offset == 0 : isLast;
        if (knowsTotal)
        {
            return new(content, page, seen);
        }

        // A delete between the two reads must not leave fewer in all than were just seen.
        var counted = await store.CountAsync(rows.Shape(query)).ConfigureAwait(false);
        return new(content, page, content.Count == 0 ? counted : Math.Max(counted, seen));
    }
}
