using System.Collections;
using System.Linq.Expressions;
using MongoDB.Driver;

namespace MongoRepositories.Reading;

/// <summary>A LINQ query over a store. The driver's asynchronous operators recognise it as a source of cursors.</summary>
internal sealed class StoreQueryable<T>(StoreQueryProvider provider, Expression expression) : IOrderedQueryable<T>, IAsyncCursorSource<T>
{
    public Type ElementType => typeof(T);

    public Expression Expression => expression;

    public IQueryProvider Provider => provider;

    public IEnumerator<T> GetEnumerator() => ToCursor().ToEnumerable().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    public IAsyncCursor<T> ToCursor(CancellationToken cancellationToken = default) => Blocking.Run(() => ToCursorAsync(cancellationToken));

    public async Task<IAsyncCursor<T>> ToCursorAsync(CancellationToken cancellationToken = default) =>
        await provider.Translate(expression, cancellationToken).OpenAsync<T>().ConfigureAwait(false);

    /// <summary>The pipeline that would be sent.</summary>
    public override string ToString() => provider.Translate(expression, CancellationToken.None).Describe<T>();
}
